package mac

import (
	"math/bits"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// availability is the set of channels that may be picked in one slot. Only its
// first 64 channels are gathered in every slot: in a wide band, most picks need
// to look at just a few.
type availability struct {
	spectrum *radio.Spectrum
	channels int
	slot     int64
	groups   []channelGroup
	size     int  // of the groups gathered so far
	whole    bool // all groups are gathered
	members  []int
}

// A channelGroup is 64 channels.
type channelGroup struct {
	available uint64
	inUse     uint64 // carrying data, under Exclusive
	before    int    // available channels in earlier groups
}

func newAvailability(spectrum *radio.Spectrum, channels int) availability {
	return availability{spectrum: spectrum, channels: channels, groups: make([]channelGroup, (channels+63)/64), members: make([]int, channels)}
}

// occupy and vacate are for when the picks of the present slot are made.
func (a *availability) occupy(channel int) { a.groups[channel>>6].inUse |= 1 << (channel & 63) }
func (a *availability) vacate(channel int) { a.groups[channel>>6].inUse &^= 1 << (channel & 63) }

func (a *availability) moveTo(slot int64) {
	first := &a.groups[0]
	first.available = a.spectrum.SensedFree(0, slot) &^ first.inUse
	a.slot, a.size, a.whole = slot, bits.OnesCount64(first.available), len(a.groups) == 1
}

func (a *availability) gather() {
	for i := 1; i < len(a.groups) && !a.whole; i++ {
		g := &a.groups[i]
		g.available, g.before = a.spectrum.SensedFree(i, a.slot)&^g.inUse, a.size
		a.size += bits.OnesCount64(g.available)
	}
	a.whole = true
}

// atLeast reports whether n or more channels are available.
func (a *availability) atLeast(n int) bool {
	if a.size < n && !a.whole {
		a.gather()
	}
	return a.size >= n
}

func (a *availability) has(channel int) bool {
	if uint(channel) >= uint(a.channels) {
		return false
	}
	g := &a.groups[channel>>6]
	if a.whole {
		return g.available>>(channel&63)&1 != 0
	}
	return (g.inUse>>(channel&63)|a.spectrum.Sensed(channel, a.slot))&1 == 0
}

// guesses is how many channels random tries before it gathers them all.
const guesses = 12

func (a *availability) random(stream *random.Stream) int {
	if len(a.groups) == 1 {
		return nthBit(a.groups[0].available, stream.IntN(a.size))
	}
	for try := 0; try < guesses && !a.whole; try++ {
		if channel := stream.IntN(a.channels); a.has(channel) {
			return channel
		}
	}
	a.gather()
	n, group := stream.IntN(a.size), 0
	for span := len(a.groups); span > 1; span -= span / 2 {
		// A mask, not a branch: the processor cannot predict this search.
		group += span / 2 &^ ((n - a.groups[group+span/2].before) >> 63)
	}
	return group*64 + nthBit(a.groups[group].available, n-a.groups[group].before)
}

func (a *availability) list() []int {
	a.gather()
	members := a.members[:0]
	for group, g := range a.groups {
		for rest := g.available; rest != 0; rest &= rest - 1 {
			members = append(members, group*64+bits.TrailingZeros64(rest))
		}
	}
	return members
}
