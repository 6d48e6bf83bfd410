// Package paper reproduces the five validation figures of Song and Xie
// (arXiv:1105.0031), and decides by a fixed rule whether each of their claims
// holds. It reports what it finds: nothing here is tuned to make a claim hold.
package paper

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A Figure is one of the paper's plots: a metric against the PU arrival probability.
type Figure struct {
	Name   string
	Title  string
	Metric experiments.Metric

	curves []curve
	claim  claim
	// chosen lists the values of this figure that the paper's text does not give.
	chosen string
	// onPairs is set if the figure has a curve for each number of pairs. Its curves, the orders
	// of its claim and its chosen values then follow from the options: see withOptions.
	onPairs *pairsFigure
}

// A pairsFigure describes a figure that has a curve for each number of pairs.
type pairsFigure struct {
	// reported holds the paper's largest difference for each number of pairs that the paper names.
	reported map[int]float64
	// falls is true if the claim is that the metric falls as the pairs grow in number.
	falls bool
	// releasedUpTo is the largest number of pairs that the figure had in release 1.0.0.
	releasedUpTo int
}

// A curve is one setting of a figure.
type curve struct {
	label    string
	reported float64 // the paper's largest difference, or NaN
	variant
}

// A variant is what sets a curve apart.
type variant struct {
	pairs        int
	scheme       string
	suArrival    float64
	sensingDelay int
}

// The network that the paper states for its first two figures. We use it for all five.
const (
	channels   = 10
	wholeFrame = 10
	frames     = 1
)

const networkOfTheFirstTwo = "M, c and h as in the first two figures"

// Figures returns the five figures, in the paper's order.
func Figures() []Figure {
	random := mac.Random.Name
	greedy := mac.Greedy.Name
	sequence := mac.Sequence.Name
	onePair := func(scheme string, s, reported float64) curve {
		return curve{fmt.Sprintf("%s, s = %v", scheme, s), reported, variant{1, scheme, s, wholeFrame}}
	}
	atLoad := func(above, below int, load string) order { return order{above, below, load, load} }
	return []Figure{
		{
			Name: "one-pair", Title: "Throughput of one pair", Metric: experiments.Throughput,
			curves: []curve{
				onePair(random, 0.05, 0.0384), onePair(random, 0.2, 0.0384), onePair(random, 1, 0.0384),
				onePair(greedy, 0.05, 0.0409), onePair(greedy, 0.2, 0.0409), onePair(greedy, 1, 0.0409),
			},
			claim: claim{
				text:   "greedy beats random at every load",
				orders: []order{atLoad(3, 0, "s = 0.05"), atLoad(4, 1, "s = 0.2"), atLoad(5, 2, "s = 1")},
			},
			chosen: "s = 0.05, 0.2 and 1; greedy picks the lowest PU arrival probability, " +
				"where the paper's greedy picks the least service time",
		},
		{
			Name: "schemes", Title: "Throughput of ten pairs", Metric: experiments.Throughput,
			curves: []curve{
				{random, 0.0614, variant{10, random, 1, wholeFrame}},
				{sequence, 0.012, variant{10, sequence, 1, wholeFrame}},
			},
			claim: claim{
				text:    "sequence beats random, the more so as p grows",
				orders:  []order{{above: 1, below: 0}},
				further: gapWidens,
			},
		},
		{
			Name: "sensing-delay", Title: "Throughput of one pair, by sensing delay", Metric: experiments.Throughput,
			curves: []curve{
				{"Ts = 1", 0.0183, variant{1, random, 1, 1}},
				{"Ts = 6", 0.0456, variant{1, random, 1, 6}},
			},
			claim:  claim{text: "the shorter sensing delay wins (our check)", orders: []order{{above: 0, below: 1}}},
			chosen: "s = 1; " + networkOfTheFirstTwo,
		},
		{
			Name: "collision", Title: "Probability of collision with a PU", Metric: experiments.PUCollision,
			claim:   claim{text: "collisions with PUs fall as N grows"},
			onPairs: &pairsFigure{reported: map[int]float64{2: 0.0626, 6: 0.0341}, falls: true, releasedUpTo: 6},
		},
		{
			Name: "handoff-delay", Title: "Mean handoff delay", Metric: experiments.HandoffDelay,
			claim:   claim{text: "handoff delay rises drastically with N", further: delayDoubles},
			onPairs: &pairsFigure{releasedUpTo: 10},
		},
	}
}

// VariesPairs reports whether the figure has a curve for each number of pairs, so that
// the Pairs and SUArrival of the [Options] apply to it.
func (f Figure) VariesPairs() bool { return f.onPairs != nil }

// withOptions returns the figure with the curves that the options ask for. The options must be complete.
func (f Figure) withOptions(options Options) Figure {
	if !f.VariesPairs() {
		return f
	}
	f.curves = nil
	f.claim.orders = nil
	var chosenPairs []string
	for i, pairs := range options.Pairs {
		reported, isInPaper := f.onPairs.reported[pairs]
		if !isInPaper {
			reported = math.NaN()
			chosenPairs = append(chosenPairs, fmt.Sprint(pairs))
		}
		label := fmt.Sprintf("N = %d", pairs)
		f.curves = append(f.curves, curve{label, reported, variant{pairs, mac.Random.Name, options.SUArrival, wholeFrame}})
		if i > 0 {
			f.claim.orders = append(f.claim.orders, f.onPairs.orderOf(f.curves, i))
		}
	}
	f.chosen = fmt.Sprintf("s = %s; %s", sim.FormatNumber(options.SUArrival), networkOfTheFirstTwo)
	if len(chosenPairs) > 0 {
		f.chosen = fmt.Sprintf("N = %s; %s", strings.Join(chosenPairs, ", "), f.chosen)
	}
	return f
}

// orderOf returns what the claim says of curve i and the one before it.
func (f *pairsFigure) orderOf(curves []curve, i int) order {
	o := order{above: i, below: i - 1, from: curves[i-1].label, to: curves[i].label}
	if f.falls {
		o.above, o.below = o.below, o.above
	}
	return o
}

// keepReleasedPositions moves the curves that release 1.0.0 lacked to the end, since scripts may pick a curve by its index.
func (f *pairsFigure) keepReleasedPositions(curves []Curve) {
	group := func(c Curve) int {
		if c.Points[0].Setting.Pairs > f.releasedUpTo {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(curves, func(a, b Curve) int { return group(a) - group(b) })
}

// occupancies returns the rules under which the figure is simulated. The number of pairs matters
// far more when pairs keep off each other's channels, so the figures on it show both rules.
func (f Figure) occupancies() []mac.Occupancy {
	if f.VariesPairs() {
		return []mac.Occupancy{mac.Shared, mac.Exclusive}
	}
	return []mac.Occupancy{mac.Shared}
}
