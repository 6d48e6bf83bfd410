package mac

import (
	"math"
	"slices"
	"testing"

	"handoffsim/stats/random"
)

func bisectKL(mean, room float64) float64 {
	low, high := mean, 1.0
	for range 60 {
		q := (low + high) / 2
		divergence := (1 - mean) * math.Log((1-mean)/(1-q))
		if mean > 0 {
			divergence += mean * math.Log(mean/q)
		}
		if divergence > room {
			high = q
		} else {
			low = q
		}
	}
	return low
}

func TestTheKLIndexIsWithinItsTolerance(t *testing.T) {
	stream := random.Seed(1).Stream()
	for range 200_000 {
		picks := int64(math.Exp(14 * stream.Float64()))
		frees := int64(float64(picks+1) * math.Pow(stream.Float64(), float64(1+stream.IntN(6))))
		if stream.IntN(2) == 0 {
			frees = picks - frees
		}
		anchor := math.Log(float64(picks + int64(math.Exp(20*stream.Float64()))))
		logK := anchor * (1 + tangentReach*stream.Float64())
		a := arm{picks: picks, frees: frees}
		a.setKL(anchor)
		if want := bisectKL(float64(frees)/float64(picks), logK/float64(picks)); math.Abs(a.index(logK)-want) > 1e-4 {
			t.Fatalf("%d of %d at ln k = %v: %v, want %v", frees, picks, logK, a.index(logK), want)
		}
	}
}

func TestWhittlesIndexHasItsKnownValues(t *testing.T) {
	c := chain{free: 0.5, memory: 0.6} // p01 = 0.2 and p11 = 0.8
	for belief, want := range map[float64]float64{0.32: 0.392857, 0.392: 0.518987, 0.68: 0.772727, 0.1: 0.1} {
		if got := c.whittleIndex(belief); math.Abs(got-want) > 1e-6 {
			t.Errorf("at %v it is %v, want %v", belief, got, want)
		}
	}
}

// bestSum tries every assignment of the pairs from one on.
func bestSum(links [][]float64, pair int, taken []int) (best float64) {
	if pair == len(links) {
		return 0
	}
	best = bestSum(links, pair+1, taken)
	for channel, success := range links[pair] {
		if !slices.Contains(taken, channel) {
			best = max(best, success+bestSum(links, pair+1, append(taken, channel)))
		}
	}
	return best
}

func TestMatchedAgreesWithTryingAllAssignments(t *testing.T) {
	stream := random.Seed(2).Stream()
	for range 1000 {
		s := Setup{Pairs: 1 + stream.IntN(5), Channels: 1 + stream.IntN(5)}
		for range s.Channels {
			s.Arrival = append(s.Arrival, float64(stream.IntN(4))/4)
			s.Release = append(s.Release, 0.5)
		}
		var worth [][]float64
		for range s.Pairs {
			var successes, worths []float64
			for channel := range s.Channels {
				successes = append(successes, float64(stream.IntN(6))/5)
				worths = append(worths, successes[channel]*0.5/(0.5+s.Arrival[channel]))
			}
			s.links = append(s.links, successes)
			worth = append(worth, worths)
		}
		sum := 0.0
		var taken []int
		for pair, channel := range newMatched(s).(matched) {
			if channel != NoChannel && !slices.Contains(taken, channel) {
				sum += worth[pair][channel]
				taken = append(taken, channel)
			}
		}
		if want := bestSum(worth, 0, nil); math.Abs(sum-want) > 1e-9 || len(taken) != min(s.Pairs, s.Channels) {
			t.Fatalf("%v: %v on the channels %v, want %v", worth, sum, taken, want)
		}
	}
}
