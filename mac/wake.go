package mac

// wake makes the pairs that are due in the slot backlogged.
func (n *Network) wake(slot int64) {
	for id := n.wheel.take(slot); id != NoPair; id = n.wheel.after[id] {
		n.enqueue(&n.pairs[id])
	}
}

func (n *Network) enqueue(p *pair) {
	p.status = backlogged
	last := len(n.backlog)
	n.backlog = n.backlog[:last+1] // it has room for all pairs
	n.backlog[last] = Request{NoChannel, p}
}

// wakeAndVacate is wake for a network in which some pairs wake only to leave their channel.
func (n *Network) wakeAndVacate(slot int64) {
	for _, channel := range n.early.channels {
		n.available.vacate(channel)
	}
	n.early.channels = n.early.channels[:0]

	for id := n.wheel.take(slot); id != NoPair; {
		p := &n.pairs[id]
		id = n.wheel.after[id] // before the pair goes on the wheel again
		if p.status == asleep {
			n.enqueue(p)
			continue
		}
		if p.status == betweenFrames {
			n.addKeeper(p)
			continue
		}
		if n.learner != nil {
			n.teach(p)
		}
		if n.rules.picksEarly && p.outcome == Collided {
			n.early.add(p)
			continue
		}
		n.available.vacate(int(p.channel))
		if p.backloggedFrom > slot {
			n.rest(p, slot)
		} else {
			n.enqueue(p)
		}
	}
}

// teach tells the learner how each frame fared since the pair won its channel.
func (n *Network) teach(p *pair) {
	for range p.framesSinceWin {
		n.learner.Learn(int(p.id), int(p.channel), Delivered)
	}
	if p.outcome != Delivered {
		n.learner.Learn(int(p.id), int(p.channel), p.outcome)
	}
}

// earlyPickers are the proactive pairs that are in their last collided slot.
type earlyPickers struct {
	requests []Request
	channels []int // which they use until the next slot
}

func (e *earlyPickers) reset(pairs int) {
	e.requests = zeroed(e.requests, pairs)[:0]
	e.channels = zeroed(e.channels, pairs)[:0]
}

func (e *earlyPickers) add(p *pair) {
	p.status = backlogged
	e.requests = append(e.requests, Request{NoChannel, p})
	e.channels = append(e.channels, int(p.channel))
}
