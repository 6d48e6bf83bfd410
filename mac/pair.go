package mac

import (
	"handoffsim/radio"
)

// A status says where the engine has left a pair.
type status uint8

const (
	// In these four, the pair is off the wheel, because the status outlasts the stretch.
	idle      status = iota
	switching        // it has won a channel, and its first data slot is yet to come
	transmitting
	collided

	// In these three, the pair is on the wheel, and its slots until it wakes are already counted.
	asleep        // it wakes backlogged
	leaving       // it wakes to give up its channel
	betweenFrames // it wakes in a frame's last slot, to be asked whether it keeps the channel

	backlogged
)

// A purpose is what a pair needs its next channel for.
type purpose uint8

const (
	forAccess  purpose = iota // to start a packet
	forHandoff                // to go on after leaving a channel
)

// A pair is one secondary sender with its receiver. It always has a packet: the
// present one or, while it is idle, the next.
type pair struct {
	group          *group
	backloggedFrom int64 // the first slot of its present or next wait for a channel
	packetSince    int64 // the first backlogged slot of its packet
	packetEnd      int64 // the slot after the packet, if no PU hits it; set when the pair wins a channel
	delivered      int64 // frames that the tally does not have yet
	moves          int64 // picks of another channel than its last, which the tally does not have yet
	pickedIn       int64 // the slot of its last pick
	channel        int32 // the channel that it last picked
	tunedTo        int32 // the channel that it last won
	id             int32 // its number in the network
	framesLeft     int32 // frames of its packet that are yet to be delivered
	framesSinceWin int32 // frames delivered since it won its channel
	outcome        Outcome
	status         status
	purpose        purpose
	gaveUp         bool // its previous packet was given up
}

// awaitPacket gives a pair its next packet, of so many frames, from the slot on.
func (p *pair) awaitPacket(slot int64, frames int32) {
	p.backloggedFrom = slot
	p.packetSince = slot
	p.framesLeft = frames
	p.purpose = forAccess
	p.gaveUp = false
}

// awaitNextPacket draws the next packet of a pair that is without one from the slot on.
func (p *pair) awaitNextPacket(slot int64) {
	p.awaitPacket(p.group.traffic.nextPacket(slot), p.group.traffic.nextLength())
}

// rest keeps a pair idle from the slot until it is backlogged, which may be at once.
func (n *Network) rest(p *pair, from int64) {
	m := &p.group.meter
	if p.backloggedFrom > n.stretch.end {
		m.Idle += n.stretch.end - from
		p.status = idle
		return
	}
	m.Idle += p.backloggedFrom - from
	p.status = asleep
	n.wheel.Add(p.backloggedFrom, p.id)
}

// win gives the pairs at these places of the backlog the channels that they picked in the slot.
func (n *Network) win(places []int32, slot int64) {
	from := slot + n.rules.handshake
	// From the back, so that filling a winner's place moves no winner.
	for i := len(places) - 1; i >= 0; i-- {
		r := &n.backlog[places[i]]
		p := r.pair
		if p.status != backlogged {
			n.refuseOverwrite()
			return
		}
		n.dequeue(r)
		if n.rules.exclusive {
			n.available.occupy(int(p.channel))
		}
		p.framesSinceWin = 0
		p.packetEnd = from + int64(p.framesLeft)*n.rules.frameSlots
		if n.rules.switchSlots > 0 {
			n.tune(p, from)
			continue
		}
		p.tunedTo = p.channel
		p.group.meter.wait(p.purpose).add(from-p.backloggedFrom, 1)
		n.transmit(p, from)
	}
}

// tune completes a win where a switch takes time. Data starts in the slot from if the pair
// is tuned to its channel already, and else after the switch.
func (n *Network) tune(p *pair, from int64) {
	delay := n.rules.switchSlots * oneIf(p.channel != p.tunedTo)
	p.tunedTo = p.channel
	p.packetEnd += delay
	p.group.meter.Switching += delay
	p.group.meter.wait(p.purpose).add(from+delay-p.backloggedFrom, 1)
	if n.Observe != nil {
		n.report(EventSwitch, p, int(p.channel), from, from+delay)
	}
	n.switchChannel(p)
}

