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
		t.startBlock()
		t.addRow([]cell{
			{text: m.String()}, numberCell(e, decimals(e), meanAlone), numberCell(e, decimals(e), interval),
			modelCell(p, m), {text: signedPercent(p.ModelDifference(m))},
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
			row = append(row, estimateCell(p.Estimate(m)))
			if modelled[i] {
				row = append(row, modelCell(p, m))
			}
		}
		t.addRow(row)
	}
	t.Notes = append(t.Notes, intervalNote(t))
}

// fillComparison gives a row to each metric and scheme. Each group is the schemes of one point of the grid.
func (t *Table) fillComparison(
	results *experiments.Results, metrics []experiments.Metric, groups [][]*experiments.Point,
) {
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, Column{"metric", false}, Column{"scheme", false}, Column{"mean", true},
		Column{"minus " + baseline(results), true}, Column{"verdict", false})
	t.stacksMetrics = true
	differences := map[*experiments.Point]*experiments.Difference{}
	for i := range results.Points {
		differences[&results.Points[i]] = results.DifferenceOf(i)
	}
	for _, group := range groups {
		for _, m := range metrics {
			t.startBlock()
			for _, p := range group {
				var difference, verdict cell
				if d := differences[p]; d != nil {
					e := d.Estimate(m)
					difference = numberCell(e, decimals(e), signed)
					verdict.text = d.Verdict(m)
				}
				row := append(keys(p), textCells(m.String(), schemeLabel(&p.Setting))...)
				t.addRow(append(row, estimateCell(p.Estimate(m)), difference, verdict))
			}
		}
	}
	t.Notes = append(t.Notes, intervalNote(t)+" Differences are paired run for run.")
	if len(results.Schemes) > 2 {
		t.Notes = append(t.Notes,
			"Verdicts are corrected for the number of schemes, so an interval that excludes 0 may not be enough for one.")
	}
}

func inGivenOrder(results *experiments.Results) [][]*experiments.Point {
	points := make([]*experiments.Point, len(results.Points))
	for i := range points {
		points[i] = &results.Points[i]
	}
	return slices.Collect(slices.Chunk(points, len(results.Schemes)))
}

// dashUnusedOptions puts a dash in place of the value of each varied option that the point's scheme lacks.
func (t *Table) dashUnusedOptions(keys []cell, p *experiments.Point) {
	for i := range keys {
		if !Concerns(t.Columns[i].Title, p) {
			keys[i].text = missing
		}
	}
}

// Concerns reports whether a varied parameter has any effect on a point. It has none if it is an option that the point's scheme lacks.
func Concerns(param string, p *experiments.Point) bool {
	option, isOption := strings.CutPrefix(param, sim.OptionPrefix)
	return !isOption || slices.ContainsFunc(p.Setting.Scheme.Options, func(o mac.Option) bool { return o.Name == option })
}

// addKeyColumns adds the columns that tell points apart, and returns the function that gives a point's cells in them.
func (t *Table) addKeyColumns(results *experiments.Results) func(*experiments.Point) []cell {
	params := variedParams(results)
	for _, p := range params {
		t.Columns = append(t.Columns, Column{p.Name, p.Numeric()})
	}
	showRuns := !slices.Contains(results.Varied, "runs") && !sameRuns(results)
	if showRuns {
		t.Columns = append(t.Columns, Column{"runs", true})
	}
	t.keys = len(t.Columns)
	return func(point *experiments.Point) (cells []cell) {
		for _, p := range params {
			cells = append(cells, cell{text: valueLabel(p, &point.Setting)})
		}
		if showRuns {
			cells = append(cells, cell{text: strconv.Itoa(point.Runs)})
		}
		return cells
	}
}

// addSchemeColumns adds a column for the scheme of each point.
func (t *Table) addSchemeColumns(points []*experiments.Point) {
	t.schemes.from = len(t.Columns)
	for _, p := range points {
		t.Columns = append(t.Columns, Column{schemeLabel(&p.Setting), true})
	}
	t.schemes.to = len(t.Columns)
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

// intervalNote says how to read the estimates in the rows that some tables have so far.
func intervalNote(tables ...*Table) string {
	const note = "Each value is a mean ± the half-width of its 95% interval."
	for _, t := range tables {
		if slices.ContainsFunc(slices.Concat(t.cells...), func(c cell) bool { return isLopsided(c.estimate) }) {
			return note + " A lopsided interval is given by its two ends."
		}
	}
	return note
}
