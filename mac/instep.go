package mac

import (
	"math/bits"
)

// staysInStep reports whether pairs that start a frame together are all backlogged
// together when it ends, whatever becomes of it.
func (n *Network) staysInStep() bool {
	r := &n.rules
	return r.sensingDelay >= r.frameSlots && n.traffic.gaps == nil && !r.departuresMatter && !n.available.isWide()
}

// sendInStep settles a whole frame at once, if the network staysInStep and every pair has won.
// They need not leave the backlog, since nothing happens before all are back.
// picked has a bit for each of their channels.
func (n *Network) sendInStep(picked uint64, from int64) {
	frameSlots := n.rules.frameSlots
	end := from + frameSlots

	// The frames on one channel all fare alike.
	var cleanSlots [64]uint8
	for rest := picked; rest != 0; rest &= rest - 1 {
		channel := bits.TrailingZeros64(rest)
		clean := int64(bits.TrailingZeros64(n.spectrum.Busy(channel, from) | 1<<(frameSlots&63)))
		cleanSlots[channel&63] = uint8(clean)
		n.spectrum.Carry(channel, from, frameSlots)
	}

	var transmitting int64
	for i := range n.backlog {
		r := &n.backlog[i]
		p, channel := r.pair, r.Channel
		if p == nil || p.backloggedFrom == end {
			n.refuseOverwrite()
			return
		}
		r.Channel = NoChannel
		clean := int64(cleanSlots[channel&63])
		transmitting += clean
		n.meter.moves += p.moveTo(channel)
		n.meter.wait(p.purpose).add(from-p.backloggedFrom, 1)
		delay, delivered := p.endFrame(end, clean == frameSlots)
		n.meter.packets.add(delay, delivered)
	}
	if n.loop.notesSlots { // the selector may ask for TunedTo
		for _, r := range n.backlog {
			r.pair.tunedTo = r.pair.channel
		}
	}
	n.meter.Transmitting += transmitting
	n.meter.Collided += int64(len(n.backlog))*frameSlots - transmitting
}
