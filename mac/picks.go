package mac

// settlePicks settles the picks of the requests at the front of the backlog. A pair that
// is alone on an available channel wins it and leaves the backlog. The others stay.
func (n *Network) settlePicks(requests []Request, slot int64) {
	tell := n.rules.learns || n.Observe != nil
	if tell {
		n.contest.asked = append(n.contest.asked[:0], requests...)
	}
	if n.rules.keeps {
		n.available.gather() // so that keepers see the slot as it was before these picks
	}
	n.markPicks(requests)
	winners := n.findWinners(requests)
	if n.view.fault != nil {
		return
	}
	n.win(winners, slot)
	if tell && n.view.fault == nil {
		n.tellOfPicks(slot)
	}
}

// moveTo notes the pair's pick.
func (p *pair) moveTo(channel int) {
	p.moves += oneIf(p.channel != int32(channel))
	p.channel = int32(channel)
}

// A selector that embeds forgetful never asks a request for its LastSlot, nor for TunedTo unless it is a
// [Keeper], so the engine need not note those.
type forgetful struct{}

func (forgetful) isForgetful() {}

func needsLastSlots(selector Selector) bool {
	_, isForgetful := selector.(interface{ isForgetful() })
	return !isForgetful
}

func noteSlotOfPicks(requests []Request, slot int64) {
	for _, r := range requests {
		if r.Channel != NoChannel && r.pair != nil {
			r.pair.pickedIn = slot
		}
	}
}

// oneIf returns 1 for true and 0 for false. It compiles to no branch, which the processor could mispredict.
func oneIf(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}

// dequeue takes a request out of the backlog, and puts the last one in its place.
func (n *Network) dequeue(r *Request) {
	last := len(n.backlog) - 1
	r.pair = n.backlog[last].pair
	n.backlog = n.backlog[:last]
}

// tellOfPicks tells the learners of the picks that failed, and the observer of all.
func (n *Network) tellOfPicks(slot int64) {
	for _, r := range n.contest.asked {
		if r.Channel == NoChannel {
			continue
		}
		kind := EventWin
		if p := r.pair; p.status == backlogged {
			kind = EventBlocked
			if p.outcome == Clashed {
				kind = EventClash
			}
			if learner := p.group.object.learner; learner != nil {
				learner.Learn(r.Pair(), r.Channel, p.outcome)
			}
		}
		if n.Observe != nil {
			n.report(kind, r.pair, r.Channel, slot, slot+1)
		}
	}
}
