package mac

import (
	"math"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// trafficStreams are the random numbers behind the arrivals and the lengths of packets.
// All groups draw from the same two, so that a group which only gives a name changes no number.
type trafficStreams struct{ gaps, lengths random.Stream }

func (s *trafficStreams) reset(seed random.Seed) {
	s.gaps = *seed.Split("pairs", 0).Stream()
	s.lengths = *seed.Split("frames", 0).Stream()
}

// traffic is the arrival of a group's packets, and their lengths.
type traffic struct {
	streams *trafficStreams
	arrival float64
	gaps    *random.Geometric // for that arrival probability; nil at saturation

	frames  int32
	lengths *random.Geometric // nil if every packet has that many frames
}

func (t *traffic) reset(g *Group, framesLaw radio.Law, streams *trafficStreams) {
	t.streams = streams
	t.frames = int32(g.Frames)
	t.lengths = nil
	if framesLaw == radio.Geometric {
		t.lengths = random.NewGeometric(1 / float64(g.Frames))
	}

	arrival := *g.SUArrival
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
	return slot + t.gaps.Draw(&t.streams.gaps) - 1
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
	return int32(min(t.lengths.Draw(&t.streams.lengths), math.MaxInt32))
}
