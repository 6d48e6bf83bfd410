package mac

import "handoffsim/mac/internal/wheel"

// wake makes the pairs that are due in the slot backlogged.
func (n *Network) wake(slot int64) {
	for id := n.wheel.Take(slot); id != wheel.None; id = n.wheel.After[id] {
		n.enqueue(&n.pairs[id])
	}
}

func (n *Network) enqueue(p *pair) {
	p.status = backlogged
	last := len(n.backlog)
	n.backlog = n.backlog[:last+1] // the backlog has capacity for all pairs
	n.backlog[last] = Request{NoChannel, p}
}

// wakeAndVacate wakes the pairs that are due in the slot, in a network where some wake only to leave their channel.
func (n *Network) wakeAndVacate(slot int64) {
	for _, channel := range n.proactive.channels {
		n.available.vacate(channel)
	}
	n.proactive.channels = n.proactive.channels[:0]

	for id := n.wheel.Take(slot); id != wheel.None; {
		p := &n.pairs[id]
		id = n.wheel.After[id] // read now, since the link changes if the pair goes on the wheel again
		if p.status == asleep {
			n.enqueue(p)
			continue
		}
		if p.status == betweenFrames {
			n.addKeeper(p)
			continue
		}
		o := p.group.object
		if o.learner != nil {
			teach(o.learner, p)
		}
		if o.picksWithoutRTS && p.outcome == Collided {
			n.proactive.add(p)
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
func teach(learner Learner, p *pair) {
	for range p.framesSinceWin {
		learner.Learn(p.number(), int(p.channel), Delivered)
	}
	if p.outcome != Delivered {
		learner.Learn(p.number(), int(p.channel), p.outcome)
	}
}

// proactivePairs are the pairs of a proactive scheme that are in their last collided slot, and pick without an RTS.
type proactivePairs struct {
	requests []Request
	channels []int // the channels that those pairs are leaving, which stay in use until the next slot
}

func (e *proactivePairs) reset(pairs int) {
	e.requests = zeroed(e.requests, pairs)[:0]
	e.channels = zeroed(e.channels, pairs)[:0]
}

func (e *proactivePairs) add(p *pair) {
	p.status = backlogged
	e.requests = append(e.requests, Request{NoChannel, p})
	e.channels = append(e.channels, int(p.channel))
}
