package table

import (
	"fmt"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// These limits keep the sentences on a large grid from filling the screen.
const (
	maxWinnerLines = 8
	maxStretches   = 8 // in one line
)

// Winners says in words which schemes of a comparison are best, and where that
// changes along the first varied parameter. Where only options are varied, it names their best values.
func Winners(results *experiments.Results, metrics ...experiments.Metric) []string {
	return append(bestSchemes(results, metrics), bestValues(results.Tunings(metrics...))...)
}

func bestValues(tunings []experiments.Ranking) (lines []string) {
	for _, tuning := range tunings {
		var values []string
		for _, p := range tuning.Best[:min(len(tuning.Best), maxStretches)] {
			values = append(values, strings.TrimPrefix(p.Setting.Scheme.Tuning, ":"))
		}
		if more := len(tuning.Best) - len(values); more > 0 {
			values = append(values, fmt.Sprintf("%d more", more))
		}
		if len(values) == 0 {
			continue
		}
		line := fmt.Sprintf("Best values of %s in %s%s: %s.", tuning.Best[0].Setting.Scheme.Title(), scope(tuning), runLength(tuning), values[0])
		lines = append(lines, line+cannotTell(values[1:]))
	}
	if len(lines) == 0 {
		return nil
	}
	advice := "report them on another seed."
	if tunings[0].Order[0].Setting.Trace.IsFixed() {
		advice = "confirm them on another recording, since another seed would replay the same slots."
	}
	return append(lines, "Values that were chosen on these runs look better than they are: "+advice)
}

// scope names the metric of some rankings. If in each of them all runs replay the same slots, it adds that the result holds only there.
func scope(rankings ...experiments.Ranking) string {
	where := " on this recording"
	for _, ranking := range rankings {
		switch t := &ranking.Order[0].Setting.Trace; {
		case !t.IsFixed() || t.Split > 0:
			return ranking.Metric.String()
		case t.Recording != rankings[0].Order[0].Setting.Trace.Recording:
			where = " on these recordings"
		}
	}
	return rankings[0].Metric.String() + where
}

// runLength returns the clause that says for what length of run some rankings hold. It is empty unless
// one of their schemes, or a group's, can learn. Such a scheme can lose in a short run and win in a long one.
func runLength(rankings ...experiments.Ranking) string {
	var slots, warmups []int64
	hasLearner := false
	learns := func(g mac.Group) bool { return g.Scheme.Name != "" && g.Scheme.Traits().CanLearn }
	for _, ranking := range rankings {
		for _, p := range ranking.Order {
			hasLearner = hasLearner || p.Setting.Scheme.Traits().CanLearn || slices.ContainsFunc(p.Setting.Groups, learns)
			slots = append(slots, p.Setting.Slots)
			warmups = append(warmups, p.Setting.Warmup)
		}
	}
	if !hasLearner {
		return ""
	}
	clause := fmt.Sprintf(", for runs of %s slots", span(slots))
	if slices.Max(warmups) > 0 {
		clause += " after a warm-up of " + span(warmups)
	}
	return clause
}

// span spells the range of some numbers, as in "5 to 20".
func span(numbers []int64) string {
	least, most := slices.Min(numbers), slices.Max(numbers)
	if least == most {
		return fmt.Sprint(least)
	}
	return fmt.Sprintf("%d to %d", least, most)
}

// cannotTell returns the sentence that follows a winner's, if others tie with it.
func cannotTell(others []string) string {
	if len(others) == 0 {
		return ""
	}
	return fmt.Sprintf(" The runs cannot tell %s from it.", strings.Join(others, " or "))
}

func bestSchemes(results *experiments.Results, metrics []experiments.Metric) []string {
	rankings := results.Rankings(metrics...)
	switch {
	case len(rankings) == 0:
		return nil
	case len(results.Varied) == 0:
		return append([]string{winnerSentence(rankings[0])}, setBack(rankings...)...)
	}
	lines := bestInGrid(results, rankings)
	if slices.ContainsFunc(rankings, func(r experiments.Ranking) bool { return len(r.Best) != len(r.BestInGrid) }) {
		lines = append(lines, fmt.Sprintf("This summary allows for the %d points of the grid, so it has ties where a point alone has none.", len(rankings)))
	}
	return append(lines, setBack(rankings...)...)
}

// setBack returns a sentence for each scheme that starves pairs, and therefore ranks after others in some of the rankings.
func setBack(rankings ...experiments.Ranking) (lines []string) {
	for _, ranking := range rankings {
		for _, p := range ranking.Order {
			if p.IsSetBack(ranking.Metric) {
				lines = withNew(lines, p.Setting.Scheme.Title()+" starves some pairs. Where it does, its delays are ranked after those of the schemes that serve all pairs.")
			}
		}
	}
	return lines
}

// bestInGrid sums up the rankings at all points of a grid.
func bestInGrid(results *experiments.Results, rankings []experiments.Ranking) (lines []string) {
	if everywhere := stretches(rankings); len(everywhere) == 1 {
		m, length := scope(rankings...), runLength(rankings...)
		if best := everywhere[0].best; len(best) > 1 {
			return []string{fmt.Sprintf("No scheme alone is best in %s%s: %s tie at every point.", m, length, listed(best))}
		}
		return []string{fmt.Sprintf("Best in %s at every point%s: %s.", m, length, everywhere[0].names())}
	}
	for _, curve := range alongFirstAxis(results, rankings) {
		var parts []string
		for _, s := range stretches(curve) {
			parts = append(parts, s.names()+" "+s.extent(results.Varied[0]))
		}
		if len(parts) > maxStretches {
			parts = append(parts[:maxStretches], "the table has the rest")
		}
		where := ""
		if len(results.Varied) > 1 {
			where = ", with " + Label(curve[0].Order[0], results.Varied[1:]...)
		}
		lines = append(lines, fmt.Sprintf("Best in %s%s%s: %s.", scope(curve...), where, runLength(curve...), strings.Join(parts, "; ")))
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
	sentence := fmt.Sprintf("Best in %s%s: %s.", scope(ranking), runLength(ranking), best[0]) + cannotTell(best[1:])
	for _, p := range ranking.Order {
		if p.IsSilentIn(ranking.Metric) {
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

// A stretch is neighbouring points that have the same best schemes.
type stretch struct {
	points []*experiments.Point
	best   []string // sorted
}

func stretches(rankings []experiments.Ranking) (all []stretch) {
	for _, ranking := range rankings {
		point, best := ranking.Order[0], schemeLabels(ranking.BestInGrid)
		slices.Sort(best)
		if last := len(all) - 1; last >= 0 && slices.Equal(all[last].best, best) {
			all[last].points = append(all[last].points, point)
			continue
		}
		all = append(all, stretch{[]*experiments.Point{point}, best})
	}
	return all
}

func (s stretch) names() string {
	switch len(s.best) {
	case 0:
		return "none"
	case 1:
		return s.best[0]
	}
	return listed(s.best) + " tie"
}

func (s stretch) extent(param string) string {
	first, last := s.points[0], s.points[len(s.points)-1]
	switch {
	case first == last:
		return "at " + Label(first, param)
	case param == sim.CaseParam: // nothing lies between two cases
		var names []string
		for _, p := range s.points {
			names = append(names, p.Setting.Case)
		}
		return "at cases " + listed(names)
	}
	return "from " + Label(first, param) + " to " + strings.TrimPrefix(Label(last, param), param+" ")
}

// listed joins two or more names, as in "a, b and c".
func listed(names []string) string {
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

func schemeLabels(points []*experiments.Point) (labels []string) {
	for _, p := range points {
		labels = append(labels, schemeLabel(&p.Setting))
	}
	return labels
}