// switchChannel lets a pair that has won a channel send, once its first data slot is in reach.
func (n *Network) switchChannel(p *pair) {
	from := n.firstDataSlot(p)
	if from > n.stretch.end {
		p.status = switching
		return
	}
	n.transmit(p, from)
}

// firstDataSlot returns where a pair's data starts. It must have sent nothing since it won its channel.
func (n *Network) firstDataSlot(p *pair) int64 {
	return p.packetEnd - int64(p.framesLeft)*n.rules.frameSlots
}

// transmit settles at once all that a pair sends in this stretch. Frame follows
// frame until the packet is complete, or a PU hits one. from must lie within
// the stretch, or be its end.
func (n *Network) transmit(p *pair, from int64) {
	if !n.rules.byFrame {
		to := min(p.packetEnd, n.stretch.end)
		cleanUntil := n.spectrum.FirstBusy(int(p.channel), from, to)
		p.group.meter.Transmitting += cleanUntil - from
		if n.Observe != nil {
			n.reportClean(p, from, cleanUntil)
		}
		if cleanUntil < p.packetEnd {
			frameEnd := p.deliverBefore(cleanUntil, n.rules.frameSlots)
			p.status = transmitting
			if cleanUntil < to {
				p.backloggedFrom = min(cleanUntil+n.rules.sensingDelay, frameEnd)
				n.collide(p, cleanUntil)
			}
			return
		}
	} else if !n.transmitByFrame(p, from) {
		return
	}

	// The packet is complete. The lines below stay inline, since a call here would slow most runs.
	p.deliver(p.framesLeft)
	p.outcome = Delivered
	g := p.group
	g.meter.packets.add(p.packetEnd-p.packetSince, 1)
	if n.queues.room > 0 {
		n.takeFromQueue(p)
	} else {
		p.awaitPacket(g.traffic.nextPacket(p.packetEnd), g.traffic.nextLength())
	}
	if n.rules.departuresMatter {
		n.leaveIn(p, p.packetEnd)
	} else {
		n.rest(p, p.packetEnd)
	}
}

// deliverBefore delivers the frames that end before a slot of the packet, and returns the end of that slot's frame.
func (p *pair) deliverBefore(slot, frameSlots int64) (frameEnd int64) {
	if p.framesLeft == 1 {
		return p.packetEnd
	}
	framesAfter := (p.packetEnd - slot - 1) / frameSlots
	p.deliver(p.framesLeft - int32(framesAfter) - 1)
	return p.packetEnd - framesAfter*frameSlots
}

func (p *pair) deliver(frames int32) {
	p.delivered += int64(frames)
	p.framesSinceWin += frames
	p.framesLeft -= frames
}

// collide counts the slots until a pair notices the PU or its frame ends. Then
// it hands off, and will send that frame again. from must lie within the stretch.
func (n *Network) collide(p *pair, from int64) {
	to := min(p.backloggedFrom, n.stretch.end)
	p.group.meter.Collided += to - from
	for slot := from; slot < to; slot += radio.WindowSlots {
		n.spectrum.Carry(int(p.channel), slot, min(to-slot, radio.WindowSlots))
	}
	if n.Observe != nil {
		n.report(EventCollided, p, int(p.channel), from, to)
		n.report(EventHandoff, p, int(p.channel), p.backloggedFrom-1, to)
	}

	p.outcome = Collided
	p.purpose = forHandoff
	switch {
	case to < p.backloggedFrom:
		p.status = collided
	case n.rules.picksWithoutRTS && p.group.object.picksWithoutRTS:
		n.leaveIn(p, to-1)
	case n.rules.departuresMatter:
		n.leaveIn(p, to)
	default:
		n.rest(p, to)
	}
}

// leaveIn has a pair wake in the slot to give up its channel. The slot must be a later one of the stretch, or its end.
func (n *Network) leaveIn(p *pair, slot int64) {
	p.status = leaving
	n.wheel.Add(slot, p.id)
}
