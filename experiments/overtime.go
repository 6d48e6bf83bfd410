package experiments

import (
	"slices"

	"handoffsim/sim"
	"handoffsim/stats"
)

// A Segment is the estimates of one point in the measured slots [From, To), counted from 0.
// A metric that is no ratio has no value in it.
type Segment struct {
	From, To int64

	estimates, differences [metricCount]stats.Estimate
	regret                 stats.Estimate
}

// Estimate returns the value of a metric in the segment.
func (s *Segment) Estimate(m Metric) stats.Estimate { return estimateOf(&s.estimates, m) }

// Difference returns the value of a metric minus that of the first scheme of a
// comparison, paired run for run. For the first scheme itself it has no value.
func (s *Segment) Difference(m Metric) stats.Estimate { return estimateOf(&s.differences, m) }

func estimateOf(estimates *[metricCount]stats.Estimate, m Metric) stats.Estimate {
	if m.isOwn() {
		return noEstimate
	}
	return estimates[m]
}

// Regret returns the slots that the first scheme of a comparison delivers, less those
// that this one does, over all pairs and from the first measured slot to the segment's
// end. For the first scheme itself it has no value.
func (s *Segment) Regret() stats.Estimate { return s.regret }

// segmentCounts is what one run did in one segment.
type segmentCounts struct {
	sim.Counts
	delivered      int64 // slots of frames that got through
	deliveredSoFar int64 // in this segment and those before it
}

// observeSegments shares out a run's delivered slots among its segments. A frame counts in the segment
// in which it ends. If that segment sent fewer clean slots, the rest counts in the segments before it.
// So no segment delivers more than it sends, and together they deliver what the run does.
func observeSegments(counts []sim.Counts, s *sim.Setting) []segmentCounts {
	segments := make([]segmentCounts, len(counts))
	var unplaced int64
	place := func(segment *segmentCounts) {
		placed := min(unplaced, segment.Transmitting-segment.delivered)
		segment.delivered += placed
		unplaced -= placed
	}
	for i, c := range slices.Backward(counts) {
		segments[i].Counts = c
		unplaced += c.Frames * int64(s.FrameSlots)
		place(&segments[i])
	}
	// Slots that are still unplaced were sent in the warm-up. They count in the first segments that have room.
	var soFar int64
	for i := range segments {
		place(&segments[i])
		soFar += segments[i].delivered
		segments[i].deliveredSoFar = soFar
	}
	return segments
}

// overTime estimates each segment of a series. baseline is the first scheme's series, or nil.
func (s *series) overTime(baseline *series) []Segment {
	if s.setting.OverTime <= 1 {
		return nil
	}
	segments := make([]Segment, s.setting.OverTime)
	for i := range segments {
		segment := &segments[i]
		segment.From, segment.To = s.setting.Segment(i)
		segment.regret = noEstimate
		if baseline != nil {
			segment.regret = baseline.deliveredBy(i).Minus(s.deliveredBy(i)).Estimate()
		}
		for m := range metricCount {
			segment.estimates[m] = noEstimate
			segment.differences[m] = noEstimate
			if !m.IsRatio() {
				continue
			}
			sample := s.sampleIn(i, m)
			segment.estimates[m] = sample.Estimate()
			if baseline != nil {
				segment.differences[m] = sample.Minus(baseline.sampleIn(i, m)).Estimate()
			}
		}
	}
	return segments
}

func (s *series) sampleIn(segment int, m Metric) stats.Sample {
	from, to := s.setting.Segment(segment)
	return s.ratio(func(o *observation) (float64, float64) {
		counts := &o.segments[segment]
		return definitions[m].ratio(&counts.Counts, extentOf(s.setting, to-from, counts.delivered))
	})
}

// deliveredBy estimates the slots that a run has delivered by the end of a segment.
func (s *series) deliveredBy(segment int) stats.Sample {
	return s.ratio(func(o *observation) (float64, float64) { return per(o.segments[segment].deliveredSoFar, 1) })
}
