package mac

import "handoffsim/stats/random"

// rendezvous finds the pairs that may pick a channel in the slot. It moves them
// to the front of the backlog and returns their number.
func (n *Network) rendezvous(slot int64) (askers int) {
	if askers = len(n.backlog); n.senders != nil {
		askers = n.senders.draw(n.backlog)
	}
	if n.needsHop || n.Observe != nil {
		askers = n.exchange(slot, askers)
	}
	if len(n.early) > 0 {
		askers = n.admitEarly(askers)
	}
	return askers
}

// exchange returns how many of the pairs that send an RTS get their CTS: all or none.
func (n *Network) exchange(slot int64, senders int) (answered int) {
	heard := !n.needsHop || n.view.available.has(HopChannel(slot, n.channels))
	outcome := EventCTS
	if heard && n.contends && senders > 1 {
		n.tally.Picks += int64(senders)
		n.tally.Clashes += int64(senders)
		outcome = EventClash
	} else if heard {
		answered = senders
	}
	if n.Observe != nil {
		if n.reportOnHop(EventRTS, n.backlog[:senders], slot); heard {
			n.reportOnHop(outcome, n.backlog[:senders], slot)
		}
	}
	return answered
}

// admitEarly adds the proactive pairs to the askers. They need no exchange.
func (n *Network) admitEarly(askers int) int {
	for _, r := range n.early {
		n.left = append(n.left, r.pair.channel)
		n.backlog = append(n.backlog, r)
		n.backlog[len(n.backlog)-1], n.backlog[askers] = n.backlog[askers], r
		askers++
	}
	n.early = n.early[:0]
	return askers
}

// A lottery decides who sends an RTS. Rather than toss a coin for each pair, it
// draws the gaps between those that do the rarer thing.
type lottery struct {
	stream      random.Stream
	gaps        *random.Geometric
	rareIsQuiet bool
	skip        int64 // pairs before the next rare one
}

func newLottery(p float64, seed random.Seed) *lottery {
	l := &lottery{stream: *seed.Stream(), gaps: random.NewGeometric(min(p, 1-p)), rareIsQuiet: p > 0.5}
	l.skip = l.gaps.Draw(&l.stream) - 1
	return l
}

// draw moves the senders to the front, and returns their number.
func (l *lottery) draw(backlog []Request) (senders int) {
	rare, last, next := 0, len(backlog)-1, l.skip
	for ; next <= int64(last); next += l.gaps.Draw(&l.stream) {
		from, to := int(next), rare
		if l.rareIsQuiet {
			from, to = last-from, last-to
		}
		backlog[to], backlog[from] = backlog[from], backlog[to]
		rare++
	}
	if l.skip = next - int64(len(backlog)); l.rareIsQuiet {
		return len(backlog) - rare
	}
	return rare
}
