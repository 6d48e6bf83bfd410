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
	return rounded{length, length}
}

// Uniform returns periods spread evenly from 1 to 2·mean − 1, for mean ≥ 1.
func Uniform(mean float64) Period {
	longest := mean + mean - 1
	return rounded{
		length: func(s *Stream) float64 { return 1 + float64(s.Float64()*(longest-1)) },
		sizeBiased: func(s *Stream) float64 {
			return math.Sqrt(1 + float64(s.positive()*(float64(longest*longest)-1)))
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
	return rounded{
		length: func(s *Stream) float64 { return max(1, scale/root(s.positive(), shape)) },
		sizeBiased: func(s *Stream) float64 {
			if s.Float64() < shortShare {
				return 1
			}
			return max(1, scale) / root(s.positive(), shape-1)
		},
	}
}

// rounded turns real lengths into slots by rounding up or down at random, which
// keeps the mean exactly.
type rounded struct {
	length     func(*Stream) float64
	sizeBiased func(*Stream) float64 // the period that a random instant falls in
}

func (r rounded) Draw(s *Stream) int64 { return slots(r.length(s) + s.Float64()) }

func (r rounded) Residual(s *Stream) int64 { return slots(math.Ceil(r.sizeBiased(s) * s.positive())) }

func slots(length float64) int64 {
	if length < float64(Never) {
		return int64(length)
	}
	return Never
}
