package experiments

import (
	"math"
	"testing"

	"handoffsim/stats"
)

// A tally is how often each delay occurs in one run.
type tally map[int64]int64

func percentileOf(percent float64, runs ...tally) *percentileSample {
	var s series
	for _, run := range runs {
		var delays stats.Histogram
		for delay, times := range run {
			delays.Add(delay, times)
		}
		var o observation
		o.delays[packetDelays] = pack(&delays)
		s.runs = append(s.runs, o)
		s.pooled[packetDelays].Merge(&delays)
	}
	return s.percentile(packetDelays, percent)
}

// With three runs, Student's t has two degrees of freedom, for which its tail has a closed form.
const criticalOfThreeRuns = 4.3026527

func tailOfThreeRuns(t float64) float64 { return 1 - t/math.Sqrt(2+t*t) }

func requireInterval(t *testing.T, e stats.Estimate, mean, low, high float64) {
	t.Helper()
	stdErr := (high - low) / (2 * criticalOfThreeRuns)
	if e.Mean != mean || e.Low != low || e.High != high || math.Abs(e.StdErr-stdErr) > 1e-6 {
		t.Errorf("got %+v, want %v in [%v, %v] with the error %v", e, mean, low, high, stdErr)
	}
}

func TestAPercentileMayBeLowerIfTheShareUnderItIsUncertain(t *testing.T) {
	// In every run 90% of the delays are up to 2, so the median is not higher. But 10% to 70% are under 2.
	median := percentileOf(50, tally{1: 100, 2: 800, 3: 100}, tally{1: 400, 2: 500, 3: 100}, tally{1: 700, 2: 200, 3: 100})
	requireInterval(t, median.estimate(), 2, 1, 2)
}

func TestAPercentileOfFewDelaysIsUncertainEvenIfTheRunsAgree(t *testing.T) {
	// 96% of 300 delays has a standard error of over 1%, so the true share may be under 95%. With 100 times the delays it may not.
	few, many := tally{1: 96, 50: 4}, tally{1: 9600, 50: 400}
	requireInterval(t, percentileOf(95, few, few, few).estimate(), 1, 1, 50)
	requireInterval(t, percentileOf(95, many, many, many).estimate(), 1, 1, 1)
}

func TestPercentilesThatAreToldApartDifferByAtLeastASlot(t *testing.T) {
	// Either median could be 1 or 2. But in every run the slower scheme has about 2% fewer delays of 1.
	fast := percentileOf(50, tally{1: 410, 2: 590}, tally{1: 510, 2: 490}, tally{1: 610, 2: 390})
	slow := percentileOf(50, tally{1: 391, 2: 609}, tally{1: 490, 2: 510}, tally{1: 589, 2: 411})
	requireInterval(t, slow.minus(fast), 1, 1, 1)
	requireInterval(t, fast.minus(slow), -1, -1, -1)

	// Without that regularity, the medians may be equal, or the other way round.
	erratic := percentileOf(50, tally{1: 589, 2: 411}, tally{1: 490, 2: 510}, tally{1: 391, 2: 609})
	requireInterval(t, erratic.minus(fast), 1, -1, 1)
}

func TestPercentilesAreTestedOnTheSharesUnderTheHigherOne(t *testing.T) {
	// The shares up to 1 differ by 0.20, 0.21 and 0.22, and those up to 2 do not differ at all.
	fast := percentileOf(50, tally{1: 41, 2: 59}, tally{1: 51, 2: 49}, tally{1: 61, 2: 39})
	slow := percentileOf(50, tally{1: 21, 2: 79}, tally{1: 30, 2: 70}, tally{1: 39, 2: 61})
	if got, want := fast.pValue(slow), tailOfThreeRuns(0.21/(0.01/math.Sqrt(3))); math.Abs(got-want) > 1e-9 {
		t.Errorf("the p-value is %v, want %v", got, want)
	}
}

func TestPercentilesAreAlsoToldApartByTheirIntervals(t *testing.T) {
	// The shares up to 1 are 0.9 and 0.1. Each lies 0.4 from the median's level, and has a standard error of 0.09/√3.
	fast := percentileOf(50, tally{1: 810, 2: 190}, tally{1: 900, 2: 100}, tally{1: 990, 2: 10})
	slow := percentileOf(50, tally{1: 190, 2: 810}, tally{1: 100, 2: 900}, tally{1: 10, 2: 990})
	if got, want := fast.errorsUnder(slow), 0.4/(0.09/math.Sqrt(3)); math.Abs(got-want) > 1e-9 {
		t.Errorf("the intervals meet at %v standard errors, want %v", got, want)
	}
	// The two schemes' runs vary in opposite ways, so pairing them gains nothing.
	if got, want := fast.pValue(slow), tailOfThreeRuns(fast.errorsUnder(slow)); math.Abs(got-want) > 1e-9 {
		t.Errorf("the p-value is %v, want %v", got, want)
	}
}
