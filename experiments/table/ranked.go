package table

import (
	"cmp"
	"fmt"
	"slices"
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
	metrics = withRankingMetric(results, metrics)
	rankings := results.Rankings(metrics...)
	t := &Table{Caption: describe(results), Notes: Winners(results, metrics...), Warnings: WarningsOn(results, metrics...)}
	switch {
	case len(metrics) > 0:
		var groups [][]*experiments.Point
		for _, ranking := range rankings {
			groups = append(groups, ranking.Order)
		}
		t.fillComparison(results, metrics, groups)
	case len(results.Varied) > 0:
		t.fillSchemeColumns(results, rankings[0].Metric)
		t.Notes = append(t.Notes,
			fmt.Sprintf("Each value is the mean %s ± the half-width of its 95%% interval.", rankings[0].Metric), bestNote)
	default:
		t.fillHeadlines(results, rankings[0])
	}
	t.Notes = append(t.Notes, pointNotes(results, nil)...)
	return t
}

// withRankingMetric adds the metric that ranks the schemes, or the values of their options, if the chosen metrics lack it.
// If none are chosen it adds none, since the tables then show that metric anyway.
func withRankingMetric(results *experiments.Results, metrics []experiments.Metric) []experiments.Metric {
	ranks := experiments.RankingMetric(metrics...)
	if len(metrics) == 0 || slices.Contains(metrics, ranks) {
		return metrics
	}
	if len(results.Schemes) == 0 && len(results.Tunings(ranks)) == 0 {
		return metrics
	}
	return append(slices.Clip(metrics), ranks)
}

func (t *Table) fillHeadlines(results *experiments.Results, ranking experiments.Ranking) {
	metrics := groupGoodputs(results)
	if metrics == nil {
		metrics = headlineMetrics(&ranking.Order[0].Setting)
	}
	metrics = append(metrics, results.OwnMetrics()...)
	t.Columns = []Column{{"scheme", false}}
	for _, m := range metrics {
		t.Columns = append(t.Columns, Column{m.String(), true})
	}
	for _, p := range ranking.Order {
		row := textCells(schemeLabel(&p.Setting))
		for _, m := range metrics {
			row = append(row, estimateCell(p.Estimate(m)))
		}
		t.addRow(row)
	}
	t.Notes = append(t.Notes, intervalNote(t)+" To see the differences between schemes, add --metric NAME.")
}

func headlineMetrics(s *sim.Setting) []experiments.Metric {
	if s.MaxWait > 0 {
		return []experiments.Metric{
			experiments.Goodput, experiments.CallBlocking, experiments.ForcedTermination, experiments.PacketDelay,
		}
	}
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
func (t *Table) fillSchemeColumns(results *experiments.Results, m experiments.Metric) {
	keys := t.addKeyColumns(results)
	groups := inGivenOrder(results)
	t.addSchemeColumns(groups[0])
	t.quantity = Heading(m.String())
	var rankings []experiments.Ranking
	if experiments.RankingMetric(m) == m {
		rankings = results.Rankings(m)
		t.Columns = append(t.Columns, Column{"best", false})
		t.best = map[[2]int]bool{}
	}
	for i, group := range groups {
		row := keys(group[0])
		for _, p := range group {
			if p.IsRepeat() {
				row = append(row, cell{})
				continue
			}
			if rankings != nil && slices.Contains(rankings[i].Best, p) {
				t.best[[2]int{i, len(row)}] = true
			}
			row = append(row, estimateCell(p.Estimate(m)))
		}
		if rankings != nil {
			row = append(row, cell{text: cmp.Or(strings.Join(schemeLabels(rankings[i].Best), ", "), missing)})
		}
		t.addRow(row)
	}
}

const bestNote = "The best are the scheme with the best mean, and any that the runs cannot tell from it."
