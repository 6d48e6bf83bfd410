// Package radio is the licensed spectrum: which channels primary users (PUs)
// hold in each slot, and what secondary users sense of that.
//
// PU activity comes from a [Source]: the ON/OFF model of [NewOnOff], a recording
// from package trace, or your own. [Spectrum] serves it to the engine.
package radio

import "handoffsim/stats/random"

// MaxChannels is the most channels that a simulation can have.
const MaxChannels = 65536

// A Source describes PU activity. Runs call it from several goroutines at once.
type Source interface {
	// Channels returns the number of channels.
	Channels() int
	// Arrival returns the probability that a free slot of the channel is
	// followed by a busy one. Schemes such as greedy rank channels by it.
	Arrival(channel int) float64
	// Open returns the channel's activity in one run, from slot 0. The same
	// arguments must give the same activity. All channels of a run get the
	// same seed: split it by channel to make them independent.
	Open(channel int, seed random.Seed) Activity
}

// A Releaser is a [Source] that also knows how soon its PUs leave. Schemes that
// predict a channel's state, such as myopic, need that.
type Releaser interface {
	Source
	// Release returns the probability that a busy slot of the channel is followed by a free one.
	Release(channel int) float64
}

// A Predictor is a [Source] that also knows how long its free periods last. Schemes such as
// predictive need that. The free periods of any other source of your own are taken to be geometric.
type Predictor interface {
	Source
	// FreeAtLeast returns the probability that a free period of the channel has so many slots or more.
	FreeAtLeast(channel int, slots int64) float64
}

// An Activity is the endless sequence of busy and free slots of one channel.
type Activity interface {
	// Fill overwrites words with the next 64·len(words) slots, lowest bit
	// first. A set bit is a busy slot.
	Fill(words []uint64)
}

// SlotBySlot makes an [Activity] of a function that says whether the next slot is busy.
type SlotBySlot func() bool

// Fill implements [Activity].
func (next SlotBySlot) Fill(words []uint64) {
	for i := range words {
		words[i] = 0
		for bit := range 64 {
			if next() {
				words[i] |= 1 << bit
			}
		}
	}
}
