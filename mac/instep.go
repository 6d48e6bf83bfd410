package mac

import (
	"math/bits"
)

// staysInStep reports whether pairs that start a frame together are all backlogged
// together when it ends, whatever becomes of it.
func (n *Network) staysInStep() bool {
	r := &n.rules
	return r.sensingDelay >= r.frameSlots && r.saturated && !r.departuresMatter && !n.available.isWide()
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

	for i := range n.backlog {
		r := &n.backlog[i]
		p, channel := r.pair, r.Channel
		if p == nil || p.backloggedFrom == end {
			n.refuseOverwrite()
			return
		}
		r.Channel = NoChannel
		clean := int64(cleanSlots[channel&63])
		m := &p.group.meter
		m.Transmitting += clean
		m.Collided += frameSlots - clean
		p.moveTo(channel)
		m.wait(p.purpose).add(from-p.backloggedFrom, 1)
		delay, delivered := p.endFrame(end, clean == frameSlots)
		m.packets.add(delay, delivered)
	}
	if n.rules.notesSlots { // the selector may ask for TunedTo
		for _, r := range n.backlog {
			r.pair.tunedTo = r.pair.channel
		}
	}
}
