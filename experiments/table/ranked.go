package table

import (
	"fmt"
	"strings"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Ranked lays out a comparison as the compare command does: the best scheme
// first, and a sentence that names it. Without metrics it fits a screen; with
// them it also shows each scheme minus the first. Other results come out as from [New].
func Ranked(results *experiments.Results, metrics ...experiments.Metric) *Table {
	if len(results.Schemes) == 0 {
		return New(results, metrics...)
	}
	rankings := results.Rankings(metrics...)
	t := &Table{Caption: describe(results), Notes: Winners(results, metrics...), Warnings: FewWarnings(results)}
	switch {
	case len(metrics) > 0:
		var groups [][]*experiments.Point
		for _, ranking := range rankings {
			groups = append(groups, ranking.Order)
		}
		t.fillComparison(results, metrics, groups)
	case len(results.Varied) > 0:
		t.fillSchemeColumns(results, rankings)
	default:
		t.fillHeadlines(rankings[0], results.OwnMetrics())
	}
	t.Notes = append(t.Notes, notes(results, nil)...)
	return t
}

func (t *Table) fillHeadlines(ranking experiments.Ranking, own []experiments.Metric) {
	metrics := append(headlineMetrics(&ranking.Order[0].Setting), own...)
	t.Columns = []Column{{"scheme", false}}
	for _, m := range metrics {
		t.Columns = append(t.Columns, Column{m.String(), true})
	}
	for _, p := range ranking.Order {
		row := []string{schemeLabel(&p.Setting)}
		for _, m := range metrics {
			row = append(row, plusMinus(p.Estimate(m)))
		}
		t.Rows = append(t.Rows, row)
	}
	t.Notes = append(t.Notes, intervalNote+" For paired differences, give --metric NAME or all.")
}

func headlineMetrics(s *sim.Setting) []experiments.Metric {
	if s.Buffer > 1 {
		return []experiments.Metric{
			experiments.Goodput, experiments.PUCollision, experiments.PacketDelay, experiments.Dropped,
		}
	}
	if s.Senses == mac.SensePicked {
		return []experiments.Metric{
			experiments.Goodput, experiments.Blocked, experiments.SUCollision, experiments.Switches,
		}
	}
	return []experiments.Metric{
		experiments.Goodput, experiments.PUCollision, experiments.SUCollision, experiments.HandoffDelay,
	}
}

// fillSchemeColumns gives a row to each point of the grid, and a column to each scheme.
func (t *Table) fillSchemeColumns(results *experiments.Results, rankings []experiments.Ranking) {
	keys := t.addKeyColumns(results)
	groups := inGivenOrder(results)
	for _, p := range groups[0] {
		t.Columns = append(t.Columns, Column{schemeLabel(&p.Setting), true})
	}
	t.Columns = append(t.Columns, Column{"best", false})
	m := rankings[0].Metric
	for i, group := range groups {
		row := keys(group[0])
		for _, p := range group {
			row = append(row, plusMinus(p.Estimate(m)))
		}
		best := missing
		if len(rankings[i].Best) > 0 {
			best = strings.Join(schemeLabels(rankings[i].Best), ", ")
		}
		t.Rows = append(t.Rows, append(row, best))
	}
	t.Notes = append(t.Notes, fmt.Sprintf("Each value is the mean %s ± the half-width of its 95%% interval.", m),
		"Under best stand the leader and the schemes that the runs cannot tell from it.")
}
