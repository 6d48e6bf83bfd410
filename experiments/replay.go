package experiments

import (
	"fmt"
	"strings"

	"handoffsim/sim"
)

// This file has the warnings on what runs on a recording can and cannot show.

// replayCaveat warns if the runs are no independent samples of the band.
func (p *Point) replayCaveat() string {
	s := &p.Setting
	t := &s.Trace
	const caveat = ": the interval describes this recording, not the band; " +
		"give --trace-split 10, so that each of ten runs replays its own part of the recording"
	switch {
	case !t.IsFixed():
		return ""
	case t.Split > 0:
		return t.Warning
	case p.Runs > 1:
		return "all runs replay one recording" + caveat
	case t.Start == nil || max(*t.Start, int64(t.Options.FitSlots))+s.Warmup+s.Slots > int64(t.Recording.Slots):
		return "the replay can wrap around" + caveat
	}
	return ""
}

// relatedParts warns if the parts of a split recording are so short that one part tells of the next.
//
// Ten parts are too few to measure their own correlation, so it is measured between quarters of a part. On
// Markov channels, quarters that correlate by 0.5 go with whole parts that correlate by about 0.15.
func relatedParts(t *sim.Trace) string {
	const blocksInPart, mostPersistence = 4, 0.5
	part := t.PartSlots()
	block := max(part/blocksInPart, 1)
	if t.Recording.Persistence(t.Options.FitSlots, block, t.Split*part/block) <= mostPersistence {
		return ""
	}
	return fmt.Sprintf("some channels change little within a part of %d slots, so neighbouring parts are related "+
		"and the intervals may be too narrow; use a lower --trace-split, or a longer recording", part)
}

// warnOfHindsight names the schemes of a comparison whose knowledge of a recording comes from the slots that test them.
func warnOfHindsight(points []Point) {
	isTold := func(s *sim.Setting) bool {
		return s.Trace.Recording != nil && s.Trace.Options.FitSlots == 0 && !s.Scheme.IgnoresPUStatistics
	}
	warnOfSchemes(points, isTold, "the statistics that are told to %s are fitted to the very slots of the test, "+
		"which can flatter a scheme that uses them; give --trace-fit N to fit them to the first N slots, and replay only the rest")
}

// warnOfMemorising names the schemes of a comparison that can learn, if a run measures slots that it has played before.
func warnOfMemorising(points []Point) {
	canMemorise := func(s *sim.Setting) bool {
		return s.Trace.IsFixed() && s.Warmup+s.Slots > int64(s.Trace.PartSlots()) && s.Scheme.Traits().CanLearn
	}
	warnOfSchemes(points, canMemorise, "a run measures slots of the recording that it has already played, so %s may have "+
		"learnt them by heart; give --trace-split 10, or keep --warmup and --slots together within the replayed slots")
}

// warnOfSchemes gives a warning to the points that it concerns. The names of their schemes replace the format's %s.
func warnOfSchemes(points []Point, concerns func(*sim.Setting) bool, format string) {
	var concerned []*Point
	var names []string
	for i := range points {
		if p := &points[i]; concerns(&p.Setting) {
			concerned = append(concerned, p)
			names = append(names, p.Setting.Scheme.Title())
		}
	}
	for _, p := range concerned {
		p.Warnings = append(p.Warnings, fmt.Sprintf(format, strings.Join(names, ", ")))
	}
}
