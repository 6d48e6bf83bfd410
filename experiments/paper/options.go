package paper

import (
	"cmp"
	"errors"
	"slices"

	"handoffsim/mac"
	"handoffsim/sim"
)

// Options are what the paper leaves open, and how to do the work.
type Options struct {
	// Setting gives PULength, Slots, Warmup, Runs and Seed. Its other fields are ignored.
	Setting sim.Setting
	// Arrivals is the x axis, in rising order. By default it runs from 0.01 to 0.1.
	Arrivals []float64
	// Pairs has two or more numbers of pairs, for the figures that vary them. By default they are 2, 6, 10 and 20.
	Pairs []int
	// SUArrival is the load in the figures that vary the pairs. 0 stands for the default, which is 1.
	SUArrival float64
	// Rendezvous applies to all figures. By default it is ideal, as the paper's equations assume.
	Rendezvous mac.Rendezvous
	Workers    int                 // 0 for all cores
	Progress   func(share float64) // may be nil
}

// The paper's text gives neither the x axis nor most numbers of pairs, and its plots were not at hand.
var (
	defaultArrivals = []float64{0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1}
	defaultPairs    = []int{2, 6, 10, 20}
)

// completed returns the options with their defaults filled in, and the pairs in rising order.
func (o Options) completed() (Options, error) {
	if len(o.Arrivals) == 0 {
		o.Arrivals = defaultArrivals
	}
	if len(o.Pairs) == 0 {
		o.Pairs = defaultPairs
	}
	o.Pairs = slices.Compact(slices.Sorted(slices.Values(o.Pairs)))
	o.SUArrival = cmp.Or(o.SUArrival, 1)
	o.Rendezvous = cmp.Or(o.Rendezvous, mac.Ideal)
	if len(o.Pairs) < 2 {
		return o, errors.New("pairs: a claim on the number of pairs needs two or more different values")
	}
	return o, nil
}

// areDefault reports whether complete options give the very runs of the default figures.
func (o Options) areDefault() bool {
	s, usual := &o.Setting, sim.Default()
	isUsualSample := s.Slots == usual.Slots && s.Warmup == usual.Warmup && s.Runs == usual.Runs && s.Seed == usual.Seed
	isUsualNetwork := s.PULength == usual.PULength && o.SUArrival == 1 && o.Rendezvous == mac.Ideal
	return isUsualSample && isUsualNetwork && slices.Equal(o.Arrivals, defaultArrivals) && slices.Equal(o.Pairs, defaultPairs)
}
