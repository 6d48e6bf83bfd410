package form

import (
	"math"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// Options are those of package trace, where they are explained.
type Options struct {
	ZeroIsBusy                  bool
	Threshold                   *float64
	ChannelWidth, LowHz, HighHz float64
	Layout                      string // empty to go by the content
	Columns                     string
}

// What a row can be.
const (
	SlotRows    = "slots"
	ChannelRows = "channels"
	ReadingRows = "readings"
)

// HoldsPowers tells powers from states, given the share of a table's values that are 0 or 1.
func (o Options) HoldsPowers(bitShare float64) bool {
	return bitShare < 0.5 || bitShare < 1 && o.Threshold != nil
}

// CheckValue says what is wrong with a value of a table of powers or of states, if anything.
func CheckValue(value float64, powers bool) (problem string) {
	switch {
	case powers && value > numeric.LargestPower:
		return textfile.NotAPower
	case !powers && !numeric.IsBit(value) && !math.IsNaN(value):
		return textfile.NotAState
	}
	return ""
}

// HasRange reports whether only some frequencies are kept.
func (o Options) HasRange() bool { return o.LowHz != 0 || o.HighHz != 0 }

// Keeps reports whether a bin is in the range.
func (o Options) Keeps(centre float64) bool {
	return !o.HasRange() || o.LowHz <= centre && centre <= o.HighHz
}

func (o Options) needsFrequencies() bool { return o.ChannelWidth != 0 || o.HasRange() }
