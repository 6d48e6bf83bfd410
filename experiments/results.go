package experiments

import (
	"math"

	"handoffsim/sim"
	"handoffsim/stats"
)

// Results are the estimates of a study. NaN stands for a value that does not exist.
type Results struct {
	Varied  []string // the parameters of the study's axes
	Schemes []string // those compared, if any
	Points  []Point  // in the order of the plan's Settings
	// Differences holds, for each point of the grid, each scheme after the
	// first minus the first.
	Differences []Difference
}

// A Point is one setting with its estimates.
type Point struct {
	Setting  sim.Setting
	Runs     int
	Warnings []string // reasons to distrust the numbers
	Notes    []string // other things to know when reading them

	estimates [metricCount]stats.Estimate
	models    [metricCount]float64
}

// Estimate returns the simulated value of a metric.
func (p *Point) Estimate(m Metric) stats.Estimate { return p.estimates[m] }

// Model returns the analytic model's value of a metric, or NaN if it has none.
func (p *Point) Model(m Metric) float64 { return p.models[m] }

// ModelDifference returns (simulated − model) / model, or NaN if there is none.
func (p *Point) ModelDifference(m Metric) float64 {
	if p.models[m] == 0 {
		return math.NaN()
	}
	return (p.estimates[m].Mean - p.models[m]) / p.models[m]
}

// A Difference is one scheme minus another, paired run for run.
type Difference struct {
	Point, Baseline *Point

	estimates [metricCount]stats.Estimate
}

// Estimate returns the difference in a metric.
func (d *Difference) Estimate(m Metric) stats.Estimate { return d.estimates[m] }

// Verdict says in words which scheme is better in a metric, going by the 95%
// interval, or that the runs cannot tell.
func (d *Difference) Verdict(m Metric) string {
	e, better := d.estimates[m], definitions[m].better
	higher, lower := d.Point.Setting.Scheme.Name, d.Baseline.Setting.Scheme.Name
	if e.Mean < 0 {
		higher, lower = lower, higher
	}
	switch {
	case math.IsNaN(e.Mean):
		return "no value to compare"
	case e.Mean == 0 && e.StdErr == 0:
		return "identical"
	case !(e.Low > 0 || e.High < 0):
		return "the runs cannot tell"
	case better == moreIsBetter:
		return higher + " is better"
	case better == lessIsBetter:
		return lower + " is better"
	}
	return higher + " is higher"
}
