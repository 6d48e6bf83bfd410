package table

import (
	"fmt"
	"slices"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/stats"
)

// OverTime lays out the segments of results, a row for each, or returns nothing if there
// are none. A comparison gets a table for each metric, and one of the regret.
func OverTime(results *experiments.Results, metrics ...experiments.Metric) []*Table {
	tables := segmentTables(results, metrics)
	if len(tables) == 0 {
		return nil
	}
	warnings := WarningsOn(results, metrics...)
	for _, t := range tables {
		t.Warnings = slices.Clone(warnings)
	}
	return tables
}

func segmentTables(results *experiments.Results, metrics []experiments.Metric) []*Table {
	if !results.HasSegments() {
		return nil
	}
	metrics = slices.DeleteFunc(slices.Clone(metrics), func(m experiments.Metric) bool { return !m.IsRatio() })
	if len(metrics) == 0 && len(results.Groups()) > 0 {
		metrics = results.WithGroups(experiments.Goodput)
	}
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
		t := segmentsByScheme(results, 0, func(s *experiments.Segment) stats.Estimate { return s.Estimate(m) })
		t.quantity = Heading(m.String()) + " over time"
		t.setTitle(m.String() + " over time")
		tables = append(tables, t)
	}
	regret := segmentsByScheme(results, 1, (*experiments.Segment).Regret)
	regret.quantity = fmt.Sprintf("Regret against %s (slots)", baseline(results))
	regret.setTitle(fmt.Sprintf("Regret, the slots delivered so far by %s less those of each scheme", baseline(results)))
	return append(tables, regret)
}

var boundColumns = []Column{{"from", true}, {"to", true}}

func boundCells(s *experiments.Segment) []cell {
	return textCells(strconv.FormatInt(s.From, 10), strconv.FormatInt(s.To, 10))
}

func segmentsByMetric(results *experiments.Results, metrics []experiments.Metric) *Table {
	t := &Table{overTime: true}
	t.setTitle("Over time")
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
				row = append(row, estimateCell(segment.Estimate(m)))
			}
			t.addRow(row)
		}
	}
	return t
}

// segmentsByScheme gives a row to each segment, and a column to each scheme. It skips the schemes before the index first.
func segmentsByScheme(results *experiments.Results, first int, value func(*experiments.Segment) stats.Estimate) *Table {
	t := &Table{overTime: true}
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, boundColumns...)
	groups := inGivenOrder(results)
	t.addSchemeColumns(groups[0][first:])
	for _, group := range groups {
		for i := range group[0].OverTime {
			row := append(keys(group[0]), boundCells(&group[0].OverTime[i])...)
			for _, p := range group[first:] {
				row = append(row, estimateCell(value(&p.OverTime[i])))
			}
			t.addRow(row)
		}
	}
	return t
}
