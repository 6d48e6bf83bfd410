package mac

import (
	"math/bits"

	"handoffsim/radio"
)

// allowsShortcut reports whether the network is like the paper's: its channels
// fit in a word, and a packet is one frame that fits in a window.
func (n *Network) allowsShortcut() bool {
	return n.channels <= 64 && n.frames == 1 && n.frameSlots <= radio.WindowSlots && n.learner == nil && n.Observe == nil
}

// shortcut is resolve, win, transmit and collide in one, with all taken out that
// such a network does not need. It adds no rule, and a test holds it to their
// very counts. It reports false, having changed nothing, if the slot needs them.
func (n *Network) shortcut(requests []Request, slot int64) bool {
	var picked, clashed uint64
	for i := range requests {
		channel := uint(requests[i].Channel)
		if channel >= 64 {
			return false
		}
		clashed |= picked & (1 << channel)
		picked |= 1 << channel
	}
	if picked&^n.view.available.first != 0 || slot+n.frameSlots >= n.end {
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
		p, channel := r.pair, r.Channel&63
		if r.Channel, p.channel = NoChannel, channel; clashed&(1<<channel) != 0 {
			p.outcome = Clashed
			n.tally.Clashes++
			continue
		}
		if p.status != backlogged {
			n.refuseCopy(slot)
			break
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
		n.tally.Collided += spoiled
		n.spectrum.Carry(channel, from+clean, spoiled)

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
		if n.proactive {
			end -= delivered ^ 1
		}
		p.status = n.afterData
		n.wheel.add(end, p)
	}
	return true
}
