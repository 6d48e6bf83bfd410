package mac

import (
	"math/bits"

	"handoffsim/radio"
)

// allowsShortcut reports whether the network is like the paper's, with
// packets of one short frame, and nobody needs to be told what happens.
func (n *Network) allowsShortcut() bool {
	return n.frames == 1 && n.frameSlots <= radio.WindowSlots && n.learner == nil && n.Observe == nil
}

// shortcut is resolve, win, transmit and collide in one, with all taken out that
// such a network does not need. It adds no rule, and a test holds it to their
// very counts. It reports false, having changed nothing, if the slot needs them.
func (n *Network) shortcut(requests []Request, slot int64) bool {
	if slot+n.frameSlots >= n.end || len(requests) > 64 && n.canClash {
		return false
	}
	var picked, clashed, bounds uint64 // in a wide band, a bit stands for every 64th channel
	for i := range requests {
		channel := uint64(requests[i].Channel)
		clashed |= picked & (1 << (channel & 63))
		picked, bounds = picked|1<<(channel&63), bounds|channel
	}
	if available := &n.view.available; n.channels > 64 {
		if clashed != 0 && n.canClash || !available.hasAll(requests) {
			return false
		}
	} else if bounds >= 64 || picked&^available.first != 0 {
		return false
	}
	if !n.canClash {
		clashed = 0
	}
	n.tally.Picks += int64(len(requests))

	from, allWin := slot+1, clashed == 0 && len(requests) == len(n.backlog)
	if allWin {
		n.backlog = n.backlog[:0]
	}
	for i := len(requests) - 1; i >= 0; i-- {
		r := &requests[i]
		p, channel := r.pair, r.Channel
		if p == nil || p.status != backlogged {
			n.refuseCopy()
			break
		}
		if r.Channel, p.channel = NoChannel, channel; clashed>>(channel&63)&1 != 0 {
			p.outcome = Clashed
			n.tally.Clashes++
			continue
		}
		if !allWin {
			n.dequeue(r)
		}
		n.waits[p.handingOff&1].add(from-p.until, 1)
		if n.exclusive {
			n.view.available.occupy(channel)
		}

		clean := int64(bits.TrailingZeros64(n.spectrum.Busy(channel, from) | 1<<(n.frameSlots&63)))
		spoiled := min(n.sensingDelay, n.frameSlots-clean)
		n.tally.Transmitting += clean

		// Whether a PU came is a coin toss to the processor, so this computes with it and does not branch.
		end, delivered := from+clean+spoiled, int64(uint64(spoiled-1)>>63)
		delay := (end - p.packetSince) & -delivered
		n.packets.add(delay, delivered)
		p.until, p.packetSince, p.delivered = end, p.packetSince+delay, p.delivered+delivered
		p.outcome, p.handingOff = Outcome(delivered^1), uint8(delivered^1)
		if n.arrivals != nil && delivered == 1 {
			n.awaitPacket(p, end)
			n.depart(p, end)
			continue
		}
		n.tally.Collided += spoiled
		n.spectrum.Carry(channel, from+clean, spoiled)
		if n.proactive {
			end -= delivered ^ 1
		}
		p.status = n.afterData
		n.wheel.add(end, p)
	}
	return true
}
