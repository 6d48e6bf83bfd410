package mac

import "fmt"

// claims records who picked what in a slot.
type claims struct {
	// marks holds, for each channel, twice the slot after its latest pick, plus 1
	// if that pick clashed. So it needs no clearing.
	marks  []int64
	firsts []int32   // the requests that were first on their channel
	asked  []Request // a copy of all, kept only for those who hear of clashes
}

func newClaims(pairs, channels int) claims {
	return claims{make([]int64, channels), make([]int32, pairs), make([]Request, 0, pairs)}
}

// resolve settles the picks of the requests at the front of the backlog. Pairs
// that are alone on their channel win it and leave the backlog; the rest clash.
func (n *Network) resolve(requests []Request, slot int64) {
	if n.learner != nil || n.Observe != nil {
		n.claims.asked = append(n.claims.asked[:0], requests...)
	}
	marks, firsts, picks := n.claims.marks, 0, len(requests)
	alone := 2 * (slot + 1)
	taken := alone
	if !n.canClash {
		taken += 2 // which no mark reaches
	}
	for i := range requests {
		r := &requests[i]
		channel := r.Channel
		switch {
		case uint(channel) < uint(len(marks)) && marks[channel] >= taken:
			marks[channel] = alone + 1
		case uint(channel) < uint(len(marks)) && n.view.available.has(channel):
			marks[channel], n.claims.firsts[firsts] = alone, int32(i)
			firsts++
		case channel == NoChannel:
			picks--
			continue
		default:
			n.refusePick(r, slot)
			return
		}
		r.Channel, r.pair.channel, r.pair.outcome = NoChannel, channel, Clashed
	}
	n.tally.Picks += int64(picks)

	// From the back, so that filling a winner's place moves no winner.
	waiting := len(n.backlog)
	for firsts--; firsts >= 0; firsts-- {
		r := &n.backlog[n.claims.firsts[firsts]]
		if p := r.pair; n.claims.marks[p.channel] == alone {
			if p.status != backlogged {
				n.refuseCopy(slot)
				return
			}
			n.dequeue(r)
			n.win(p, slot)
		}
	}
	n.tally.Clashes += int64(picks - (waiting - len(n.backlog)))
	if len(n.claims.asked) > 0 {
		n.tellOfPicks(slot, alone)
	}
}

// dequeue takes a request out of the backlog, and puts the last one in its place.
func (n *Network) dequeue(r *Request) {
	last := len(n.backlog) - 1
	r.pair = n.backlog[last].pair
	n.backlog = n.backlog[:last]
}

func (n *Network) refusePick(r *Request, slot int64) {
	n.nextPoll, n.fault = 0, fmt.Errorf("scheme %q picked channel %d for pair %d in slot %d, but that channel is not available", n.scheme, r.Channel, r.Pair(), slot)
}

func (n *Network) refuseCopy(slot int64) {
	n.nextPoll, n.fault = 0, fmt.Errorf("scheme %q overwrote a request in slot %d: it may only set Channel", n.scheme, slot)
}

func (n *Network) tellOfPicks(slot, alone int64) {
	for _, r := range n.claims.asked {
		if r.Channel == NoChannel {
			continue
		}
		kind := EventWin
		if n.claims.marks[r.Channel] != alone {
			if kind = EventClash; n.learner != nil {
				n.learner.Learn(r.Pair(), r.Channel, Clashed)
			}
		}
		if n.Observe != nil {
			n.report(kind, r.pair.id, r.Channel, slot, slot+1)
		}
	}
}
