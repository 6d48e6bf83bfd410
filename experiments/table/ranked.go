package table

import (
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

// maxWinnerLines keeps a grid of several axes from filling the screen with sentences.
const maxWinnerLines = 8

// Winners says in words which schemes of a comparison are best, and where that
// changes along the first varied parameter.
func Winners(results *experiments.Results, metrics ...experiments.Metric) (lines []string) {
	rankings := results.Rankings(metrics...)
	switch {
	case len(rankings) == 0:
		return nil
	case len(results.Varied) == 0:
		return []string{winnerSentence(rankings[0])}
	}
	m := rankings[0].Metric
	if everywhere := stretches(rankings); len(everywhere) == 1 {
		return []string{fmt.Sprintf("Best in %s at every point: %s.", m, everywhere[0].names())}
	}
	for _, curve := range alongFirstAxis(results, rankings) {
		var parts []string
		for _, s := range stretches(curve) {
			parts = append(parts, s.names()+" "+s.extent(results.Varied[0]))
		}
		where := ""
		if len(results.Varied) > 1 {
			where = ", with " + Label(curve[0].Order[0], results.Varied[1:]...)
		}
		lines = append(lines, fmt.Sprintf("Best in %s%s: %s.", m, where, strings.Join(parts, "; ")))
	}
	if len(lines) > maxWinnerLines {
		lines = append(lines[:maxWinnerLines], "The table has the rest.")
	}
	return lines
}

func winnerSentence(ranking experiments.Ranking) string {
	if len(ranking.Best) == 0 {
		return fmt.Sprintf("No scheme is best: none delivers anything and has a value of %s.", ranking.Metric)
	}
	best := schemeLabels(ranking.Best)
	sentence := fmt.Sprintf("Best in %s: %s.", ranking.Metric, best[0])
	if len(best) > 1 {
		sentence += fmt.Sprintf(" The runs cannot tell %s from it.", strings.Join(best[1:], " or "))
	}
	for _, p := range ranking.Order {
		if p.Silent() {
			sentence += fmt.Sprintf(" %s delivers nothing.", p.Setting.Scheme.Title())
		}
	}
	return sentence
}

// alongFirstAxis splits a grid into the curves along which only the first parameter changes.
func alongFirstAxis(results *experiments.Results, rankings []experiments.Ranking) (curves [][]experiments.Ranking) {
	index := map[string]int{}
	for _, ranking := range rankings {
		others := Label(ranking.Order[0], results.Varied[1:]...)
		if _, known := index[others]; !known {
			index[others] = len(curves)
			curves = append(curves, nil)
		}
		curves[index[others]] = append(curves[index[others]], ranking)
	}
	return curves
}

// A stretch is neighbouring points at all of which some schemes are among the best.
type stretch struct {
	first, last *experiments.Point
	best        []string
}

// stretches starts a new stretch only where no scheme stays among the best, so
// that chance does not pass for a change of winner.
func stretches(rankings []experiments.Ranking) (all []stretch) {
	for _, ranking := range rankings {
		point, best := ranking.Order[0], schemeLabels(ranking.Best)
		if len(all) > 0 {
			current := &all[len(all)-1]
			kept := slices.DeleteFunc(slices.Clone(current.best), func(name string) bool {
				return !slices.Contains(best, name)
			})
			if len(kept) > 0 || len(best)+len(current.best) == 0 {
				current.best = kept
				current.last = point
				continue
			}
		}
		all = append(all, stretch{point, point, best})
	}
	return all
}

func (s stretch) names() string {
	if len(s.best) == 0 {
		return "none"
	}
	return strings.Join(s.best, " or ")
}

func (s stretch) extent(param string) string {
	if s.first == s.last {
		return "at " + Label(s.first, param)
	}
	return "from " + Label(s.first, param) + " to " + strings.TrimPrefix(Label(s.last, param), param+" ")
}

func schemeLabels(points []*experiments.Point) (labels []string) {
	for _, p := range points {
		labels = append(labels, schemeLabel(&p.Setting))
	}
	return labels
}
