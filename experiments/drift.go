package experiments

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"handoffsim/stats"
)

// Throughput drifts if its change between the halves of the runs is both this unlikely by chance, and this large a share of it.
const (
	driftChance = 0.001
	driftShare  = 0.05
)

// drift compares throughput in the two halves of the runs, and returns a warning if they
// differ. There is no warning with over-time, whose user expects a change and can see it.
func drift(s *series) string {
	if s.setting.OverTime > 1 {
		return ""
	}
	pairs := int64(s.setting.Pairs)
	firstSlots := s.setting.Slots / 2
	secondSlots := s.setting.Slots - firstSlots
	first := s.ratio(func(o *observation) (float64, float64) { return per(o.firstHalf.transmitting, firstSlots*pairs) })
	second := s.ratio(func(o *observation) (float64, float64) { return per(o.secondHalf.transmitting, secondSlots*pairs) })
	before, after := first.Estimate().Mean, second.Estimate().Mean
	change := second.Minus(first).Estimate()

	// The throughput of a short run changes in steps of one frame, and a few runs can agree by accident.
	// So a change must exceed one such step, and its error is at least one step divided by the runs.
	frame := float64(s.setting.FrameSlots) / float64(firstSlots*pairs)
	large := math.Abs(change.Mean) > max(driftShare*max(before, after), frame)
	if math.IsNaN(change.StdErr) || !large {
		return ""
	}
	stdErr := max(change.StdErr, frame/float64(len(s.runs)))
	// Collapses at random times are too skewed for the t-test, but not for a test of ranks.
	byT := stats.StudentTail(change.Mean/stdErr, len(s.runs)-1)
	if min(byT, signedRankTest(s, firstSlots, secondSlots)) > driftChance {
		return ""
	}
	return fmt.Sprintf("no steady state: throughput is %.3g in the first half of each run and %.3g in the second, "+
		"so the means depend on --slots; %s", before, after, driftAdvice(s, after < before))
}

func driftAdvice(s *series, falls bool) string {
	const pileUp = "waiting pairs may pile up and jam each other; " +
		"try a lower --rts-prob or --su-arrival, or a longer --warmup"
	switch {
	case s.setting.Trace.Recording != nil && !falls && s.setting.Scheme.Traits().CanLearn:
		return "the scheme may still be learning, or the recording may change over time; look at both with --over-time"
	case s.setting.Trace.Recording != nil:
		return "the recording may change over time; look at it with trace inspect --plot"
	case falls && s.network.Pairs > 1:
		return cmp.Or(deadlock(s), pileUp)
	}
	return "try a longer --warmup or more --slots"
}

// signedRankTest returns the p-value of Wilcoxon's signed-rank test of each run's change in throughput,
// by the normal approximation. It is the chance that the changes lean so far one way if there is no drift.
func signedRankTest(s *series, firstSlots, secondSlots int64) float64 {
	var changes []float64
	for i := range s.runs {
		first := float64(s.runs[i].firstHalf.transmitting) / float64(firstSlots)
		second := float64(s.runs[i].secondHalf.transmitting) / float64(secondSlots)
		if second != first {
			changes = append(changes, second-first)
		}
	}
	slices.SortStableFunc(changes, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	var lean, variance float64
	for i, change := range changes {
		rank := float64(i + 1)
		lean += math.Copysign(rank, change)
		variance += rank * rank
	}
	return math.Erfc(math.Abs(lean) / math.Sqrt(2*variance))
}
