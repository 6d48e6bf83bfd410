package experiments

import (
	"slices"

	"handoffsim/sim"
	"handoffsim/stats"
)

// A series gathers the runs of one setting. Runs may arrive in any order: each
// has its own place, and pooled histograms are sums of integers.
type series struct {
	setting *sim.Setting
	runs    []observation
	pooled  [delayCount]stats.Histogram
	parts   []series // one for each group that has pairs

	// A part's setting describes the pairs of its group as if they were all. These say where they belong.
	network *sim.Setting // for a series that is no part, its own setting
	group   string       // empty for a series that is no part
	place   int          // of the group in the network's AllGroups
}

// An observation is what the estimates need of one run.
type observation struct {
	present                  bool
	run                      int
	own                      map[Metric]float64
	numerators, denominators [metricCount]float64
	firstHalf, secondHalf    half
	holding                  holding
	delays                   [delayCount]packedDelays
	segments                 []segmentCounts // none without over-time
}

// A half is what was sent in one half of a run.
type half struct{ transmitting, frames int64 }

func delaysOf(r *sim.Result) [delayCount]*stats.Histogram {
	return [...]*stats.Histogram{handoffDelays: &r.HandoffDelays, packetDelays: &r.PacketDelays}
}

func observe(r *sim.Result, s *sim.Setting, run int) observation {
	o := observation{
		present:    true,
		run:        run,
		own:        observeOwn(r.Own),
		firstHalf:  half{r.EarlyTransmitting, r.EarlyFrames},
		secondHalf: half{r.Transmitting - r.EarlyTransmitting, r.Frames - r.EarlyFrames},
		holding:    holdingOf(r, s),
		segments:   observeSegments(r.Segments, s),
	}
	for i, delays := range delaysOf(r) {
		o.delays[i] = pack(delays)
	}
	whole := extentOf(s, s.Slots, deliveredSlots(&r.Counts, s))
	for m := range definitions {
		switch d := &definitions[m]; {
		case d.ratio != nil:
			o.numerators[m], o.denominators[m] = d.ratio(&r.Counts, whole)
		case d.ofRun != nil:
			o.numerators[m], o.denominators[m] = d.ofRun(r, s)
		default:
			o.numerators[m] = delaysOf(r)[d.delay].Percentile(d.percent)
			o.denominators[m] = 1
		}
	}
	return o
}

// share returns what the run adds to the two totals of a metric.
func (o *observation) share(m Metric) (numerator, denominator float64) {
	if !m.isOwn() {
		return o.numerators[m], o.denominators[m]
	}
	if value, reported := o.own[m]; reported {
		return value, 1
	}
	return 0, 0
}

// record observes a run, for which the series and its parts must have room.
func (s *series) record(r *sim.Result, run int) {
	for i := range s.parts {
		s.parts[i].record(&r.Groups[s.parts[i].place], run)
	}
	o := &s.runs[run]
	*o = observe(r, s.setting, run)
	if s.weighsByLoad(Dropped) {
		o.numerators[Dropped], o.denominators[Dropped] = s.weighedByLoad(func(part *series) (float64, float64) {
			return part.runs[run].share(Dropped)
		})
	}
}

func (s *series) pool(r *sim.Result) {
	for i := range s.parts {
		s.parts[i].pool(&r.Groups[s.parts[i].place])
	}
	for i, delays := range delaysOf(r) {
		s.pooled[i].Merge(delays)
	}
}

// makeRoom adds places for so many runs.
func (s *series) makeRoom(runs int) {
	for _, each := range s.withParts() {
		each.runs = append(each.runs, make([]observation, runs)...)
	}
}

func (s *series) dropAbsent() {
	for _, each := range s.withParts() {
		each.runs = slices.DeleteFunc(each.runs, func(o observation) bool { return !o.present })
	}
}

// A sample is what a series says of one metric. The baseline of its methods is that metric of another scheme.
type sample interface {
	estimate() stats.Estimate
	// minus returns the difference from the baseline, paired run for run.
	minus(baseline sample) stats.Estimate
	// pValue tests whether that difference is truly 0.
	pValue(baseline sample) float64
}

// A ratioSample is the sample of every metric but the percentiles.
type ratioSample struct{ stats.Sample }

func (r ratioSample) estimate() stats.Estimate { return r.Estimate() }

func (r ratioSample) minus(baseline sample) stats.Estimate {
	return r.Minus(baseline.(ratioSample).Sample).Estimate()
}

func (r ratioSample) pValue(baseline sample) float64 {
	return r.Minus(baseline.(ratioSample).Sample).PValue()
}

func (s *series) sample(m Metric) sample {
	if group, _ := m.Group(); group != "" {
		if part, whole := s.partWith(m); part != nil {
			return part.sample(whole)
		}
		return ratioSample{s.ratio(func(*observation) (float64, float64) { return 0, 0 })}
	}
	if d := m.definition(); d.percent > 0 {
		return s.percentile(d.delay, d.percent)
	}
	return ratioSample{s.ratio(func(o *observation) (float64, float64) { return o.share(m) })}
}

// ratio estimates one total over another, given what each run adds to them.
func (s *series) ratio(of func(*observation) (numerator, denominator float64)) stats.Sample {
	return s.ratioByIndex(func(run int) (float64, float64) { return of(&s.runs[run]) })
}

// ratioByIndex is ratio for a function that takes an index into the runs.
func (s *series) ratioByIndex(of func(run int) (numerator, denominator float64)) stats.Sample {
	numerators := make([]float64, len(s.runs))
	denominators := make([]float64, len(s.runs))
	for i := range s.runs {
		numerators[i], denominators[i] = of(i)
	}
	return stats.Ratio(numerators, denominators)
}
