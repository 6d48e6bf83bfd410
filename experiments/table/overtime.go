package table

import (
	"fmt"
	"slices"
	"strconv"

	"handoffsim/experiments"
)

// OverTime lays out the segments of results, a row for each, or returns nothing if there
// are none. A comparison gets a table for each metric, and one of the regret.
func OverTime(results *experiments.Results, metrics ...experiments.Metric) []*Table {
	tables := segmentTables(results, metrics)
	for _, t := range tables {
		t.Warnings = FewWarnings(results)
	}
	return tables
}

func segmentTables(results *experiments.Results, metrics []experiments.Metric) []*Table {
	if !results.HasSegments() {
		return nil
	}
	metrics = slices.DeleteFunc(slices.Clone(metrics), func(m experiments.Metric) bool { return !m.IsRatio() })
	if len(results.Schemes) == 0 {
		if len(metrics) == 0 {
			metrics = usualMetrics
		}
		return []*Table{segmentsByMetric(results, metrics)}
	}
	if len(metrics) == 0 {
		metrics = []experiments.Metric{experiments.Goodput}
	}
	var tables []*Table
	for _, m := range metrics {
		t := segmentsByScheme(results, 0, func(s *experiments.Segment) string { return plusMinus(s.Estimate(m)) })
		t.Caption = []string{fmt.Sprintf("%s over time:", m)}
		tables = append(tables, t)
	}
	regret := segmentsByScheme(results, 1, func(s *experiments.Segment) string { return plusMinus(s.Regret()) })
	regret.Caption = []string{fmt.Sprintf("Regret, the slots delivered so far by %s less those of each scheme:",
		baseline(results))}
	return append(tables, regret)
}

var boundColumns = []Column{{"from", true}, {"to", true}}

func boundCells(s *experiments.Segment) []string {
	return []string{strconv.FormatInt(s.From, 10), strconv.FormatInt(s.To, 10)}
}

func segmentsByMetric(results *experiments.Results, metrics []experiments.Metric) *Table {
	t := &Table{Caption: []string{"Over time:"}}
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, boundColumns...)
	for _, m := range metrics {
		t.Columns = append(t.Columns, Column{m.String(), true})
	}
	for i := range results.Points {
		p := &results.Points[i]
		for j := range p.OverTime {
			segment := &p.OverTime[j]
			row := append(keys(p), boundCells(segment)...)
			for _, m := range metrics {
				row = append(row, plusMinus(segment.Estimate(m)))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// segmentsByScheme gives a column to each scheme from the one at the index first on.
func segmentsByScheme(results *experiments.Results, first int, cell func(*experiments.Segment) string) *Table {
	t := new(Table)
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, boundColumns...)
	groups := inGivenOrder(results)
	for _, p := range groups[0][first:] {
		t.Columns = append(t.Columns, Column{schemeLabel(&p.Setting), true})
	}
	for _, group := range groups {
		for i := range group[0].OverTime {
			row := append(keys(group[0]), boundCells(&group[0].OverTime[i])...)
			for _, p := range group[first:] {
				row = append(row, cell(&p.OverTime[i]))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}
