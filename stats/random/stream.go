// Package random provides the simulator's seeded streams and samplers.
//
// A seed gives the same draws on every processor: the samplers use only
// correctly rounded arithmetic, with fused multiply-add ruled out. They are not
// fit for cryptography.
package random

import (
	"math/bits"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: its PCG defines the streams.
)

// Version rises whenever a release changes the numbers that a seed gives.
const Version = 1

// A Seed identifies one stream. [Seed.Split] derives any number of independent seeds from it.
type Seed uint64

// Split returns the seed for one purpose and index, such as ("channel", 3).
func (s Seed) Split(purpose string, index int) Seed {
	h := mix(uint64(s))
	for i := range len(purpose) {
		h = mix(h ^ uint64(purpose[i]))
	}
	return Seed(mix(h ^ mix(uint64(index))))
}

// Stream returns the seed's stream, at its start.
func (s Seed) Stream() *Stream {
	stream := new(Stream)
	stream.pcg.Seed(mix(uint64(s)))
	return stream
}

// mix is the SplitMix64 step, which sends neighbouring inputs far apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Stream is a sequence of pseudo-random numbers, for one goroutine. It is
// also a Source for math/rand/v2.
type Stream struct {
	pcg rand.PCGSource
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return s.pcg.Uint64() }

// Float64 returns a uniform number in [0, 1).
func (s *Stream) Float64() float64 { return float64(float64(s.pcg.Uint64()>>11) * 0x1p-53) }

// IntN returns a uniform integer in [0, n), for n > 0. Its bias is under n/2^64.
func (s *Stream) IntN(n int) int {
	high, _ := bits.Mul64(s.pcg.Uint64(), uint64(n))
	return int(high)
}

// positive returns a uniform number in (0, 1], so that its logarithm is finite.
func (s *Stream) positive() float64 { return 1 - s.Float64() }
