package mac

import "handoffsim/stats/random"

// traffic is the arrival of the pairs' packets.
type traffic struct {
	stream  random.Stream
	arrival float64
	gaps    *random.Geometric // for that arrival probability; nil at saturation
}

func (t *traffic) reset(arrival float64, seed random.Seed) {
	t.stream = *seed.Stream()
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
