package experiments

import (
	"math"
	"testing"

	"handoffsim/mac"
)

// startsApart is the scheme random, but pair 1 makes no pick in the first six slots.
var startsApart = mac.Scheme{Name: "apart", New: func(mac.Setup) mac.Selector {
	return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
		for i := range requests {
			if requests[i].Pair() != 1 || view.Slot() >= 6 {
				requests[i].Channel = view.RandomAvailable()
			}
		}
	})
}}

// requireHandoffDelay checks a value that the page on published results gives, rounded to the given step.
// That value is an estimate from as many runs, so its standard error counts too.
func requireHandoffDelay(t *testing.T, text string, scheme mac.Scheme, want, step float64) {
	t.Helper()
	s := setting(t, text)
	s.Scheme = scheme
	got := results(t, Study{Setting: s}).Points[0].Estimate(HandoffDelay)
	t.Logf("%s, %s: %.4f, standard error %.4f", text, scheme.Name, got.Mean, got.StdErr)
	if !(math.Abs(got.Mean-want) <= step/2+3*math.Sqrt2*got.StdErr) {
		t.Errorf("%s, %s: the handoff delay is not %v", text, scheme.Name, want)
	}
}

func TestTwoSaturatedPairsAreInStepBecauseTheyStartSo(t *testing.T) {
	for arrival, want := range map[string]struct{ together, apart float64 }{
		"0.01": {1.14, 1.00},
		"0.05": {1.21, 1.00},
		"0.1":  {1.40, 1.28},
	} {
		requireHandoffDelay(t, "pairs=2 pu-arrival="+arrival, mac.Random, want.together, 0.01)
		requireHandoffDelay(t, "pairs=2 pu-arrival="+arrival, startsApart, want.apart, 0.01)
	}
}

func TestPairsThatStartApartFallIntoStepOnceTheBandHasBeenFull(t *testing.T) {
	needsLong(t)
	requireHandoffDelay(t, "pairs=2 pu-arrival=0.1 warmup=1000000", startsApart, 1.40, 0.01)
}

// With pu-length 1, each slot of a channel is drawn afresh. Both settings keep a channel busy for 10/19 of the time.
func TestChannelsThatStayBusyCauseMuchOfTheModelsGapAtTwentyPairs(t *testing.T) {
	needsLong(t)
	requireHandoffDelay(t, "pairs=20 pu-arrival=0.1", mac.Random, 9.7, 0.1)
	requireHandoffDelay(t, "pairs=20 pu-arrival=0.5263 pu-length=1", mac.Random, 4.4, 0.1)
}
