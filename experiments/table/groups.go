package table

import (
	"fmt"
	"math"
	"slices"

	"handoffsim/experiments"
)

// This file has the layouts of a network whose pairs are in groups.

// wholeNetwork heads the column of all pairs, beside those of the groups. No group can have this name.
const wholeNetwork = "all pairs"

// groupGoodputs returns what a sweep or a comparison of groups shows by default: goodput for the network and
// for each group. It returns nil if the results have no groups, or are of one setting.
func groupGoodputs(results *experiments.Results) []experiments.Metric {
	if len(results.Groups()) == 0 || len(results.Varied) == 0 && len(results.Schemes) == 0 {
		return nil
	}
	return results.WithGroups(experiments.Goodput)
}

// wholeMetrics returns the metrics of the whole network that correspond to the given ones, each once.
func wholeMetrics(metrics []experiments.Metric) (wholes []experiments.Metric) {
	for _, m := range metrics {
		if _, whole := m.Group(); !slices.Contains(wholes, whole) {
			wholes = append(wholes, whole)
		}
	}
	return wholes
}

// fillGroups gives a row to each metric of one setting, and a column to the network and to each group.
func (t *Table) fillGroups(p *experiments.Point, metrics []experiments.Metric) {
	metrics = wholeMetrics(metrics)
	groups := p.Setting.AllGroups()
	t.Columns = []Column{{"metric", false}, {wholeNetwork, true}}
	for _, g := range groups {
		t.Columns = append(t.Columns, Column{fmt.Sprintf("%s (%d)", g.Name, g.Pairs), true})
	}
	hasModel := slices.ContainsFunc(metrics, func(m experiments.Metric) bool { return !math.IsNaN(p.Model(m)) })
	if hasModel {
		t.Columns = append(t.Columns, Column{"model", true})
	}
	for _, m := range metrics {
		row := []cell{{text: m.String()}, estimateCell(p.Estimate(m))}
		for _, g := range groups {
			var value cell
			if ofGroup, belongsToPairs := m.ForGroup(g.Name); belongsToPairs {
				value = estimateCell(p.Estimate(ofGroup))
			}
			row = append(row, value)
		}
		if hasModel {
			row = append(row, modelCell(p, m))
		}
		t.addRow(row)
	}
	t.Notes = append(t.Notes, intervalNote(t)+" Each group's heading has its number of pairs.")
}
