package mac

import (
	"math/bits"

	"handoffsim/mac/internal/dice"
	"handoffsim/mac/internal/setbits"
	"handoffsim/radio"
)

// availability is the set of channels that are available in one slot. Only its
// first 64 channels are known in every slot. The rest are gathered on demand,
// since in a wide band most picks need to look at just a few.
//
// Its slot never falls. A channel that is occupied or vacated in a slot changes
// the set from the next call of moveTo on, and must not be asked about before.
type availability struct {
	slot  int64
	first uint64 // the available ones of the first 64 channels

	spectrum   *radio.Spectrum
	channels   int
	free       *[64]uint64 // for each slot, which of the first 64 channels are sensed free, in the slots before freeEnd
	freeEnd    int64
	groups     []channelGroup
	gatheredIn int64 // the slot that groups and size describe
	size       int
	members    []int // the slice that list returns, kept so that it need not allocate
}

// A channelGroup is 64 channels.
type channelGroup struct {
	available uint64
	inUse     uint64 // carrying data, under Exclusive
	before    int    // available channels in earlier groups
}

func (a *availability) reset(spectrum *radio.Spectrum, channels int) {
	*a = availability{
		spectrum:   spectrum,
		channels:   channels,
		gatheredIn: -1,
		groups:     zeroed(a.groups, (channels+63)/64),
		members:    zeroed(a.members, channels),
	}
}

// resetToAll makes it the set of all channels for good. It has no spectrum, and must not be moved.
func (a *availability) resetToAll(channels int) {
	a.reset(nil, channels)
	for i := range a.groups {
		a.groups[i].before = 64 * i
		a.groups[i].available = 1<<min(64, channels-64*i) - 1
	}
	a.first = a.groups[0].available
	a.size = channels
	a.gatheredIn = a.slot
}

func (a *availability) occupy(channel int) { a.groups[channel>>6].inUse |= 1 << (channel & 63) }
func (a *availability) vacate(channel int) { a.groups[channel>>6].inUse &^= 1 << (channel & 63) }

// reach loads what is sensed around the slot. Call it before moveTo. The two are separate so that each is small enough to be inlined.
func (a *availability) reach(slot int64) {
	if slot >= a.freeEnd {
		a.refresh(slot)
	}
}

func (a *availability) refresh(slot int64) {
	a.free = a.spectrum.SensedFree(0, slot)
	a.freeEnd = slot | 63 + 1
}

func (a *availability) moveTo(slot int64) {
	a.slot = slot
	a.first = a.free[slot&63] &^ a.groups[0].inUse
}

func (a *availability) isWide() bool { return a.channels > 64 }

// gather finds the available channels of every group, once in a slot.
func (a *availability) gather() {
	if a.gatheredIn == a.slot {
		return
	}
	a.gatheredIn = a.slot
	a.groups[0].available = a.first
	a.size = bits.OnesCount64(a.first)
	for i := 1; i < len(a.groups); i++ {
		g := &a.groups[i]
		g.available = a.spectrum.SensedFree(i, a.slot)[a.slot&63] &^ g.inUse
		g.before = a.size
		a.size += bits.OnesCount64(g.available)
	}
}

func (a *availability) isEmpty() bool { return a.first == 0 && !a.atLeast(1) }

// atLeast reports whether n or more channels are available.
func (a *availability) atLeast(n int) bool {
	if few := bits.OnesCount64(a.first); few >= n || !a.isWide() {
		return few >= n
	}
	a.gather()
	return a.size >= n
}

func (a *availability) has(channel int) bool {
	switch {
	case uint(channel) >= uint(a.channels):
		return false
	case channel < 64:
		return a.first>>(channel&63)&1 != 0
	case a.gatheredIn == a.slot: // the gathered groups are far less memory to touch than the spectrum
		return a.groups[channel>>6].available>>(channel&63)&1 != 0
	}
	return a.senses(channel)
}

// senses asks the spectrum whether a channel that exists is available.
func (a *availability) senses(channel int) bool {
	return (a.groups[channel>>6].inUse>>(channel&63)|a.spectrum.Sensed(channel, a.slot))&1 == 0
}

func (a *availability) hasAll(requests []Request) bool {
	for i := range requests {
		if channel := requests[i].Channel; uint(channel) >= uint(a.channels) || !a.senses(channel) {
			return false
		}
	}
	return true
}

// guesses is how many channels of a wide band random tries, before it finds all that are available.
const guesses = 12

func (a *availability) random(d *dice.Dice) int {
	if !a.isWide() {
		size := bits.OnesCount64(a.first)
		d.Prepare(size)
		return setbits.Nth(a.first, d.Roll(size))
	}
	for try := 0; try < guesses && a.gatheredIn != a.slot; try++ {
		d.Prepare(a.channels)
		if channel := d.Roll(a.channels); a.senses(channel) {
			return channel
		}
	}
	a.gather()
	return a.nth(d.Stream.IntN(a.size))
}

// nth returns the available channel that has n below it. The set must be gathered.
func (a *availability) nth(n int) int {
	group := 0
	for span := len(a.groups); span > 1; span -= span / 2 {
		// A product, not a branch: the processor cannot predict this search.
		inUpperHalf := oneIf(a.groups[group+span/2].before <= n)
		group += span / 2 * int(inUpperHalf)
	}
	g := &a.groups[group]
	return group*64 + setbits.Nth(g.available, n-g.before)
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
