package mac

import "handoffsim/stats/random"

// A View is what a scheme sees in one slot: the present and the past of the
// spectrum as it was sensed, and never its future.
type View struct {
	available availability
	stream    random.Stream
	dice      dice
}

// Slot returns the present slot. Slots count from 0, warm-up included.
func (v *View) Slot() int64 { return v.available.slot }

// Available lists the channels that may be picked, in rising order. The list may
// be changed, and lasts until the next call.
func (v *View) Available() []int { return v.available.list() }

// IsAvailable reports whether the channel may be picked.
func (v *View) IsAvailable(channel int) bool { return v.available.has(channel) }

// RandomAvailable returns one of the available channels, each as likely.
func (v *View) RandomAvailable() int { return v.available.random(&v.dice) }

// FreeFor returns for how many slots in a row, this one included, the channel
// has been sensed free.
func (v *View) FreeFor(channel int) int64 { return v.available.spectrum.FreeFor(channel, v.Slot()) }

// BusySlots returns in how many slots so far, this one included, the channel
// was sensed busy.
func (v *View) BusySlots(channel int) int64 { return v.available.spectrum.BusySlots(channel, v.Slot()) }

// Random returns the scheme's own stream. Drawing only from it keeps runs repeatable.
func (v *View) Random() *random.Stream { return &v.stream }
