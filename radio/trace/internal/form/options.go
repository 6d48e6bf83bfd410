package form

import (
	"math"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// Options say how to read a file. Package trace explains each of them in its own Options.
type Options struct {
	ZeroIsBusy                  bool
	Threshold                   *float64
	ChannelWidth, LowHz, HighHz float64
	Layout                      string // empty to go by the content
	Columns                     string
}

// These are the layouts, which say what a row of a file is.
const (
	SlotRows    = "slots"
	ChannelRows = "channels"
	ReadingRows = "readings"
)

// HoldsPowers reports whether a table holds powers and not states, given the share of its values that are 0 or 1.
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

// Keeps reports whether a bin's centre is in the range of frequencies that the user has asked for.
func (o Options) Keeps(centre float64) bool {
	return !o.HasRange() || o.LowHz <= centre && centre <= o.HighHz
}

func (o Options) needsFrequencies() bool { return o.ChannelWidth != 0 || o.HasRange() }
