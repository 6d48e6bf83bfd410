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
	point                  *Point // whose segment it is
	index                  int    // among the point's segments
}

// Estimate returns the value of a metric in the segment.
func (s *Segment) Estimate(m Metric) stats.Estimate {
	if part, m := s.partWith(m); part != nil {
		return part.estimates[m]
	}
	return noEstimate
}

// Difference returns the value of a metric minus that of the first scheme of a
// comparison, paired run for run. For the first scheme itself it has no value.
func (s *Segment) Difference(m Metric) stats.Estimate {
	if part, m := s.partWith(m); part != nil {
		return part.differences[m]
	}
	return noEstimate
}

// partWith returns the segment that has a metric, and the metric's name there. It returns nil if none has it.
func (s *Segment) partWith(m Metric) (*Segment, Metric) {
	if m < metricCount {
		return s, m
	}
	if part, whole := s.point.partWith(m); part != noPairs && !m.isOwn() {
		return &part.OverTime[s.index], whole
	}
	return nil, m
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

// overTime estimates each segment of a series, for its point. baseline is the first scheme's series, or nil.
func (s *series) overTime(point *Point, baseline *series) []Segment {
	if s.setting.OverTime <= 1 {
		return nil
	}
	segments := make([]Segment, s.setting.OverTime)
	for i := range segments {
		segment := &segments[i]
		segment.From, segment.To = s.setting.Segment(i)
		segment.point = point
		segment.index = i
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
	share := func(of *series, run int) (float64, float64) {
		counts := &of.runs[run].segments[segment]
		return definitions[m].ratio(&counts.Counts, extentOf(of.setting, to-from, counts.delivered))
	}
	if !s.weighsByLoad(m) {
		return s.ratioByIndex(func(run int) (float64, float64) { return share(s, run) })
	}
	return s.ratioByIndex(func(run int) (float64, float64) {
		return s.weighedByLoad(func(part *series) (float64, float64) { return share(part, run) })
	})
}

// deliveredBy estimates the slots that a run has delivered by the end of a segment.
func (s *series) deliveredBy(segment int) stats.Sample {
	return s.ratio(func(o *observation) (float64, float64) { return per(o.segments[segment].deliveredSoFar, 1) })
}
