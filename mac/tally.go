package mac

import "handoffsim/stats"

// Counts are totals over pairs and slots.
type Counts struct {
	// Every pair spends every slot in one of these five.
	Transmitting int64 // data slots before a frame's first PU slot
	Collided     int64 // data slots from it on
	HandoffWait  int64 // backlogged slots after a collision
	AccessWait   int64 // backlogged slots before a packet's first data slot
	Idle         int64

	Picks      int64
	Clashes    int64
	Handoffs   int64 // channels won after a collision
	Accesses   int64 // channels won for a new packet
	Frames     int64 // delivered
	Packets    int64 // completed
	PacketTime int64 // the completed packets' delays, summed
}

// A Tally is everything that a [Network] measures.
type Tally struct {
	Counts
	HandoffDelays stats.Histogram
	PacketDelays  stats.Histogram
	PairFrames    []int64 // delivered by each pair
}

// NewTally returns an empty tally for a run of so many pairs and slots.
func NewTally(pairs int, slots int64) *Tally {
	return &Tally{
		HandoffDelays: stats.NewHistogram(slots),
		PacketDelays:  stats.NewHistogram(slots),
		PairFrames:    make([]int64, pairs),
	}
}

const briefDelays = 128

// A delayMeter takes the delays of one call of Advance. Most are brief, and cost one increment.
type delayMeter struct {
	brief      [briefDelays]int64
	count, sum int64
	histogram  *stats.Histogram // may be nil
}

func (m *delayMeter) add(delay, times int64) {
	if uint64(delay) >= briefDelays {
		m.record(delay, times)
		return
	}
	m.brief[delay] += times
}

// record is kept out of line so that add is small enough to be inlined.
//
//go:noinline
func (m *delayMeter) record(delay, times int64) {
	if m.count, m.sum = m.count+times, m.sum+delay*times; m.histogram != nil {
		m.histogram.Add(delay, times)
	}
}

// drain moves the delays' number and sum to the given totals.
func (m *delayMeter) drain(count, sum *int64) {
	for delay, times := range m.brief[:] {
		if times != 0 {
			m.record(int64(delay), times)
		}
	}
	*count, *sum = *count+m.count, *sum+m.sum
	*m = delayMeter{histogram: m.histogram}
}
