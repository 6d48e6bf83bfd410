package mac

import (
	"handoffsim/mac/internal/wheel"
	"handoffsim/stats/random"
)

// This file has what happens at the end of a frame, if frames can be lost or a scheme can leave between them.

// losses decides which of the frames that no PU hit are not received.
type losses struct {
	stream random.Stream
	links  [][]float64 // the chance that a frame is received, as in Config.Links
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

// transmitByFrame settles what a pair sends one frame at a time, for a network in which a frame can be lost,
// or a pair can leave between frames. It reports whether the packet's last frame has got through.
func (n *Network) transmitByFrame(p *pair, from int64) (isComplete bool) {
	for {
		frameEnd := p.packetEnd - int64(p.framesLeft-1)*n.rules.frameSlots
		to := min(frameEnd, n.stretch.end)
		cleanUntil := n.spectrum.FirstBusy(int(p.channel), from, to)
		p.group.meter.Transmitting += cleanUntil - from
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
		if p.group.object.keeper != nil {
			p.status = betweenFrames
			n.wheel.Add(frameEnd-1, p.id)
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

// askKeepers prepares to ask the scheme whether the pairs that end a frame in the slot keep their channels.
// It reports whether there are any such pairs.
func (n *Network) askKeepers(slot int64) bool {
	// A pair that won in this very slot, and sent a one-slot frame in it, went on the wheel after the others woke.
	for id := n.wheel.Take(slot); id != wheel.None; id = n.wheel.After[id] {
		n.addKeeper(&n.pairs[id])
	}
	if len(n.keepers) == 0 {
		return false
	}
	n.view.slot = slot
	n.loop.forStudied = len(n.keepers)
	n.loop.question = whetherToKeep
	return true
}

func (n *Network) addKeeper(p *pair) { n.keepers = append(n.keepers, Request{int(p.channel), p}) }

// keepOrLeave acts on the answers of the keepers: each pair sends its next frame, or hands off.
func (n *Network) keepOrLeave() {
	frameEnd := n.view.slot + 1
	for _, r := range n.keepers {
		if r.Channel != NoChannel {
			n.transmit(r.pair, frameEnd)
			continue
		}
		r.pair.group.meter.EarlyHandoffs++
		n.handOff(r.pair, frameEnd, EventLeave)
	}
	n.keepers = n.keepers[:0]
}
