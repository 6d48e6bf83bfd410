package experiments

import (
	"cmp"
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

	tuned []series // the runs of each point, which are kept only if the study varies nothing but options of schemes
}

// DifferenceOf returns the difference of the point at an index of Points from the
// first scheme, or nil if the point is of the first scheme or of no comparison.
func (r *Results) DifferenceOf(point int) *Difference {
	schemes := len(r.Schemes)
	if schemes == 0 || point%schemes == 0 {
		return nil
	}
	return &r.Differences[point-point/schemes-1]
}

// HasSegments reports whether any point has estimates over time.
func (r *Results) HasSegments() bool {
	for i := range r.Points {
		if len(r.Points[i].OverTime) > 0 {
			return true
		}
	}
	return false
}

// A Point is one setting with its estimates.
type Point struct {
	Setting   sim.Setting
	Runs      int
	Warnings  []string    // reasons to distrust the numbers
	Notes     []string    // other things to know when reading them
	Remarks   []Remark    // those of the Notes that are about the model, with the metrics that they concern
	OverTime  []Segment   // none unless the setting's OverTime is above 1
	PerRun    []RunValues // none unless the study asks for them
	estimates [metricCount]stats.Estimate
	own       map[Metric]ownEstimate
	models    [metricCount]float64
	standings [metricCount]standing // among the schemes compared at this point
	silent    bool                  // nothing gets through
	starves   bool                  // some pairs hold their packets for much of the run, and never finish them
	repeat    bool                  // see IsRepeat

	parts []*Point // one for each group that has pairs
	// These two are set only in a part.
	group      string
	difference *Difference // from the same part of the first scheme

	modelWarning   string // see ModelWarning
	goodputWarning string // see GoodputWarning
}

// Estimate returns the simulated value of a metric.
func (p *Point) Estimate(m Metric) stats.Estimate {
	if m.isOwn() {
		return p.ownEstimate(m).value
	}
	p, m = p.partWith(m)
	return p.estimates[m]
}

// Model returns the analytic model's value of a metric, or NaN if it has none. It has none for a group.
func (p *Point) Model(m Metric) float64 {
	if m >= metricCount {
		return math.NaN()
	}
	return p.models[m]
}

// ModelDifference returns (simulated − model) / model, or NaN if there is none.
func (p *Point) ModelDifference(m Metric) float64 {
	if p.Model(m) == 0 {
		return math.NaN()
	}
	return (p.Estimate(m).Mean - p.Model(m)) / p.Model(m)
}

// RunValues are the metrics of one run.
type RunValues struct {
	Run int // from 0

	series *series
	index  int // into its runs
}

// Value returns the run's own value of a metric. A point's estimate of a ratio divides the totals
// of all runs, so it is not the mean of these values.
func (r RunValues) Value(m Metric) float64 {
	part, m := r.series.partWith(m)
	if part == nil {
		return math.NaN()
	}
	numerator, denominator := part.runs[r.index].share(m)
	if denominator == 0 {
		return math.NaN()
	}
	return numerator / denominator
}

// A Difference is one scheme minus another, paired run for run.
type Difference struct {
	Point, Baseline *Point

	estimates [metricCount]stats.Estimate
	tied      [metricCount]bool // the ranking cannot tell the two apart
}

// Estimate returns the difference in a metric.
func (d *Difference) Estimate(m Metric) stats.Estimate {
	if m.isOwn() {
		return d.Point.ownEstimate(m).difference
	}
	part, m := d.Point.partWith(m)
	if part == noPairs {
		return noEstimate
	}
	return cmp.Or(part.difference, d).estimates[m]
}

// Verdict says in words which scheme is better in a metric, or that the runs cannot
// tell. It agrees with the [Ranking]. A scheme that delivers nothing is never better,
// and one that starves pairs is not better in a delay than one that serves them all.
func (d *Difference) Verdict(m Metric) string {
	e, better := d.Estimate(m), m.definition().better
	higher, lower := d.Point, d.Baseline
	if e.Mean < 0 {
		higher, lower = lower, higher
	}
	winner, loser := higher, lower
	if better == lessIsBetter {
		winner, loser = lower, higher
	}
	part, whole := d.Point.partWith(m)
	isOpen := !m.isOwn() && cmp.Or(part.difference, d).tied[whole] || !(e.Low > 0 || e.High < 0)
	switch {
	case math.IsNaN(e.Mean):
		return "no value to compare"
	case e.Mean == 0 && e.StdErr == 0:
		return "identical"
	case winner.IsSetBack(m):
		return winner.Setting.Scheme.Title() + " starves pairs"
	case loser.IsSetBack(m) && isOpen:
		return loser.Setting.Scheme.Title() + " starves pairs"
	case isOpen:
		return "the runs cannot tell"
	case better == neither:
		return higher.Setting.Scheme.Title() + " is higher"
	case winner.IsSilentIn(m):
		return winner.Setting.Scheme.Title() + " delivers nothing"
	}
	return winner.Setting.Scheme.Title() + " is better"
}
