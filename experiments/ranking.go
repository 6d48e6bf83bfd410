package experiments

import (
	"cmp"
	"math"
	"slices"

	"handoffsim/stats"
)

// rankingLevel bounds the chance that any two equally good schemes of a point are told apart.
const rankingLevel = 0.05

// A Ranking orders the schemes that were compared at one point of the grid.
type Ranking struct {
	Metric Metric
	// Order has the best mean first. Schemes that deliver nothing, or have no value, come last.
	Order []*Point
	// Best has the first of Order and those that the runs cannot tell from it.
	// It is empty if no scheme delivers anything and has a value.
	Best []*Point
}

// RankingMetric returns the first of the metrics that can be better or worse, or else goodput.
func RankingMetric(metrics ...Metric) Metric {
	for _, m := range metrics {
		if m.definition().better != neither {
			return m
		}
	}
	return Goodput
}

// Rankings ranks the schemes of a comparison at each point of its grid, by the
// [RankingMetric] of the given metrics.
func (r *Results) Rankings(metrics ...Metric) (rankings []Ranking) {
	if len(r.Schemes) == 0 {
		return nil
	}
	m := RankingMetric(metrics...)
	for points := range slices.Chunk(r.Points, len(r.Schemes)) {
		rankings = append(rankings, rankingOf(points, m))
	}
	return rankings
}

// rankingOf orders points by the standings that rank has given them.
func rankingOf(points []Point, m Metric) Ranking {
	ranking := Ranking{Metric: m, Order: make([]*Point, len(points))}
	for i := range points {
		ranking.Order[points[i].standings[m].place] = &points[i]
	}
	for _, p := range ranking.Order {
		if p.standings[m].amongBest {
			ranking.Best = append(ranking.Best, p)
		}
	}
	return ranking
}

// Silent reports whether the pairs deliver nothing, or stop for good in every run.
func (p *Point) Silent() bool { return p.silent }

// A standing is how a scheme ranks in one metric.
type standing struct {
	place     int32 // from 0
	amongBest bool
}

// rank fills in the standings and ties of one metric, given each point's sample of it.
func rank(points []Point, differences []Difference, samples []sample, m Metric) {
	var contenders, others []int
	for i := range points {
		if points[i].silent || math.IsNaN(points[i].estimates[m].Mean) {
			others = append(others, i)
		} else {
			contenders = append(contenders, i)
		}
	}
	slices.SortStableFunc(contenders, func(a, b int) int {
		return int(definitions[m].better) * cmp.Compare(points[b].estimates[m].Mean, points[a].estimates[m].Mean)
	})
	for place, i := range slices.Concat(contenders, others) {
		points[i].standings[m] = standing{place: int32(place)}
	}

	// The leader was chosen by these same runs, so the correction must cover every
	// pair of schemes. The leader's own tests come first.
	var pValues []float64
	var tested [][2]int
	for place, a := range contenders {
		for _, b := range contenders[place+1:] {
			pValues = append(pValues, samples[a].pValue(samples[b]))
			tested = append(tested, [2]int{min(a, b), max(a, b)})
		}
	}
	toldApart := stats.Holm(pValues, rankingLevel)
	for place, i := range contenders {
		points[i].standings[m].amongBest = place == 0 || !toldApart[place-1]
	}
	for i, pair := range tested {
		if pair[0] == 0 {
			differences[pair[1]-1].tied[m] = !toldApart[i]
		}
	}
}
