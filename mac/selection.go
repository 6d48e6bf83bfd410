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
	alone, waiting := 2*(slot+1), len(n.backlog)
	picks, firsts := n.claim(requests, alone)
	n.tally.Picks += int64(picks)
	// From the back, so that filling a winner's place moves no winner.
	for firsts--; firsts >= 0 && n.fault == nil; firsts-- {
		r := &n.backlog[n.claims.firsts[firsts]]
		switch p := r.pair; {
		case !n.view.available.has(p.channel):
			n.refusePick(p, p.channel)
		case n.claims.marks[p.channel] != alone:
		case p.status != backlogged:
			n.refuseCopy()
		default:
			n.dequeue(r)
			n.win(p, slot)
		}
	}
	n.tally.Clashes += int64(picks - (waiting - len(n.backlog)))
	if len(n.claims.asked) > 0 && n.fault == nil {
		n.tellOfPicks(slot, alone)
	}
}

// claim marks the picked channels, and readies each pair that picked for another
// try. It returns how many picked, and how many of those were first on their channel.
func (n *Network) claim(requests []Request, alone int64) (picks, firsts int) {
	marks, order, taken := n.claims.marks, n.claims.firsts, alone
	if !n.canClash {
		taken += 2 // which no mark reaches
	}
	for i := range requests {
		r := &requests[i]
		channel := r.Channel
		if r.pair == nil {
			n.refuseCopy()
			break
		}
		if uint(channel) >= uint(len(marks)) {
			if channel != NoChannel {
				n.refusePick(r.pair, channel)
			}
			continue
		}
		first := int64(uint64(marks[channel]-taken) >> 63) // 1 or 0, as a branch would be mispredicted
		marks[channel], order[firsts] = alone+1-first, int32(i)
		r.Channel, r.pair.channel, r.pair.outcome = NoChannel, channel, Clashed
		picks, firsts = picks+1, firsts+int(first)
	}
	return picks, firsts
}

// dequeue takes a request out of the backlog, and puts the last one in its place.
func (n *Network) dequeue(r *Request) {
	last := len(n.backlog) - 1
	r.pair = n.backlog[last].pair
	n.backlog = n.backlog[:last]
}

func (n *Network) refusePick(p *pair, channel int) {
	n.refuse(fmt.Errorf("scheme %q picked channel %d for pair %d in slot %d, but that channel is not available", n.scheme, channel, p.id, n.view.Slot()))
}

func (n *Network) refuseCopy() {
	n.refuse(fmt.Errorf("scheme %q overwrote a request in slot %d: it may only set Channel", n.scheme, n.view.Slot()))
}

// refuse ends the run after this slot.
func (n *Network) refuse(fault error) { n.fault, n.nextPoll = fault, 0 }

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
