package table

import (
	"slices"

	"handoffsim/experiments"
)

// All lays out results as the commands do. If the metrics of [experiments.Budget] are given together, they get one
// table, with a row for each scheme. A comparison over a grid gets a table for each other metric, with a column for
// each scheme. Other results are laid out as by [Ranked].
func All(results *experiments.Results, metrics ...experiments.Metric) (tables []*Table) {
	if len(metrics) == 0 && len(results.Schemes) > 0 && len(results.Varied) > 0 {
		metrics = groupGoodputs(results)
	}
	metrics = withRankingMetric(results, metrics)
	others, hasBudget := SplitBudget(metrics)
	hasSchemeColumns := len(others) > 0 && len(results.Schemes) > 0 && len(results.Varied) > 0
	if !hasBudget && !hasSchemeColumns {
		return []*Table{Ranked(results, metrics...)}
	}
	var notes []string
	if hasBudget {
		t := new(Table)
		t.fillBudget(results)
		tables = append(tables, t)
	}
	switch {
	case hasSchemeColumns:
		for _, m := range others {
			t := new(Table)
			t.setTitle(m.String())
			t.fillSchemeColumns(results, m)
			tables = append(tables, t)
		}
		notes = append(notes, bestNote)
	case len(others) > 0:
		t := New(results, others...)
		t.Caption = nil
		t.Notes = nil
		tables = append(tables, t)
	}
	tables[0].Caption = append(describe(results), tables[0].Caption...)
	last := tables[len(tables)-1]
	last.Notes = slices.Concat(Winners(results, metrics...), []string{intervalNote(tables...)}, notes, pointNotes(results, nil))
	last.Warnings = WarningsOn(results, metrics...)
	return tables
}

// SplitBudget reports whether metrics holds those of [experiments.Budget], together and in their order.
// It also returns the metrics that remain without them.
func SplitBudget(metrics []experiments.Metric) (others []experiments.Metric, hasBudget bool) {
	budget := experiments.Budget()
	for i := range len(metrics) - len(budget) + 1 {
		if slices.Equal(metrics[i:i+len(budget)], budget) {
			return slices.Concat(metrics[:i], metrics[i+len(budget):]), true
		}
	}
	return metrics, false
}

func (t *Table) fillBudget(results *experiments.Results) {
	t.quantity = capitalised(experiments.Goodput.Unit())
	keys := t.addKeyColumns(results)
	namesScheme := !slices.Contains(results.Varied, "scheme")
	if namesScheme {
		t.Columns = append(t.Columns, Column{"scheme", false})
	}
	for _, m := range experiments.Budget() {
		t.Columns = append(t.Columns, Column{m.String(), true})
	}
	for i := range results.Points {
		p := &results.Points[i]
		if p.IsRepeat() {
			continue
		}
		row := keys(p)
		t.dashUnusedOptions(row, p)
		if namesScheme {
			row = append(row, cell{text: schemeLabel(&p.Setting)})
		}
		for _, m := range experiments.Budget() {
			row = append(row, estimateCell(p.Estimate(m)))
		}
		t.addRow(row)
	}
}
