package trace

import (
	"fmt"

	"handoffsim/radio"
)

// Limits on a file, after decompression.
const (
	maxLineBytes = 16 << 20
	maxSlots     = 100_000_000
	maxCells     = 1_000_000_000 // slots × channels
	// maxHeldCells is for the forms that are not in the order of time, and so are held in memory.
	maxHeldCells = 100_000_000
)

var (
	errTooLarge = fmt.Errorf("the recording is over the limit of %d slots, or %d slots × channels: "+
		"cut it, or use channel-width or freq-range", maxSlots, maxCells)
	errTooLargeToHold = fmt.Errorf("the recording is over the limit of %d readings for its layout: "+
		"cut it, or save it with a row for each slot", maxHeldCells)
)

// tooManyChannels is for a table that may have been read the wrong way round.
func tooManyChannels(channels int) error {
	return fmt.Errorf("%d channels are over the limit of %d; if they are slots, give --trace-layout channels",
		channels, radio.MaxChannels)
}

// limited refuses slots past the limits, as soon as it is clear that they will come.
func (f *file) limited(take func(values []float64)) func([]float64) error {
	slots := 0
	return func(values []float64) error {
		slots++
		if f.passes(slots, min(maxSlots, maxCells/len(values))) {
			return errTooLarge
		}
		take(values)
		return nil
	}
}

// passes reports whether a file that has had so many items is over a limit on
// them, or will be if the rest of it is like its start.
func (f *file) passes(items, limit int) bool {
	if items > limit {
		return true
	}
	const enoughBytes = 1 << 20
	doubled := items&(items-1) == 0
	if !doubled || f.lines == nil || !f.input.plain || f.lines.consumed < enoughBytes {
		return false
	}
	// Later rows may be a little longer, as an index gains digits.
	itemBytes := 1.02*float64(f.lines.consumed)/float64(items) + 4
	return float64(f.input.size)/itemBytes > float64(limit)
}
