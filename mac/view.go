package mac

import (
	"context"

	"handoffsim/mac/internal/dice"
	"handoffsim/stats/random"
)

// A View is what a scheme sees in one slot: the present and the past of the
// spectrum as it was sensed, and never its future. Under [SensePicked] it shows
// nothing of the spectrum, and lists every channel as available.
type View struct {
	slot    int64
	choices *availability // the network's own, or everyChannel
	stream  random.Stream
	dice    dice.Dice

	rules        *rules
	scheme       string // its name
	picksBlind   bool   // its pairs sense only the channel that they pick
	everyChannel availability
	ctx          context.Context // of the present call of Advance
	fault        error           // the first thing that the scheme did wrong
}

func (v *View) reset(rules *rules, available *availability, scheme string, picksBlind bool, seed random.Seed) {
	v.rules = rules
	v.scheme = scheme
	v.picksBlind = picksBlind
	v.fault = nil
	v.stream = *seed.Split("scheme", 0).Stream()
	v.dice = dice.New(seed.Split("dice", 0))
	v.choices = available
	if picksBlind {
		v.everyChannel.resetToAll(rules.channels)
		v.choices = &v.everyChannel
	}
}

// Slot returns the present slot. Slots count from 0, warm-up included.
func (v *View) Slot() int64 { return v.slot }

// Available lists the channels that may be picked, in rising order. The list may
// be changed, and lasts until the next call.
func (v *View) Available() []int { return v.choices.list() }

// IsAvailable reports whether the channel may be picked.
func (v *View) IsAvailable(channel int) bool { return v.choices.has(channel) }

// RandomAvailable returns one of the available channels, each as likely.
func (v *View) RandomAvailable() int { return v.choices.random(&v.dice) }

// FreeFor returns for how many slots in a row, this one included, the channel
// has been sensed free. Under [SensePicked] asking ends the run with an error.
func (v *View) FreeFor(channel int) int64 {
	if v.picksBlind {
		v.refusePast()
		return 0
	}
	return v.choices.spectrum.FreeFor(channel, v.slot)
}

// BusySlots returns in how many slots so far, this one included, the channel
// was sensed busy. Under [SensePicked] asking ends the run with an error.
func (v *View) BusySlots(channel int) int64 {
	if v.picksBlind {
		v.refusePast()
		return 0
	}
	return v.choices.spectrum.BusySlots(channel, v.slot)
}

// StaysFree returns the probability that a channel which is sensed free now stays free for
// the next slots, given for how long it has been, and 0 for any other channel. It goes by the
// law of the free periods, not by the future. Under [SensePicked] asking ends the run with an error.
func (v *View) StaysFree(channel int, slots int64) float64 {
	if v.picksBlind {
		v.refusePast()
		return 0
	}
	return v.choices.spectrum.StaysFree(channel, v.slot, max(slots, 0))
}

// Random returns the scheme's own stream. Drawing only from it keeps runs repeatable.
func (v *View) Random() *random.Stream { return &v.stream }

// Fail ends the run with the error when Select returns. The first error counts.
func (v *View) Fail(err error) {
	if v.fault == nil {
		v.fault = err
	}
}

// Context returns a context that ends when the run is given up. A scheme that
// waits for something, such as another process, should then stop waiting.
func (v *View) Context() context.Context { return v.ctx }
