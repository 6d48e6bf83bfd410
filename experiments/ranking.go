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
	// In a delay, schemes that starve pairs come after those that serve all pairs.
	Order []*Point
	// Best has the first of Order and those that the runs cannot tell from it.
	// It is empty if no scheme delivers anything and has a value.
	Best []*Point
	// BestInGrid is Best by a stricter test, which allows for the number of points in the grid. So the chance
	// that it tells equal schemes apart at any point is at most 5%. Use it for a statement on the whole grid.
	BestInGrid []*Point
	// Warnings are reasons to doubt that a scheme of Best deserves its place.
	Warnings []string
}

// Direction returns +1 if more of the metric is better, -1 if less is, and 0 if neither.
func (m Metric) Direction() int { return int(m.definition().better) }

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
		ranking.Order[i] = &points[i]
	}
	slices.SortStableFunc(ranking.Order, func(a, b *Point) int { return cmp.Compare(a.standing(m).place, b.standing(m).place) })
	for _, p := range ranking.Order {
		if p.standing(m).amongBestInGrid {
			ranking.BestInGrid = append(ranking.BestInGrid, p)
		}
		if !p.standing(m).amongBest {
			continue
		}
		ranking.Best = append(ranking.Best, p)
		if doubt := doubtOf(p, ranking.Order, m); doubt != "" {
			ranking.Warnings = append(ranking.Warnings, doubt)
		}
	}
	return ranking
}

// Silent reports whether the pairs deliver nothing, or stop for good in every run.
func (p *Point) Silent() bool { return p.silent }

// IsSilentIn is [Point.Silent] for the pairs on which a metric is measured: those of its group, or else all.
func (p *Point) IsSilentIn(m Metric) bool { return p.measuredBy(m).silent }

func (p *Point) standing(m Metric) standing {
	part, m := p.partWith(m)
	return part.standings[m]
}

// IsSetBack reports whether the scheme ranks after others in a delay, whatever its value, because it starves pairs and they do not.
func (p *Point) IsSetBack(m Metric) bool { return !m.isOwn() && p.standing(m).setBack }

// A standing is how a scheme ranks in one metric.
type standing struct {
	place                      int32 // from 0
	amongBest, amongBestInGrid bool
	setBack                    bool // see IsSetBack
}

// rank fills in the standings and ties of one metric, given each point's sample of it.
// The points are the schemes at one point of a grid that has gridSize points.
func rank(points []Point, differences []Difference, samples []sample, m Metric, gridSize int) {
	contenders := order(points, m)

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
	// Bonferroni's correction holds however the points of the grid are related, and they do share their seed.
	toldApartInGrid := stats.Holm(pValues, rankingLevel/float64(gridSize))
	for place, i := range contenders {
		points[i].standings[m].amongBest = place == 0 || !toldApart[place-1]
		points[i].standings[m].amongBestInGrid = place == 0 || !toldApartInGrid[place-1]
	}
	for i, pair := range tested {
		if pair[0] == 0 {
			differences[pair[1]-1].tied[m] = !toldApart[i]
		}
	}
}

// order gives each point its place in a metric. It returns the indices of the points that can be best, the leader first.
func order(points []Point, m Metric) (contenders []int) {
	var starving, valueless []int
	for i := range points {
		switch p := &points[i]; {
		case p.silent || math.IsNaN(p.estimates[m].Mean):
			valueless = append(valueless, i)
		case p.starves && m.isDelay():
			starving = append(starving, i)
		default:
			contenders = append(contenders, i)
		}
	}
	if len(contenders) == 0 {
		contenders, starving = starving, nil
	}
	bestFirst := func(a, b int) int {
		return int(definitions[m].better) * cmp.Compare(points[b].estimates[m].Mean, points[a].estimates[m].Mean)
	}
	slices.SortStableFunc(contenders, bestFirst)
	slices.SortStableFunc(starving, bestFirst)
	for place, i := range slices.Concat(contenders, starving, valueless) {
		points[i].standings[m] = standing{place: int32(place), setBack: slices.Contains(starving, i)}
	}
	return contenders
}
