package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func (t *Table) fillPoint(p *experiments.Point, metrics []experiments.Metric) {
	t.Columns = []Column{
		{"metric", false}, {"mean", true}, {"95% interval", true}, {"model", true}, {"difference", true},
	}
	for _, m := range metrics {
		e := p.Estimate(m)
		digits := decimals(e)
		t.Rows = append(t.Rows, []string{
			m.String(), fixed(e.Mean, digits), interval(e, digits),
			fixed(p.Model(m), digits), signedPercent(p.ModelDifference(m)),
		})
	}
}

func (t *Table) fillSweep(results *experiments.Results, metrics []experiments.Metric) {
	keys := t.addKeyColumns(results)
	modelled := make([]bool, len(metrics))
	for i, m := range metrics {
		t.Columns = append(t.Columns, Column{m.String(), true})
		for j := range results.Points {
			modelled[i] = modelled[i] || !math.IsNaN(results.Points[j].Model(m))
		}
		if modelled[i] {
			t.Columns = append(t.Columns, Column{"model", true})
		}
	}
	for j := range results.Points {
		p := &results.Points[j]
		if p.IsRepeat() {
			continue
		}
		row := keys(p)
		t.dashUnusedOptions(row, p)
		for i, m := range metrics {
			row = append(row, plusMinus(p.Estimate(m)))
			if modelled[i] {
				row = append(row, fixed(p.Model(m), decimals(p.Estimate(m))))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	t.Notes = append(t.Notes, intervalNote)
}

// fillComparison gives a row to each metric and scheme. Each group is the schemes of one point of the grid.
func (t *Table) fillComparison(
	results *experiments.Results, metrics []experiments.Metric, groups [][]*experiments.Point,
) {
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, Column{"metric", false}, Column{"scheme", false}, Column{"mean", true},
		Column{"minus " + baseline(results), true}, Column{"verdict", false})
	differences := map[*experiments.Point]*experiments.Difference{}
	for i := range results.Points {
		differences[&results.Points[i]] = results.DifferenceOf(i)
	}
	for _, group := range groups {
		for _, m := range metrics {
			for _, p := range group {
				var difference, verdict string
				if d := differences[p]; d != nil {
					difference = signed(d.Estimate(m))
					verdict = d.Verdict(m)
				}
				row := append(keys(p), m.String(), schemeLabel(&p.Setting), plusMinus(p.Estimate(m)))
				t.Rows = append(t.Rows, append(row, difference, verdict))
			}
		}
	}
	t.Notes = append(t.Notes, intervalNote+" Differences are paired run for run.")
	if len(results.Schemes) > 2 {
		t.Notes = append(t.Notes,
			"A verdict allows for the number of schemes, so it needs more than an interval that misses 0.")
	}
}

func inGivenOrder(results *experiments.Results) [][]*experiments.Point {
	points := make([]*experiments.Point, len(results.Points))
	for i := range points {
		points[i] = &results.Points[i]
	}
	return slices.Collect(slices.Chunk(points, len(results.Schemes)))
}

// dashUnusedOptions takes out of a point's key cells the values of options that its scheme lacks.
func (t *Table) dashUnusedOptions(keys []string, p *experiments.Point) {
	for i := range keys {
		if !Concerns(t.Columns[i].Title, p) {
			keys[i] = missing
		}
	}
}

// Concerns reports whether a varied parameter has any effect on a point. It has none if it is an option that the point's scheme lacks.
func Concerns(param string, p *experiments.Point) bool {
	option, isOption := strings.CutPrefix(param, sim.OptionPrefix)
	return !isOption || slices.ContainsFunc(p.Setting.Scheme.Options, func(o mac.Option) bool { return o.Name == option })
}

// addKeyColumns adds the columns that tell points apart, and returns what fills them.
func (t *Table) addKeyColumns(results *experiments.Results) func(*experiments.Point) []string {
	params := variedParams(results)
	for _, p := range params {
		t.Columns = append(t.Columns, Column{p.Name, p.Numeric()})
	}
	showRuns := !slices.Contains(results.Varied, "runs") && !sameRuns(results)
	if showRuns {
		t.Columns = append(t.Columns, Column{"runs", true})
	}
	return func(point *experiments.Point) (cells []string) {
		for _, p := range params {
			cells = append(cells, valueLabel(p, &point.Setting))
		}
		if showRuns {
			cells = append(cells, strconv.Itoa(point.Runs))
		}
		return cells
	}
}

func variedParams(results *experiments.Results) []sim.Param {
	params := make([]sim.Param, len(results.Varied))
	for i, name := range results.Varied {
		params[i], _ = sim.LookupParam(name)
	}
	return params
}

func sameRuns(results *experiments.Results) bool {
	for i := range results.Points {
		if results.Points[i].Runs != results.Points[0].Runs {
			return false
		}
	}
	return true
}

const intervalNote = "Each value is a mean ± the half-width of its 95% interval."
