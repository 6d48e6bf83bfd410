package experiments

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"sort"

	"handoffsim/stats"
)

// Delays come in steps, so a percentile of them jumps where a mean would move a little, and a
// t-test of it is wrong. A run's share of delays up to some value is a smooth ratio, though.
// Woodruff's method (1952) finds the error of that share, and reads the percentile at either end of it.

// packedDelays is a run's histogram in a few bytes for each bin in use, since a study keeps that of every run.
type packedDelays []byte

func pack(delays *stats.Histogram) (packed packedDelays) {
	for value, count := range delays.All() {
		packed = binary.AppendUvarint(packed, uint64(value))
		packed = binary.AppendUvarint(packed, uint64(count))
	}
	return packed
}

// all yields each delay with its count, in rising order.
func (p packedDelays) all() iter.Seq2[float64, float64] {
	return func(yield func(value, count float64) bool) {
		for rest := p; len(rest) > 0; {
			value, valueBytes := binary.Uvarint(rest)
			count, countBytes := binary.Uvarint(rest[valueBytes:])
			rest = rest[valueBytes+countBytes:]
			if !yield(float64(value), float64(count)) {
				return
			}
		}
	}
}

// A percentileSample is a percentile of the delays of all runs together.
type percentileSample struct {
	runs  []packedDelays
	level float64 // such as 0.99
	value float64 // NaN if there is no delay

	values, shares []float64 // each delay that occurs, and the share of all delays up to it
	// How far the value may be too high depends on the share of delays under it,
	// and how far too low on the share up to and including it.
	under, upTo share
}

// A share is an estimate of the share of delays up to some value.
type share struct {
	stats.Sample
	stdErr float64 // NaN if fewer than two runs have a delay
}

func (s *series) percentile(of delay, percent float64) *percentileSample {
	p := &percentileSample{level: percent / 100, value: s.pooled[of].Percentile(percent)}
	for i := range s.runs {
		p.runs = append(p.runs, s.runs[i].delays[of])
	}
	total := 0.0
	for value, count := range s.pooled[of].All() {
		total += float64(count)
		p.values = append(p.values, float64(value))
		p.shares = append(p.shares, total)
	}
	for i := range p.shares {
		p.shares[i] /= total
	}
	// A few runs can all lack a rare long delay, so the error is at least that of independent delays.
	leastError := math.Sqrt(p.level * (1 - p.level) / total)
	shareUpTo := func(value float64) share {
		sample := p.shareUpTo(value)
		return share{sample, max(sample.Estimate().StdErr, leastError)}
	}
	p.under = shareUpTo(p.value - 1)
	p.upTo = shareUpTo(p.value)
	return p
}

// shareUpTo estimates the share of delays up to the limit.
func (p *percentileSample) shareUpTo(limit float64) stats.Sample {
	counted := make([]float64, len(p.runs))
	totals := make([]float64, len(p.runs))
	for run, delays := range p.runs {
		for value, count := range delays.all() {
			if value <= limit {
				counted[run] += count
			}
			totals[run] += count
		}
	}
	return stats.Ratio(counted, totals)
}

// at returns the smallest delay up to which the share is at least the level, or else the largest.
func (p *percentileSample) at(level float64) float64 {
	return p.values[min(sort.SearchFloat64s(p.shares, level), len(p.values)-1)]
}

func (p *percentileSample) hasError() bool { return !math.IsNaN(p.upTo.stdErr) }

// withInterval returns an estimate whose standard error is what Student's t makes of the interval's width.
func withInterval(mean, low, high, t float64) stats.Estimate {
	low = min(low, mean)
	high = max(high, mean)
	return stats.Estimate{Mean: mean, StdErr: (high - low) / (2 * t), Low: low, High: high}
}

func withoutInterval(mean float64) stats.Estimate {
	e := noEstimate
	e.Mean = mean
	return e
}

func (p *percentileSample) estimate() stats.Estimate {
	if !p.hasError() {
		return withoutInterval(p.value)
	}
	t := stats.StudentCritical(len(p.runs) - 1)
	low := p.at(p.level - float64(t*p.under.stdErr))
	high := p.at(p.level + float64(t*p.upTo.stdErr))
	return withInterval(p.value, low, high, t)
}

func (p *percentileSample) minus(baseline sample) stats.Estimate {
	other := baseline.(*percentileSample)
	difference := p.value - other.value
	sameDelays := func(a, b packedDelays) bool { return bytes.Equal(a, b) }
	switch {
	case !p.hasError() || !other.hasError():
		return withoutInterval(difference)
	case slices.EqualFunc(p.runs, other.runs, sameDelays):
		return stats.Estimate{}
	}
	t := stats.StudentCritical(len(p.runs) - 1)
	low, high := -other.mostAbove(p, t), p.mostAbove(other, t)
	// Where the test has settled which is higher, they differ by at least a slot.
	switch isSettled := p.pValue(other) <= rankingLevel; {
	case isSettled && difference > 0:
		low = max(low, 1)
	case isSettled:
		high = min(high, -1)
	}
	return withInterval(difference, low, high, t)
}

// mostAbove returns how far the true percentile of p can lie above that of other, if the
// share of neither, and the paired difference of their shares, is off by over t standard errors.
func (p *percentileSample) mostAbove(other *percentileSample, t float64) float64 {
	highest := p.level + float64(t*p.upTo.stdErr)
	lowest := p.level - float64(t*other.under.stdErr)
	apart := float64(t * p.upTo.Minus(other.under.Sample).Estimate().StdErr)
	most := math.Inf(-1)
	level := 0.0 // at any level above this, the percentile of p is at least the next value
	for i, value := range p.values {
		if level >= highest {
			break
		}
		most = max(most, value-other.at(max(math.Nextafter(level, 1)-apart, lowest)))
		level = p.shares[i]
	}
	return most
}

// pValue compares the two schemes' shares of delays up to a value between their percentiles. That value
// is where the mean of the shares reaches the level, so that how far they differ plays no part in choosing it.
func (p *percentileSample) pValue(baseline sample) float64 {
	other := baseline.(*percentileSample)
	if !p.hasError() || !other.hasError() || p.value == other.value {
		return 1
	}
	if p.value > other.value {
		return other.pValue(p)
	}
	between := p.value + float64(sort.Search(int(other.value-p.value)-1, func(i int) bool {
		return p.pooledShare(p.value+float64(i))+other.pooledShare(p.value+float64(i)) >= 2*p.level
	}))
	paired := p.shareUpTo(between).Minus(other.shareUpTo(between)).PValue()
	// With few delays that value lies far out in one tail, and it says more that the intervals do not meet.
	return min(paired, stats.StudentTail(p.errorsUnder(other), len(p.runs)-1))
}

// errorsUnder returns how many standard errors wide the two intervals can be before that of p meets the higher one.
func (p *percentileSample) errorsUnder(higher *percentileSample) (most float64) {
	for i, value := range p.values {
		excess := (p.shares[i] - p.level) / p.upTo.stdErr
		lack := (p.level - higher.pooledShare(value)) / higher.under.stdErr
		most = max(most, min(excess, lack))
	}
	return most
}

// pooledShare returns the share of all runs' delays up to the limit.
func (p *percentileSample) pooledShare(limit float64) float64 {
	if within := sort.SearchFloat64s(p.values, limit+1); within > 0 {
		return p.shares[within-1]
	}
	return 0
}
