package mac

import (
	"math/bits"

	"handoffsim/radio"
)

// allowsShortcut reports whether the network is like the paper's: pairs sense all
// channels, meet by RTS/CTS and send packets of one short frame, and nobody needs
// to be told what happens.
func (n *Network) allowsShortcut() bool {
	r := &n.rules
	likeThePaper := !r.picksBlind && r.handshake == 1 && r.oneFrame && r.frameSlots <= radio.WindowSlots
	return likeThePaper && n.MayShortcut && !r.byFrame && !r.learns && n.Observe == nil
}

// shortcut does what settlePicks, win, transmit and collide do, but faster, for a network that
// allowsShortcut. It adds no rule, and a test holds it to their
// very counts. It returns how many slots it has settled, from this one on. If
// that is 0, it has changed nothing, and the slot needs the general rules.
func (n *Network) shortcut(requests []Request, slot int64) (settled int64) {
	from := slot + 1
	if from+n.rules.frameSlots > n.stretch.end || len(requests) > 64 && n.rules.canClash {
		return 0
	}
	// A bit stands for a channel, or in a wide band for every 64th.
	var claimed pickGroup
	var allBits uint64
	for i := range requests {
		claimed = claimed.with(requests[i].Channel)
		allBits |= uint64(requests[i].Channel)
	}
	var clashed uint64
	if n.rules.canClash {
		clashed = claimed.contested
	}
	if n.available.isWide() {
		if clashed != 0 || !n.available.hasAll(requests) {
			return 0
		}
	} else if allBits >= 64 || claimed.picked&^n.available.first != 0 {
		return 0
	}
	if clashed != 0 && n.rules.clashesByObject {
		n.markEachPick(requests)
		clashed = n.contest.groups[0].contested
	}

	if len(requests) == len(n.pairs) && clashed == 0 && n.staysInStep() {
		n.sendInStep(claimed.picked, from)
		return 1 + n.rules.frameSlots
	}
	allWin := clashed == 0 && len(requests) == len(n.backlog)
	if allWin {
		n.backlog = n.backlog[:0]
	}
	for i := len(requests) - 1; i >= 0; i-- {
		r := &requests[i]
		p, channel := r.pair, r.Channel
		if p == nil || p.status != backlogged {
			n.refuseOverwrite()
			break
		}
		g := p.group
		p.moveTo(channel)
		if !allWin {
			r.Channel = NoChannel
			if clashed>>(channel&63)&1 != 0 {
				p.outcome = Clashed
				g.meter.Clashes++
				continue
			}
			n.dequeue(r)
		}
		p.tunedTo = p.channel
		g.meter.wait(p.purpose).add(from-p.backloggedFrom, 1)

		clean := int64(bits.TrailingZeros64(n.spectrum.Busy(channel, from) | 1<<(n.rules.frameSlots&63)))
		spoiled := min(n.rules.sensingDelay, n.rules.frameSlots-clean)
		end := from + clean + spoiled
		g.meter.Transmitting += clean
		delay, delivered := p.endFrame(end, spoiled == 0)
		g.meter.packets.add(delay, delivered)
		if g.traffic.gaps != nil && spoiled == 0 {
			p.awaitPacket(g.traffic.nextPacket(end), 1)
		} else {
			g.meter.Collided += spoiled
			n.spectrum.Carry(channel, from+clean, spoiled)
		}

		switch {
		case n.rules.departuresMatter:
			n.departAfterShortcut(p, end)
		case g.traffic.gaps != nil:
			n.rest(p, end)
		default:
			p.status = asleep
			n.wheel.Add(end, p.id)
		}
	}
	return 1
}

// afterFrame is the state of a pair after a frame that was hit, and after one that got through.
var afterFrame = [2]struct {
	outcome Outcome
	purpose purpose
}{{Collided, forHandoff}, {Delivered, forAccess}}

// endFrame ends a packet's only frame before the slot end. It returns the packet's
// delay and 1 if the frame got through, and else zeros. Whether a PU came is a coin
// toss to the processor, so this computes with it and does not branch.
func (p *pair) endFrame(end int64, gotThrough bool) (delay, delivered int64) {
	delivered = oneIf(gotThrough)
	delay = (end - p.packetSince) * delivered
	p.delivered += delivered
	p.packetSince += delay
	p.backloggedFrom = end
	p.outcome = afterFrame[delivered&1].outcome
	p.purpose = afterFrame[delivered&1].purpose
	return delay, delivered
}

// departAfterShortcut has a pair hold its channel, and wake to give it up when its frame ends before the slot end.
func (n *Network) departAfterShortcut(p *pair, end int64) {
	if n.rules.exclusive {
		n.available.occupy(int(p.channel))
	}
	if p.group.object.picksWithoutRTS {
		end -= oneIf(p.outcome == Collided)
	}
	n.leaveIn(p, end)
}
