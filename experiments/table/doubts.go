package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"handoffsim/experiments"
)

// WarningsOn returns the warnings that go under a table of the metrics, cut to a number that people read. First come
// the reasons to doubt a scheme that the table calls best. A warning on the model or on goodput is left out if the table does not show it.
func WarningsOn(results *experiments.Results, metrics ...experiments.Metric) []string {
	hasModel := showsModel(results, metrics)
	shown := withRankingMetric(results, metrics)
	warnings := distinctWarnings(results, func(p *experiments.Point) []string {
		hasGoodput := len(metrics) == 0 || slices.ContainsFunc(shown, func(m experiments.Metric) bool {
			_, whole := m.Group() // a case can lack the group, but the table of one setting shows all its groups
			return whole == experiments.Goodput && (len(results.Points) == 1 || !math.IsNaN(p.Estimate(m).Mean))
		})
		return slices.DeleteFunc(slices.Clone(p.Warnings), func(w string) bool {
			return w == p.ModelWarning() && !hasModel || w == p.GoodputWarning() && !hasGoodput
		})
	})
	return append(few(doubts(results, metrics)), few(warnings)...)
}

func showsModel(results *experiments.Results, metrics []experiments.Metric) bool {
	others, _ := SplitBudget(metrics)
	return len(results.Schemes) == 0 && (len(metrics) == 0 || slices.ContainsFunc(others, func(m experiments.Metric) bool {
		return slices.ContainsFunc(results.Points, func(p experiments.Point) bool { return !math.IsNaN(p.Model(m)) })
	}))
}

func few(warnings []string) []string {
	const most = 10
	if more := len(warnings) - most; more > 0 {
		return append(warnings[:most], fmt.Sprintf("and %d more, which the JSON output lists", more))
	}
	return warnings
}

// doubts returns each warning of the rankings once, with the metrics and the points of the grid that it concerns.
func doubts(results *experiments.Results, metrics []experiments.Metric) (lines []string) {
	metricsOf, pointsOf := map[string][]string{}, map[string][]string{}
	for _, ranking := range shownRankings(results, metrics) {
		for _, text := range ranking.Warnings {
			if metricsOf[text] == nil {
				lines = append(lines, text)
			}
			metricsOf[text] = withNew(metricsOf[text], ranking.Metric.String())
			pointsOf[text] = withNew(pointsOf[text], Label(ranking.Order[0], results.Varied...))
		}
	}
	for i, text := range lines {
		where := ""
		if points := pointsOf[text]; len(results.Varied) > 0 {
			where = " at " + points[0]
			if len(points) > 1 {
				where += fmt.Sprintf(", and %d more of the points", len(points)-1)
			}
		}
		lines[i] = fmt.Sprintf("best in %s%s: %s", strings.Join(metricsOf[text], ", "), where, text)
	}
	return lines
}

// shownRankings returns the rankings that [Winners] puts into words, and those of the other metrics in which some scheme is better than another.
func shownRankings(results *experiments.Results, metrics []experiments.Metric) []experiments.Ranking {
	rankings := slices.Concat(results.Rankings(metrics...), results.Tunings(metrics...))
	others, _ := SplitBudget(metrics)
	allTie := func(r experiments.Ranking) bool { return len(r.Best) == len(r.Order) }
	for _, m := range others {
		if experiments.RankingMetric(m) == m {
			rankings = append(rankings, slices.DeleteFunc(results.Rankings(m), allTie)...)
		}
	}
	return rankings
}

func withNew(items []string, item string) []string {
	if slices.Contains(items, item) {
		return items
	}
	return append(items, item)
}
