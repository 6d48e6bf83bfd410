package mac

import "handoffsim/stats/random"

// What happens at the end of a frame, if frames can be lost or a scheme can leave between them.

// losses decides which of the frames that no PU hit are not received.
type losses struct {
	stream random.Stream
	links  [][]float64 // as in a Config
}

func (l *losses) reset(links [][]float64, seed random.Seed) {
	l.links = links
	l.stream = *seed.Stream()
}

func (l *losses) draw(p *pair) (lost bool) {
	success := successOf(l.links, int(p.id), int(p.channel))
	return success < 1 && l.stream.Float64() >= success
}

func successOf(links [][]float64, pair, channel int) float64 {
	if len(links) == 0 {
		return 1
	}
	return links[min(pair, len(links)-1)][channel]
}

// transmitByFrame sends for transmit in such a network, and reports whether the last frame has got through.
func (n *Network) transmitByFrame(p *pair, from int64) (isComplete bool) {
	for {
		frameEnd := p.packetEnd - int64(p.framesLeft-1)*n.rules.frameSlots
		to := min(frameEnd, n.stretch.end)
		cleanUntil := n.spectrum.FirstBusy(int(p.channel), from, to)
		n.meter.Transmitting += cleanUntil - from
		if n.Observe != nil {
			n.report(EventData, p, int(p.channel), from, cleanUntil)
		}
		switch {
		case cleanUntil < to:
			p.backloggedFrom = min(cleanUntil+n.rules.sensingDelay, frameEnd)
			n.collide(p, cleanUntil)
			return false
		case to < frameEnd:
			p.status = transmitting
			return false
		case n.losses.draw(p):
			p.outcome = Lost
			n.handOff(p, frameEnd, EventLost)
			return false
		}

		n.reportBefore(frameEnd, EventDelivered, p)
		if p.framesLeft == 1 {
			return true
		}
		p.deliver(1)
		p.outcome = Delivered
		if n.rules.keeps {
			p.status = betweenFrames
			n.wheel.add(frameEnd-1, p.id)
			return false
		}
		from = frameEnd
	}
}

// handOff makes a pair leave its channel after a frame that no PU hit.
func (n *Network) handOff(p *pair, frameEnd int64, why EventKind) {
	n.reportBefore(frameEnd, why, p)
	p.backloggedFrom = frameEnd
	p.purpose = forHandoff
	n.leaveIn(p, frameEnd)
}

// findKeepers makes it the question whether to keep their channels, if any pairs end a frame in the slot.
func (n *Network) findKeepers(slot int64) bool {
	// These won their channel in this very slot.
	for id := n.wheel.take(slot); id != NoPair; id = n.wheel.after[id] {
		n.addKeeper(&n.pairs[id])
	}
	if len(n.keepers) == 0 {
		return false
	}
	n.view.slot = slot
	n.loop.question = whetherToKeep
	return true
}

func (n *Network) addKeeper(p *pair) { n.keepers = append(n.keepers, Request{int(p.channel), p}) }

func (n *Network) askKeeper() {
	for i := range n.keepers {
		if n.view.fault == nil && !n.keeper.Keep(&n.view, n.keepers[i]) {
			n.keepers[i].Channel = NoChannel
		}
	}
}

func (n *Network) keepOrLeave() {
	frameEnd := n.view.slot + 1
	for _, r := range n.keepers {
		if r.Channel != NoChannel {
			n.transmit(r.pair, frameEnd)
			continue
		}
		n.meter.EarlyHandoffs++
		n.handOff(r.pair, frameEnd, EventLeave)
	}
	n.keepers = n.keepers[:0]
}
