package ucb

import (
	"math"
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
