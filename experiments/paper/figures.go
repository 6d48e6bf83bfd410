// Package paper reproduces the five validation figures of Song and Xie
// (arXiv:1105.0031), and decides by a fixed rule whether each of their claims
// holds. It reports what it finds: nothing here is tuned to make a claim hold.
package paper

import (
	"fmt"
	"math"

	"handoffsim/experiments"
	"handoffsim/mac"
)

// A Figure is one of the paper's plots: a metric against the PU arrival probability.
type Figure struct {
	Name   string
	Title  string
	Metric experiments.Metric

	curves []curve
	claim  claim
	// alsoExclusive repeats the figure under exclusive occupancy.
	alsoExclusive bool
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

const wholeFrame = 10

// defaultArrivals is the x axis. The paper's text gives neither it nor the PU packet length, and its plots were not at hand.
var defaultArrivals = []float64{0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1}

// Figures returns the five figures, in the paper's order.
func Figures() []Figure {
	random := mac.Random.Name
	greedy := mac.Greedy.Name
	sequence := mac.Sequence.Name
	onePair := func(scheme string, s, reported float64) curve {
		return curve{fmt.Sprintf("%s, s = %v", scheme, s), reported, variant{1, scheme, s, wholeFrame}}
	}
	network := func(pairs int, reported float64) curve {
		return curve{fmt.Sprintf("N = %d", pairs), reported, variant{pairs, random, 1, wholeFrame}}
	}
	none := math.NaN()
	return []Figure{
		{
			Name: "one-pair", Title: "Throughput of one pair", Metric: experiments.Throughput,
			curves: []curve{
				onePair(random, 0.05, 0.0384), onePair(random, 0.2, 0.0384), onePair(random, 1, 0.0384),
				onePair(greedy, 0.05, 0.0409), onePair(greedy, 0.2, 0.0409), onePair(greedy, 1, 0.0409),
			},
			claim: claim{text: "greedy beats random at every load", orders: []order{{3, 0}, {4, 1}, {5, 2}}},
		},
		{
			Name: "schemes", Title: "Throughput of ten pairs", Metric: experiments.Throughput,
			curves: []curve{
				{random, 0.0614, variant{10, random, 1, wholeFrame}},
				{sequence, 0.012, variant{10, sequence, 1, wholeFrame}},
			},
			claim: claim{
				text:    "sequence beats random, the more so as p grows",
				orders:  []order{{1, 0}},
				further: gapWidens,
			},
		},
		{
			Name: "sensing-delay", Title: "Throughput of one pair, by sensing delay", Metric: experiments.Throughput,
			curves: []curve{
				{"Ts = 1", 0.0183, variant{1, random, 1, 1}},
				{"Ts = 6", 0.0456, variant{1, random, 1, 6}},
			},
			claim: claim{text: "the shorter sensing delay wins (our check)", orders: []order{{0, 1}}},
		},
		{
			Name: "collision", Title: "Probability of collision with a PU", Metric: experiments.PUCollision,
			curves:        []curve{network(2, 0.0626), network(6, 0.0341)},
			claim:         claim{text: "collisions with PUs fall as N grows", orders: []order{{0, 1}}},
			alsoExclusive: true,
		},
		{
			Name: "handoff-delay", Title: "Mean handoff delay", Metric: experiments.HandoffDelay,
			curves: []curve{network(2, none), network(6, none), network(10, none)},
			claim: claim{
				text:    "handoff delay rises drastically with N",
				orders:  []order{{1, 0}, {2, 1}},
				further: lastDoublesFirst,
			},
			alsoExclusive: true,
		},
	}
}
