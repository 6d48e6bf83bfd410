package experiments

import (
	"math"
	"slices"
	"strings"

	"handoffsim/stats"
)

// This file has the metrics that schemes report of their own, as own.NAME.

const ownPrefix = "own."

func ownMetric(name string) Metric {
	return namedMetric(&definition{name: ownPrefix + name, unit: "per run", help: "the scheme's own number, averaged over the runs"})
}

func (m Metric) isOwn() bool { return m >= metricCount && m.definition().group == "" }

// observeOwn returns the numbers that a scheme reported in one run. It leaves out any that is not finite.
func observeOwn(reported map[string]float64) map[Metric]float64 {
	if len(reported) == 0 {
		return nil
	}
	own := map[Metric]float64{}
	for name, value := range reported {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			own[ownMetric(name)] = value
		}
	}
	return own
}

// An ownEstimate is a point's value of an own metric, and its difference from the first scheme's value.
type ownEstimate struct{ value, difference stats.Estimate }

var noEstimate = stats.Estimate{Mean: math.NaN(), StdErr: math.NaN(), Low: math.NaN(), High: math.NaN()}

// estimateOwn estimates every own metric that some run reported. baseline is the first scheme's series, or nil.
func (s *series) estimateOwn(baseline *series) (own map[Metric]ownEstimate) {
	for i := range s.runs {
		for m := range s.runs[i].own {
			if _, done := own[m]; done {
				continue
			}
			e := ownEstimate{s.sample(m).estimate(), noEstimate}
			if baseline != nil {
				e.difference = s.sample(m).minus(baseline.sample(m))
			}
			if own == nil {
				own = map[Metric]ownEstimate{}
			}
			own[m] = e
		}
	}
	return own
}

func (p *Point) ownEstimate(m Metric) ownEstimate {
	if e, reported := p.own[m]; reported {
		return e
	}
	return ownEstimate{noEstimate, noEstimate}
}

// OwnMetrics returns the metrics that the schemes report, in the order of their names.
func (r *Results) OwnMetrics() (metrics []Metric) {
	for i := range r.Points {
		for m := range r.Points[i].own {
			if !slices.Contains(metrics, m) {
				metrics = append(metrics, m)
			}
		}
	}
	slices.SortFunc(metrics, func(a, b Metric) int { return strings.Compare(a.String(), b.String()) })
	return metrics
}
