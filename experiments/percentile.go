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

// This file has the intervals and tests of percentiles. Its comments use these definitions:
//
//	F(x)   the share of all runs' delays that are at most x
//	Q(q)   the smallest delay x with F(x) ≥ q, which is the percentile at the level q
//	se(x)  the standard error of F(x), from the spread between the runs
//	t      the 97.5% quantile of Student's t, with one degree of freedom fewer than there are runs
//
// Delays are whole slots, so Q jumps where a mean would move a little, and a t-test of Q is wrong.
// F(x), however, is a ratio of two totals, like most metrics. So every interval and test here is
// made for F, and then turned into a statement on Q. That is Woodruff's method (1952).
//
// The test of two schemes therefore tests their F. Where F(x) is almost exactly q, it can rightly
// find that one scheme has the larger F(x), although both have the same true Q(q).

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
	level float64 // q, such as 0.99
	value float64 // Q(q); NaN if there is no delay

	values, shares []float64 // each delay x that occurs, in rising order, and its F(x)
	// under is F(value − 1), and upTo is F(value). The true percentile is lower than value if the true
	// under reaches the level, and it is higher if the true upTo does not. So each side has its own error.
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
	// A few runs can agree by chance, for example if all lack a rare long delay, and se is then 0.
	// So se is taken to be at least √(q(1 − q) / n), the error of a share q of n independent delays.
	leastError := math.Sqrt(p.level * (1 - p.level) / total)
	shareUpTo := func(value float64) share {
		sample := p.shareUpTo(value)
		return share{sample, max(sample.Estimate().StdErr, leastError)}
	}
	p.under = shareUpTo(p.value - 1)
	p.upTo = shareUpTo(p.value)
	return p
}

// shareUpTo estimates F(limit), and keeps what each run adds to it, so that two schemes can be paired.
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

// at returns Q(level). For a level above 1, it returns the longest delay.
func (p *percentileSample) at(level float64) float64 {
	return p.values[min(sort.SearchFloat64s(p.shares, level), len(p.values)-1)]
}

func (p *percentileSample) hasError() bool { return !math.IsNaN(p.upTo.stdErr) }

// withInterval returns an estimate with an interval, which it widens if necessary to hold the mean.
// A percentile has no standard error of its own, so it gets (high − low) / 2t, which would give an interval that wide.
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

// estimate returns Q(q) with Woodruff's interval,
//
//	[Q(q − t·se(Q(q) − 1)), Q(q + t·se(Q(q)))]
//
// If F is off by at most t standard errors, the true percentile lies within it.
func (p *percentileSample) estimate() stats.Estimate {
	if !p.hasError() {
		return withoutInterval(p.value)
	}
	t := stats.StudentCritical(len(p.runs) - 1)
	low := p.at(p.level - float64(t*p.under.stdErr))
	high := p.at(p.level + float64(t*p.upTo.stdErr))
	return withInterval(p.value, low, high, t)
}

// minus returns the percentile of p less that of the baseline. Its interval holds every difference
// that the errors of the two schemes' F allow; mostAbove finds each of its ends.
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
	// Delays are whole slots, so percentiles that the test tells apart differ by at least 1.
	// Without this, the interval could hold 0 beside a verdict that names a winner.
	switch isSettled := p.pValue(other) <= rankingLevel; {
	case isSettled && difference > 0:
		low = max(low, 1)
	case isSettled:
		high = min(high, -1)
	}
	return withInterval(difference, low, high, t)
}

// mostAbove returns how far the true percentile of p can lie above that of other.
//
// An error in a scheme's F has the same effect as reading its Q at another level. So the result is
// the largest Q_p(a) − Q_other(b) over all levels a and b with
//
//	a ≤ q + t·se_p,   b ≥ q − t·se_other,   a − b ≤ t·se(F_p − F_other)
//
// The first two conditions bound the error of each scheme. The third bounds the error of their
// paired difference, which is smaller, since both schemes met the same PU activity.
func (p *percentileSample) mostAbove(other *percentileSample, t float64) float64 {
	highest := p.level + float64(t*p.upTo.stdErr)
	lowest := p.level - float64(t*other.under.stdErr)
	apart := float64(t * p.upTo.Minus(other.under.Sample).Estimate().StdErr)
	most := math.Inf(-1)
	level := 0.0 // Q_p(a) is the next value for any a just above this, which leaves b the most room
	for i, value := range p.values {
		if level >= highest {
			break
		}
		most = max(most, value-other.at(max(math.Nextafter(level, 1)-apart, lowest)))
		level = p.shares[i]
	}
	return most
}

// pValue tests whether two schemes have the same percentile. It is the smaller p-value of two tests.
//
// Let p have the lower percentile. For every x with Q_p ≤ x < Q_other, F_p(x) has reached q and F_other(x)
// has not. The first test is the paired t-test of F_p(x) − F_other(x) at one such x: the first at which the
// mean of the two shares reaches q, or else the last. Taking the x at which they differ most would find
// differences that are not there.
//
// With few delays, that x can lie far out in the tail of one scheme, and the test is then weak.
// The second test asks how far the two schemes' own intervals are from meeting; see errorsUnder.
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
	return min(paired, stats.StudentTail(p.errorsUnder(other), len(p.runs)-1))
}

// errorsUnder returns the largest t for which the interval of p lies wholly under that of higher. That is
//
//	max over x of min((F_p(x) − q) / se_p, (q − F_higher(x)) / se_higher)
//
// because a delay x separates the intervals if F_p(x) is t errors above q, and F_higher(x) is t errors below it.
func (p *percentileSample) errorsUnder(higher *percentileSample) (most float64) {
	for i, value := range p.values {
		excess := (p.shares[i] - p.level) / p.upTo.stdErr
		lack := (p.level - higher.pooledShare(value)) / higher.under.stdErr
		most = max(most, min(excess, lack))
	}
	return most
}

// pooledShare returns F(limit).
func (p *percentileSample) pooledShare(limit float64) float64 {
	if within := sort.SearchFloat64s(p.values, limit+1); within > 0 {
		return p.shares[within-1]
	}
	return 0
}
