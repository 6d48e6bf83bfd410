package sweeplog

import (
	"cmp"
	"math"

	"handoffsim/radio/trace/internal/form"
)

const maxSweepRows = 1 << 19

// A segment is the range of bins that one row of each sweep covers.
type segment struct {
	low, high, step float64 // in Hz, as the log writes them
	values          int     // the number of values in its first row: the bins and any spare values
	bins            int
	fromRTLPower    bool
	firstCentre     float64
	spacing         float64 // the step before the tool rounded it
	firstKept, kept int     // the bins that are used

	line   int // the line of its first row
	offset int // where its kept bins start among those of a sweep
	place  int // its place in the order of a sweep's rows
	sweep  int // the latest sweep that had it, counted from 1
	// missedSince is the first line of the first sweep that has lacked the segment since it was last seen, or 0.
	missedSince int
}

func byLowEdge(a, b *segment) int { return cmp.Compare(a.low, b.low) }

// stepRounding is how far a step that is written with two decimals can be from the real one.
const stepRounding = 0.0051

// newSegment places the bins of a row that has so many values. lastTwice says that
// every row of the log has its last value twice, as those of rtl_power do.
func newSegment(low, high, step float64, values int, lastTwice bool) *segment {
	s := &segment{low: low, high: high, step: step, values: values, spacing: step}
	s.bins = int(math.Round((high - low) / step))
	if lastTwice && s.placeAsRTLPower() {
		return s
	}
	if s.fits(values) && values != s.bins {
		s.bins = values
		s.spacing = (high - low) / float64(values)
	}
	s.firstCentre = low + s.spacing/2
	return s
}

// fits reports whether so many bins would fill the row's range.
func (s *segment) fits(bins int) bool {
	return bins > 0 && math.Abs((s.high-s.low)/float64(bins)-s.step) <= stepRounding+1/float64(bins)
}

// placeAsRTLPower follows rtl_power, whose bins lie around the middle of the row
// as those of an FFT do. Its cropping can leave two more than the range has room for.
func (s *segment) placeAsRTLPower() bool {
	bins := s.values - 1
	for inRange := bins; inRange >= bins-2; inRange-- {
		if !s.fits(inRange) {
			continue
		}
		s.fromRTLPower = true
		s.bins = bins
		s.spacing = (s.high - s.low) / float64(inRange)
		s.firstCentre = (s.low + s.high) / 2
		if bins > 1 {
			s.firstCentre -= float64(float64(bins) / 2 * s.spacing)
		}
		return true
	}
	return false
}

func (s *segment) centre(bin int) float64 { return s.firstCentre + float64(float64(bin)*s.spacing) }

// keep chooses the bins that are centred in the row's own range and in the user's.
func (s *segment) keep(options form.Options) {
	slack := s.spacing / 4
	for bin := range s.bins {
		centre := s.centre(bin)
		if centre < s.low-slack || centre >= s.high-slack || !options.Keeps(centre) {
			continue
		}
		// As in rtl_power's own ranges, the bin on the upper edge belongs to the next one.
		if s.fromRTLPower && options.HasRange() && centre == options.HighHz {
			continue
		}
		if s.kept == 0 {
			s.firstKept = bin
		}
		s.kept++
	}
}
