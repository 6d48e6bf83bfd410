package paper

import (
	"fmt"
	"math"

	"handoffsim/experiments"
	"handoffsim/sim"
	"handoffsim/stats"
)

// decisiveErrors is how many standard errors a gap needs in order to count.
const decisiveErrors = 3

// A claim says that some curves lie above others.
type claim struct {
	text   string
	orders []order
	// further is what the claim asks beyond the order of its curves. It may be nil.
	further *condition
}

// An order names two neighbouring curves by their indices. The claim is that above is the higher one.
type order struct {
	above, below int
	// from and to say where the two curves stand among all, such as "N = 6" and "N = 10".
	from, to string
}

// A condition is tested on the two curves that a claim puts highest and lowest.
type condition struct {
	// test also returns a phrase that gives the numbers.
	test func(highest, lowest Curve, valueOf reading) (result testResult, finding string)
	// failure says what is wrong with a claim whose direction alone is right.
	failure string
}

// A testResult says whether a condition is met.
type testResult int

const (
	untestable testResult = iota // a value is missing
	met
	failed
)

func metIf(isMet bool) testResult {
	if isMet {
		return met
	}
	return failed
}

// A reading takes from a point the value by which a claim is judged.
type reading func(*experiments.Point) stats.Estimate

func simulated(m experiments.Metric) reading {
	return func(p *experiments.Point) stats.Estimate { return p.Estimate(m) }
}

// modelled reads the model's values. They have no error, so any gap between two of them counts.
func modelled(m experiments.Metric) reading {
	return func(p *experiments.Point) stats.Estimate { return stats.Estimate{Mean: p.Model(m)} }
}

// gapWidens is the meaning of "the more so": the gap is wider at the highest p than at the lowest.
var gapWidens = &condition{
	failure: "the gap does not widen",
	test: func(highest, lowest Curve, valueOf reading) (testResult, string) {
		gap := func(i int) float64 { return valueOf(&highest.Points[i]).Mean - valueOf(&lowest.Points[i]).Mean }
		first, last := gap(0), gap(len(lowest.Points)-1)
		if math.IsNaN(last - first) {
			return untestable, ""
		}
		return metIf(last > first), fmt.Sprintf("the lead of %s goes from %.3f at the lowest p to %.3f at the highest", highest.Label, first, last)
	},
}

// delayDoubles is the meaning of "drastically": at the highest p, the largest N has at least twice the delay of the smallest.
var delayDoubles = &condition{
	failure: "the delay does not double",
	test: func(highest, lowest Curve, valueOf reading) (testResult, string) {
		last := len(lowest.Points) - 1
		factor := valueOf(&highest.Points[last]).Mean / valueOf(&lowest.Points[last]).Mean
		if math.IsNaN(factor) || math.IsInf(factor, 0) {
			return untestable, ""
		}
		finding := fmt.Sprintf("at %s, %s has %.1f times the delay of %s",
			arrivalLabel(&lowest.Points[last]), highest.Label, factor, lowest.Label)
		return metIf(factor >= 2), finding
	},
}

func arrivalLabel(p *experiments.Point) string { return "p = " + sim.FormatNumber(p.Setting.PUArrival) }
