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
	likeThePaper := !r.picksBlind && r.handshake == 1 && r.frames == 1 && r.frameSlots <= radio.WindowSlots
	return likeThePaper && n.learner == nil && n.Observe == nil
}

// shortcut is resolve, win, transmit and collide in one, with all taken out that
// such a network does not need. It adds no rule, and a test holds it to their
// very counts. It reports false, having changed nothing, if the slot needs them.
func (n *Network) shortcut(requests []Request, slot int64) bool {
	from := slot + 1
	if from+n.rules.frameSlots > n.stretch.end || len(requests) > 64 && n.rules.canClash {
		return false
	}
	// A bit stands for a channel, or in a wide band for every 64th.
	var picked, clashed, allBits uint64
	for i := range requests {
		channel := uint64(requests[i].Channel)
		clashed |= picked & (1 << (channel & 63))
		picked |= 1 << (channel & 63)
		allBits |= channel
	}
	if !n.rules.canClash {
		clashed = 0
	}
	if n.available.isWide() {
		if clashed != 0 || !n.available.hasAll(requests) {
			return false
		}
	} else if allBits >= 64 || picked&^n.available.first != 0 {
		return false
	}

	n.meter.Picks += int64(len(requests))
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
		n.meter.Switches += p.moveTo(channel)
		if !allWin {
			r.Channel = NoChannel
			if clashed>>(channel&63)&1 != 0 {
				p.outcome = Clashed
				n.meter.Clashes++
				continue
			}
			n.dequeue(r)
		}
		n.meter.wait(p.purpose).add(from-p.backloggedFrom, 1)

		clean := int64(bits.TrailingZeros64(n.spectrum.Busy(channel, from) | 1<<(n.rules.frameSlots&63)))
		spoiled := min(n.rules.sensingDelay, n.rules.frameSlots-clean)
		end := from + clean + spoiled
		n.meter.Transmitting += clean
		n.meter.Collided += spoiled
		n.spectrum.Carry(channel, from+clean, spoiled)

		// Whether a PU came is a coin toss to the processor, so this computes with it and does not branch.
		delivered := oneIf(spoiled == 0)
		hit := 1 - delivered
		delay := (end - p.packetSince) * delivered
		n.meter.packets.add(delay, delivered)
		p.delivered += delivered
		p.packetSince += delay
		p.backloggedFrom = end
		p.outcome = Delivered + Outcome(hit)
		p.purpose = forAccess + purpose(hit)

		if n.traffic.gaps == nil && !n.rules.departuresMatter {
			p.status = asleep
			n.wheel.add(end, p.id)
		} else {
			n.departAfterShortcut(p, end)
		}
	}
	return true
}

// departAfterShortcut sees to a pair that may be idle after its frame, or whose leaving matters.
func (n *Network) departAfterShortcut(p *pair, end int64) {
	if n.rules.exclusive {
		n.available.occupy(p.channel)
	}
	if n.traffic.gaps != nil && p.outcome == Delivered {
		n.awaitPacket(p, end)
	}
	if n.rules.picksEarly {
		end -= oneIf(p.outcome == Collided)
	}
	if n.rules.departuresMatter {
		n.leaveIn(p, end)
	} else {
		n.rest(p, end)
	}
}
