package form

import (
	"errors"
	"fmt"

	"handoffsim/radio"
)

// Limits on a file, after decompression.
const (
	MaxSweepBins = 1 << 22 // the bins of one sweep, before they are joined into channels
	MaxSlots     = 100_000_000
	MaxCells     = 1_000_000_000 // slots × channels
	// MaxHeldCells is for the forms that are not in the order of time, and so are held in memory.
	MaxHeldCells = 100_000_000
)

// The errors of files that are too large.
var (
	ErrOverLimit = errors.New("over the limit")
	ErrTooLarge  = fmt.Errorf("the recording is %w of %d slots, or %d slots × channels: "+
		"cut it, or join its bins into fewer channels", ErrOverLimit, MaxSlots, MaxCells)
	ErrTooLargeToHold = fmt.Errorf("the recording is %w of %d readings for its layout: "+
		"cut it, or save it with a row for each slot", ErrOverLimit, MaxHeldCells)
)

// TooManyChannels returns the error for a table with too many columns, which may have been read the wrong way round.
func TooManyChannels(channels int) error {
	return fmt.Errorf("%d channels are %w of %d; if they are slots, give --trace-layout channels",
		channels, ErrOverLimit, radio.MaxChannels)
}

// Limited wraps take in a function that refuses a recording as soon as it is clear that it will exceed the limits.
func (f *File) Limited(take func(values []float64)) func([]float64) error {
	slots := 0
	return func(values []float64) error {
		slots++
		if f.Passes(slots, min(MaxSlots, MaxCells/len(values))) {
			return ErrTooLarge
		}
		take(values)
		return nil
	}
}

// Passes reports whether the items that have been read so far exceed a limit, or whether the
// file's items will exceed it if the rest of the file is like its start.
func (f *File) Passes(items, limit int) bool {
	if items > limit {
		return true
	}
	const enoughBytes = 1 << 20
	doubled := items&(items-1) == 0
	if !doubled || f.Lines == nil || !f.Input.Plain || f.Lines.Consumed < enoughBytes {
		return false
	}
	// Later rows may be a little longer, as an index gains digits.
	itemBytes := 1.02*float64(f.Lines.Consumed)/float64(items) + 4
	return float64(f.Input.Size)/itemBytes > float64(limit)
}
