package stats

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

const binsPerDoubling = 128

// A Histogram counts non-negative integers in bounded memory. Values under 256
// are kept exactly. A larger value is replaced by the middle of its bin, which is
// within 0.4% of the value. The zero value is empty.
type Histogram struct {
	counts []int64
}

// NewHistogram returns a histogram that takes values up to largest without allocating.
func NewHistogram(largest int64) Histogram {
	return Histogram{make([]int64, 0, binOf(largest)+1)}
}

func binOf(value int64) int {
	shift := bits.Len64(uint64(value)>>8) & 63
	return shift*binsPerDoubling + int(value>>shift)
}

func middleOf(bin int) int64 {
	shift := max(0, bin/binsPerDoubling-1)
	return int64(bin-shift*binsPerDoubling)<<shift + 1<<shift/2
}

// Add counts value so many times.
func (h *Histogram) Add(value, times int64) {
	bin := binOf(value)
	for bin >= len(h.counts) {
		h.counts = append(h.counts, 0)
	}
	h.counts[bin] += times
}

// Reset empties the histogram, and keeps its memory.
func (h *Histogram) Reset() { h.counts = h.counts[:0] }

// Clone returns a copy that shares no memory with the histogram.
func (h *Histogram) Clone() Histogram { return Histogram{slices.Clone(h.counts)} }

// All yields the value and count of each bin in use, in rising order.
func (h *Histogram) All() iter.Seq2[int64, int64] {
	return func(yield func(value, count int64) bool) {
		for bin, count := range h.counts {
			if count != 0 && !yield(middleOf(bin), count) {
				return
			}
		}
	}
}

// Merge adds the counts of other.
func (h *Histogram) Merge(other *Histogram) {
	for value, count := range other.All() {
		h.Add(value, count)
	}
}

// Percentile returns the smallest value x such that at least percent per cent of
// the counted values are at most x. It returns NaN for an empty histogram.
func (h *Histogram) Percentile(percent float64) float64 {
	var total, below int64
	for _, count := range h.counts {
		total += count
	}
	for value, count := range h.All() {
		below += count
		if float64(below)*100 >= float64(total)*percent {
			return float64(value)
		}
	}
	return math.NaN()
}
