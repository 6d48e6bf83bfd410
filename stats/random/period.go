package random

import "math"

// A Period is a distribution of lengths in whole slots, each at least 1.
type Period interface {
	// Draw returns the length of a whole period.
	Draw(s *Stream) int64
	// Residual returns what is left of the period that a random slot falls
	// in, that slot included.
	Residual(s *Stream) int64
}

// Fixed returns periods of one of the two whole lengths around mean ≥ 1.
func Fixed(mean float64) Period {
	length := func(*Stream) float64 { return mean }
	return rounded{length, length, func(n float64) float64 { return max(0, min(mean-(n-1), 1)) }}
}

// Uniform returns periods spread evenly from 1 to 2·mean − 1, for mean ≥ 1.
func Uniform(mean float64) Period {
	longest := mean + mean - 1
	return rounded{
		length: func(s *Stream) float64 { return 1 + float64(s.Float64()*(longest-1)) },
		sizeBiased: func(s *Stream) float64 {
			return math.Sqrt(1 + float64(s.positive()*(float64(longest*longest)-1)))
		},
		atLeast: func(n float64) float64 {
			if n <= longest {
				return (longest - n + 0.5) / (longest - 1)
			}
			if rest := longest - (n - 1); rest > 0 {
				return rest * rest / (2 * (longest - 1))
			}
			return 0
		},
	}
}

// Pareto returns heavy-tailed periods with mean ≥ 1 and shape > 1. Lengths
// under one slot count as one, and the scale allows for that.
func Pareto(mean, shape float64) Period {
	scale, shortShare := mean*(shape-1)/shape, 0.0
	if scale < 1 {
		long := float64((mean - 1) * (shape - 1)) // the probability of a length above 1
		scale = root(long, shape)
		shortShare = (1 - long) / mean
	}
	return &pareto{scale: scale, shape: shape, rounded: rounded{
		length: func(s *Stream) float64 { return max(1, scale/root(s.positive(), shape)) },
		sizeBiased: func(s *Stream) float64 {
			if s.Float64() < shortShare {
				return 1
			}
			return max(1, scale) / root(s.positive(), shape-1)
		},
		atLeast: func(n float64) float64 {
			// excess(x) is the integral of P(length > t) over all t above x, for x ≥ scale.
			excess := func(x float64) float64 { return x * root(scale/x, 1/shape) / (shape - 1) }
			from := min(max(n-1, scale), n)
			if from == n {
				return 1
			}
			return max(0, from-(n-1)+excess(from)-excess(n))
		},
	}}
}

// pareto has the parameters that [Alternate] needs to draw many periods at once.
type pareto struct {
	rounded
	scale, shape float64
}

// rounded turns real lengths into slots by rounding up or down at random, which
// keeps the mean exactly.
type rounded struct {
	length     func(*Stream) float64
	sizeBiased func(*Stream) float64 // draws the length of the period that a random instant falls in
	// atLeast returns the probability that the rounded length is n or more, for a whole n ≥ 2.
	// That is the integral of P(real length > x) over x from n − 1 to n.
	atLeast func(n float64) float64
}

// AtLeast returns the probability that a period has so many slots or more.
func (r rounded) AtLeast(slots int64) float64 {
	if slots <= 1 {
		return 1
	}
	return r.atLeast(float64(slots))
}

func (r rounded) Draw(s *Stream) int64 { return slots(r.length(s) + s.Float64()) }

func (r rounded) Residual(s *Stream) int64 { return slots(math.Ceil(r.sizeBiased(s) * s.positive())) }

func slots(length float64) int64 {
	if length < float64(Never) {
		return int64(length)
	}
	return Never
}
