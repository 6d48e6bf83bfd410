package ucb

import (
	"math"
	"sync"

	"handoffsim/stats/random"
)

// A series is a slow function of a count, with its first values worked out once for all runs.
type series struct {
	first []float64
	of    func(count float64) float64
}

func newSeries(of func(count float64) float64) series {
	s := series{make([]float64, 1<<17), of}
	for count := 1; count < len(s.first); count++ {
		s.first[count] = of(float64(count))
	}
	return s
}

// at returns the value for a count of at least 1.
func (s *series) at(count int64) float64 {
	if uint64(count) < uint64(len(s.first)) {
		return s.first[count]
	}
	return s.of(float64(count))
}

// The two factors of a UCB index's bonus, √(2 ln k / n), for n picks of a channel among k in all.
var (
	boosts = sync.OnceValue(func() series {
		return newSeries(func(k float64) float64 { return math.Sqrt(2 * random.Log(k)) })
	})
	spreads = sync.OnceValue(func() series {
		return newSeries(func(n float64) float64 { return math.Sqrt(1 / n) })
	})
)

var logarithms = sync.OnceValue(func() series { return newSeries(random.Log) })
