package mac

import (
	"math/bits"

	"handoffsim/radio"
)

type status uint8

const (
	idle status = iota // or asleep through a transmission that is already counted
	backlogged
	transmitting
	collided
	leaving // about to give up its channel
)

// A pair is one secondary sender with its receiver.
type pair struct {
	// until is the slot after its packet while it transmits, and otherwise the
	// slot from which it is, or will be, backlogged.
	until       int64
	packetSince int64 // the first backlogged slot of its packet
	framesLeft  int64
	delivered   int64 // frames that the tally does not have yet
	channel     int   // the one it last picked
	next        *pair // in the wheel
	id          int32
	framesAtWin int32
	outcome     Outcome // on that channel
	status      status
	handingOff  uint8 // 1 after a collision; a number, to count without a branch
}

// awaitPacket draws when a pair that is free from the slot on has its next packet.
func (n *Network) awaitPacket(p *pair, slot int64) {
	if n.arrivals != nil {
		slot += n.arrivals.Draw(&n.stream) - 1
	}
	p.until, p.packetSince, p.framesLeft, p.handingOff = slot, slot, n.frames, 0
}

// rest keeps a pair idle from the slot until it is backlogged, which may be at once.
func (n *Network) rest(p *pair, from int64) {
	p.status = idle
	n.tally.Idle += min(p.until, n.end) - from
	if p.until <= n.end {
		n.wheel.add(p.until, p)
	}
}

// win gives a backlogged pair the channel that it picked, from the next slot on.
func (n *Network) win(p *pair, slot int64) {
	n.waits[p.handingOff&1].add(slot+1-p.until, 1)
	if n.exclusive {
		n.view.available.occupy(p.channel)
	}
	p.framesAtWin, p.until = int32(p.framesLeft), slot+1+p.framesLeft*n.frameSlots
	n.transmit(p, slot+1)
}

// transmit settles at once all that a pair sends in this stretch. Frame follows
// frame until the packet is complete, or a PU hits one.
func (n *Network) transmit(p *pair, from int64) {
	to, hit := min(p.until, n.end), from
	for {
		clean := int64(bits.TrailingZeros64(n.spectrum.Busy(p.channel, hit)))
		if hit = min(hit+min(clean, radio.WindowSlots), to); clean < radio.WindowSlots || hit == to {
			break
		}
	}
	n.tally.Transmitting += hit - from
	if n.Observe != nil {
		n.reportClean(p, from, hit)
	}

	if hit == p.until {
		p.delivered, p.outcome = p.delivered+p.framesLeft, Delivered
		n.packets.add(hit-p.packetSince, 1)
		n.awaitPacket(p, hit)
		n.depart(p, hit)
		return
	}
	frameEnd := p.until
	if p.framesLeft > 1 {
		later := (p.until - hit - 1) / n.frameSlots // frames after the one under way
		p.delivered, p.framesLeft, frameEnd = p.delivered+p.framesLeft-later-1, later+1, p.until-later*n.frameSlots
	}
	if p.status = transmitting; hit < to {
		p.until = min(hit+n.sensingDelay, frameEnd)
		n.collide(p, hit)
	}
}

// collide counts the slots until a pair notices the PU or its frame ends. Then
// it hands off, and will send that frame again.
func (n *Network) collide(p *pair, from int64) {
	to := min(p.until, n.end)
	n.tally.Collided += to - from
	for slot := from; slot < to; slot += radio.WindowSlots {
		n.spectrum.Carry(p.channel, slot, min(to-slot, radio.WindowSlots))
	}
	if n.Observe != nil {
		n.report(EventCollided, p.id, p.channel, from, to)
		n.report(EventHandoff, p.id, p.channel, p.until-1, to)
	}
	switch p.outcome, p.handingOff = Collided, 1; {
	case to < p.until:
		p.status = collided
	case n.proactive:
		n.depart(p, to-1)
	default:
		n.depart(p, to)
	}
}

// depart has a pair leave its channel in the slot.
func (n *Network) depart(p *pair, slot int64) {
	if n.afterData == leaving {
		p.status = leaving
		n.wheel.add(slot, p)
	} else {
		n.rest(p, slot)
	}
}

// enqueue makes a pair backlogged.
func (n *Network) enqueue(p *pair) {
	p.status = backlogged
	n.backlog = append(n.backlog, Request{NoChannel, p})
}

// wakeAndVacate wakes the pairs that are due in the slot, some of which only leave their channel.
func (n *Network) wakeAndVacate(slot int64) {
	for _, channel := range n.left {
		n.view.available.vacate(channel)
	}
	n.left = n.left[:0]
	for next := n.wheel.take(slot); next != nil; {
		p := next
		if next = p.next; p.status != leaving {
			n.enqueue(p)
			continue
		}
		if n.learner != nil {
			n.teach(p)
		}
		if n.proactive && p.handingOff == 1 {
			// It picks in its last collided slot, in which its channel is still in use.
			p.status, n.early = backlogged, append(n.early, Request{NoChannel, p})
		} else if n.view.available.vacate(p.channel); p.until > slot {
			n.rest(p, slot)
		} else {
			n.enqueue(p)
		}
	}
}

// teach tells the learner how each frame fared since the pair won its channel.
func (n *Network) teach(p *pair) {
	delivered := int64(p.framesAtWin) - p.framesLeft*int64(p.handingOff)
	for range delivered {
		n.learner.Learn(int(p.id), p.channel, Delivered)
	}
	if p.handingOff == 1 {
		n.learner.Learn(int(p.id), p.channel, Collided)
	}
}
