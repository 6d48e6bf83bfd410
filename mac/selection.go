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

// selectChannels lets the first askers of the backlog pick. Those that are alone
// on their channel win it and leave the backlog; the rest clash.
func (n *Network) selectChannels(slot int64, askers int) error {
	requests := n.backlog[:askers:askers]
	n.selector.Select(&n.view, requests)
	toldOfEach := n.learner != nil || n.Observe != nil
	if toldOfEach {
		n.claims.asked = append(n.claims.asked[:0], requests...)
	}

	alone := 2 * (slot + 1)
	picks, firsts := n.claim(requests, alone)
	if picks < 0 {
		r := requests[firsts]
		return fmt.Errorf("scheme %q picked channel %d for pair %d in slot %d, but that channel is not available", n.scheme, r.Channel, r.pair, slot)
	}
	n.tally.Picks += int64(picks)
	// From the back, so that filling a winner's place moves no winner.
	for i := firsts - 1; i >= 0; i-- {
		r := &requests[n.claims.firsts[i]]
		p, channel := &n.pairs[r.pair], r.last.channel()
		if n.claims.marks[channel] != alone {
			continue
		}
		if p.status != backlogged {
			return fmt.Errorf("scheme %q overwrote a request in slot %d: it may only set Channel", n.scheme, slot)
		}
		last := len(n.backlog) - 1
		*r, n.backlog = n.backlog[last], n.backlog[:last]
		n.win(p, channel, slot)
		picks--
	}
	n.tally.Clashes += int64(picks)
	if toldOfEach {
		n.tellOfPicks(slot, alone)
	}
	return nil
}

// claim marks the picked channels, and readies every request for a next try.
// It returns how many picked, and how many of them were first on their channel;
// or -1 and the index of a pick that is not allowed.
func (n *Network) claim(requests []Request, alone int64) (picks, firsts int) {
	marks, taken := n.claims.marks, alone
	if !n.canClash {
		taken = alone + 2 // which no mark reaches
	}
	for i := range requests {
		r := &requests[i]
		switch channel := r.Channel; {
		case uint(channel) < uint(len(marks)) && marks[channel] >= taken:
			marks[channel] = alone + 1
		case channel == NoChannel:
			continue
		case n.view.available.has(channel):
			marks[channel], n.claims.firsts[firsts] = alone, int32(i)
			firsts++
		default:
			return -1, i
		}
		r.Channel, r.last = NoChannel, fateOf(r.Channel, Clashed)
		picks++
	}
	return picks, firsts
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
			n.report(kind, r.pair, r.Channel, slot, slot+1)
		}
	}
}
