package experiments

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"handoffsim/sim"
)

// DefaultMaxRuns is where a [Precision] gives up unless told otherwise.
const DefaultMaxRuns = 10_000

// Precision makes each point add runs, beyond the setting's Runs, until its 95%
// intervals are narrow enough. The zero value adds none.
type Precision struct {
	Share   float64  // the widest half-width that is accepted, as a share of the mean
	Metrics []Metric // the metrics that must all be so precise; throughput if empty
	MaxRuns int      // DefaultMaxRuns if 0
}

func (p Precision) resolve(settings []sim.Setting) (Precision, error) {
	if !(p.Share >= 0 && p.Share < 1) {
		return p, fmt.Errorf("precision: %v is not allowed; use a share above 0 and below 1", p.Share)
	}
	if len(p.Metrics) == 0 {
		p.Metrics = []Metric{Throughput}
	}
	mostRuns := 0
	for i := range settings {
		mostRuns = max(mostRuns, settings[i].Runs)
	}
	if p.MaxRuns == 0 {
		p.MaxRuns = max(DefaultMaxRuns, mostRuns)
	}
	if p.MaxRuns < mostRuns || p.MaxRuns > sim.MaxRuns {
		return p, fmt.Errorf("max-runs: %d is not allowed; use a whole number from runs, which is %d, to %d",
			p.MaxRuns, mostRuns, sim.MaxRuns)
	}
	return p, nil
}

// mostRuns returns where a setting gives up on the precision. A split recording has only one run for each part.
func (p Precision) mostRuns(s *sim.Setting) int {
	return min(p.MaxRuns, cmp.Or(s.Trace.Parts(), p.MaxRuns))
}

// nextLook returns the number of runs at which the precision is checked next. Those numbers are fixed,
// so that the outcome does not depend on which runs happen to finish first.
func nextLook(runs int) int { return runs + max(runs/4, 4) }

// shortfall describes how a series misses the precision, or is empty if it does not.
func (p Precision) shortfall(s *series) string {
	if p.Share == 0 {
		return ""
	}
	for _, m := range p.Metrics {
		e := s.sample(m).estimate()
		reached := relativeHalfWidth(e)
		switch {
		case e.Mean == 0 || math.IsNaN(e.Mean) || reached <= p.Share:
		case math.IsNaN(reached):
			return m.String() + " has no interval yet"
		default:
			return fmt.Sprintf("%s is known to %s, not to the %s asked for", m, percent(reached), percent(p.Share))
		}
	}
	return ""
}

// soundStart is the fewest runs from which a precision seldom stops early by luck.
const soundStart = 10

// caveats says why the intervals at which a point has stopped may be too narrow.
func (p Precision) caveats(point *Point) (warnings []string) {
	if p.Share == 0 {
		return nil
	}
	if s := &point.Setting; s.Runs < soundStart && s.Runs != s.Trace.Parts() {
		warnings = append(warnings, fmt.Sprintf("a precision that starts from under %d runs can stop early by luck, "+
			"so its intervals cover less often than 95%%; give --runs %d or more", soundStart, min(soundStart, cmp.Or(s.Trace.Parts(), soundStart))))
	}
	var constant []string
	for _, m := range p.Metrics {
		// Delays are whole slots, so a percentile can rightly have an interval of no width.
		e, isPercentile := point.Estimate(m), m.definition().percent > 0
		if point.measuredBy(m) != noPairs && (math.IsNaN(e.Mean) || e.HalfWidth() == 0 && !isPercentile) {
			constant = append(constant, m.String())
		}
	}
	if len(constant) > 0 {
		warnings = append(warnings, "the precision says nothing of "+strings.Join(constant, " or ")+
			": all runs agree, as they do while an event has not yet occurred; try more --runs or --slots")
	}
	return warnings
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 3, 64) + "%" }
