package mac

import (
	"math"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// traffic is the arrival of the pairs' packets, and their lengths.
type traffic struct {
	stream  random.Stream
	arrival float64
	gaps    *random.Geometric // for that arrival probability; nil at saturation

	frames       int32
	lengths      *random.Geometric // nil if every packet has that many frames
	lengthStream random.Stream
}

func (t *traffic) reset(config *Config, seed random.Seed) {
	t.frames = int32(config.Frames)
	t.lengths = nil
	if config.FramesLaw == radio.Geometric {
		t.lengths = random.NewGeometric(1 / float64(config.Frames))
		t.lengthStream = *seed.Split("frames", 0).Stream()
	}

	arrival := config.SUArrival
	t.stream = *seed.Split("pairs", 0).Stream()
	if arrival >= 1 {
		t.gaps = nil
	} else if t.gaps == nil || arrival != t.arrival {
		t.gaps = random.NewGeometric(arrival)
	}
	t.arrival = arrival
}

// nextPacket draws the first backlogged slot of a pair that is without a packet from the slot on.
func (t *traffic) nextPacket(slot int64) int64 {
	if t.gaps == nil {
		return slot
	}
	return slot + t.gaps.Draw(&t.stream) - 1
}

// nextLength returns the frames of a new packet.
func (t *traffic) nextLength() int32 {
	if t.lengths == nil {
		return t.frames
	}
	return t.drawLength()
}

// drawLength is kept out of line so that nextLength is small enough to be inlined.
//
//go:noinline
func (t *traffic) drawLength() int32 {
	return int32(min(t.lengths.Draw(&t.lengthStream), math.MaxInt32))
}
