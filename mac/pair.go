package mac

type status uint8

const (
	idle status = iota
	backlogged
	transmitting
	collided
)

// A pair is one secondary sender with its receiver.
type pair struct {
	until        int64 // the slot after its idle period or its frame
	waitingSince int64 // its first backlogged slot since it last sent
	packetSince  int64 // the first backlogged slot of its packet
	id           int32
	channel      int32
	framesLeft   int32
	status       status
	handingOff   bool
}

// resume carries a pair into a new stretch.
func (n *Network) resume(p *pair) {
	switch p.status {
	case idle:
		n.rest(p, n.start)
	case transmitting, collided:
		n.send(p, n.start)
	case backlogged:
	}
}

// wake moves a pair on when its idle period or its frame is over.
func (n *Network) wake(p *pair, slot int64) {
	switch p.status {
	case idle:
		n.startPacket(p, slot)
	case transmitting:
		n.deliver(p, slot)
	case collided:
		n.handOff(p)
	case backlogged:
	}
}

// idleSlots draws how long a pair that has just had a chance at a packet stays idle.
func (n *Network) idleSlots() int64 {
	if n.arrivals == nil {
		return 0
	}
	return n.arrivals.Draw(&n.stream) - 1
}

// rest counts a pair's idle slots in this stretch.
func (n *Network) rest(p *pair, from int64) {
	n.tally.Idle += min(p.until, n.end) - from
	if p.until <= n.end {
		n.wheel.add(int(p.until-n.start), p.id)
	}
}

func (n *Network) startPacket(p *pair, slot int64) {
	p.status, p.handingOff, p.framesLeft = backlogged, false, int32(n.config.Frames)
	p.packetSince, p.waitingSince = slot, slot
	n.backlog = append(n.backlog, Request{NoChannel, p.id, p.channel, Delivered})
}

// countWait counts a pair's backlogged slots in this stretch.
func (n *Network) countWait(p *pair, to int64) {
	wait := to - max(p.waitingSince, n.start)
	if p.handingOff {
		n.tally.HandoffWait += wait
	} else {
		n.tally.AccessWait += wait
	}
}

// win gives a backlogged pair the channel that it picked in the slot.
func (n *Network) win(p *pair, channel int, slot int64) {
	n.countWait(p, slot+1)
	if p.handingOff {
		n.tally.Handoffs++
		n.tally.HandoffDelays.Add(slot+1-p.waitingSince, 1)
	} else {
		n.tally.Accesses++
	}
	p.channel = int32(channel)
	if n.exclusive {
		n.inUse[channel>>6] |= 1 << (channel & 63)
	}
	n.report(EventWin, p.id, p.channel, slot, slot+1)
	n.startFrame(p, slot+1)
}

func (n *Network) release(channel int32) {
	if n.exclusive {
		n.inUse[channel>>6] &^= 1 << (channel & 63)
	}
}

func (n *Network) startFrame(p *pair, slot int64) {
	p.status, p.until = transmitting, slot+int64(n.config.FrameSlots)
	n.send(p, slot)
}

// send settles a frame's slots in this stretch at once: it is clean up to the
// first PU slot, and collided from there until the pair notices or the frame ends.
func (n *Network) send(p *pair, from int64) {
	to, wake := min(p.until, n.end), p.until
	if p.status == transmitting {
		hit := n.spectrum.FirstBusy(int(p.channel), from, to)
		n.tally.Transmitting += hit - from
		n.report(EventData, p.id, p.channel, from, hit)
		if hit < to {
			p.status, p.until = collided, min(p.until, hit+int64(n.config.SensingDelay))
			from, to, wake = hit, min(p.until, n.end), p.until
		}
	}
	if p.status == collided {
		n.tally.Collided += to - from
		n.spectrum.Carry(int(p.channel), from, to)
		n.report(EventCollided, p.id, p.channel, from, to)
		if n.config.Scheme.Proactive {
			wake--
		}
	}
	if p.until <= n.end {
		n.wheel.add(int(wake-n.start), p.id)
	}
}

// deliver ends a clean frame whose last slot was the one before slot.
func (n *Network) deliver(p *pair, slot int64) {
	n.tally.Frames++
	n.tally.PairFrames[p.id]++
	n.report(EventDelivered, p.id, p.channel, slot-1, slot)
	n.teach(p.id, p.channel, Delivered)
	if p.framesLeft--; p.framesLeft > 0 {
		n.startFrame(p, slot)
		return
	}
	n.tally.Packets++
	n.tally.PacketTime += slot - p.packetSince
	n.tally.PacketDelays.Add(slot-p.packetSince, 1)
	n.release(p.channel)
	if pause := n.idleSlots(); pause > 0 {
		p.status, p.until = idle, slot+pause
		n.rest(p, slot)
	} else {
		n.startPacket(p, slot)
	}
}

// handOff ends a collided frame, which the pair will send again.
func (n *Network) handOff(p *pair) {
	n.report(EventHandoff, p.id, p.channel, p.until-1, p.until)
	n.teach(p.id, p.channel, Collided)
	p.status, p.handingOff, p.waitingSince = backlogged, true, p.until
	request := Request{NoChannel, p.id, p.channel, Collided}
	if n.config.Scheme.Proactive {
		n.leaving = append(n.leaving, request) // its channel is in use for one more slot
		return
	}
	n.release(p.channel)
	n.backlog = append(n.backlog, request)
}

func (n *Network) teach(pair, channel int32, outcome Outcome) {
	if n.learner != nil {
		n.learner.Learn(int(pair), int(channel), outcome)
	}
}
