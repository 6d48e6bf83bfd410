package ucb

import (
	"math"
	"sync"

	"handoffsim/stats/random"
)

// A series is a function of a count that is costly to compute. Its first values are kept in a table that all runs share.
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

// A UCB index has the bonus √(2 ln k / n), for n picks of a channel among k in all.
// That is the product of the boost √(2 ln k) and the spread √(1/n).
var (
	boosts = sync.OnceValue(func() series {
		return newSeries(func(k float64) float64 { return math.Sqrt(2 * random.Log(k)) })
	})
	spreads = sync.OnceValue(func() series {
		return newSeries(func(n float64) float64 { return math.Sqrt(1 / n) })
	})
)

// logarithms holds ln k, which is the boost of a kl-UCB index.
var logarithms = sync.OnceValue(func() series { return newSeries(random.Log) })
