package mac

import (
	"math/bits"

	"handoffsim/radio"
)

// availability is the set of channels that may be picked in one slot. Only its
// first 64 channels are known in every slot. The rest are gathered on demand,
// since in a wide band most picks need to look at just a few.
type availability struct {
	slot  int64
	first uint64 // the available ones of the first 64 channels

	spectrum   *radio.Spectrum
	channels   int
	free       *[64]uint64 // those of the first 64 that are sensed free, in the slots before freeEnd
	freeEnd    int64
	groups     []channelGroup
	gatheredIn int64 // the slot that groups and size describe
	size       int
	members    []int
}

// A channelGroup is 64 channels.
type channelGroup struct {
	available uint64
	inUse     uint64 // carrying data, under Exclusive
	before    int    // available channels in earlier groups
}

func newAvailability(spectrum *radio.Spectrum, channels int) availability {
	return availability{spectrum: spectrum, channels: channels, gatheredIn: -1, groups: make([]channelGroup, (channels+63)/64), members: make([]int, channels)}
}

// occupy and vacate must not come between moveTo and the end of the picks.
func (a *availability) occupy(channel int) { a.groups[channel>>6].inUse |= 1 << (channel & 63) }
func (a *availability) vacate(channel int) { a.groups[channel>>6].inUse &^= 1 << (channel & 63) }

// reach must come before moveTo. They are apart so that each is inlined.
func (a *availability) reach(slot int64) {
	if slot >= a.freeEnd {
		a.refresh(slot)
	}
}

func (a *availability) refresh(slot int64) {
	a.free, a.freeEnd = a.spectrum.SensedFree(0, slot), slot|63+1
}

func (a *availability) moveTo(slot int64) {
	a.slot, a.first = slot, a.free[slot&63]&^a.groups[0].inUse
}

func (a *availability) gather() {
	if a.gatheredIn == a.slot {
		return
	}
	a.gatheredIn, a.groups[0].available, a.size = a.slot, a.first, bits.OnesCount64(a.first)
	for i := 1; i < len(a.groups); i++ {
		g := &a.groups[i]
		g.available, g.before = a.spectrum.SensedFree(i, a.slot)[a.slot&63]&^g.inUse, a.size
		a.size += bits.OnesCount64(g.available)
	}
}

// atLeast reports whether n or more channels are available.
func (a *availability) atLeast(n int) bool {
	if few := bits.OnesCount64(a.first); few >= n || len(a.groups) == 1 {
		return few >= n
	}
	a.gather()
	return a.size >= n
}

func (a *availability) has(channel int) bool {
	switch {
	case uint(channel) >= uint(a.channels):
		return false
	case a.gatheredIn == a.slot: // far less memory to touch
		return a.groups[channel>>6].available>>(channel&63)&1 != 0
	}
	return a.hasValid(channel)
}

// hasValid is has for a channel that exists, small enough to be inlined.
func (a *availability) hasValid(channel int) bool {
	return (a.groups[channel>>6].inUse>>(channel&63)|a.spectrum.Sensed(channel, a.slot))&1 == 0
}

func (a *availability) hasAll(requests []Request) bool {
	for i := range requests {
		if channel := requests[i].Channel; uint(channel) >= uint(a.channels) || !a.hasValid(channel) {
			return false
		}
	}
	return true
}

// guesses is how many channels random tries before it gathers them all.
const guesses = 12

func (a *availability) random(d *dice) int {
	if a.channels <= 64 {
		size := bits.OnesCount64(a.first)
		d.shake(size)
		return nthBit(a.first, d.roll(size))
	}
	for try := 0; try < guesses && a.gatheredIn != a.slot; try++ {
		d.shake(a.channels)
		if channel := d.roll(a.channels); a.hasValid(channel) {
			return channel
		}
	}
	a.gather()
	n, group := d.stream.IntN(a.size), 0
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
