package sim

import "handoffsim/mac"

// An account holds the counts of the whole network, or of one group, as the clock takes them at its stops.
type account struct {
	counts       Counts   // since the end of the warm-up, or during the warm-up since slot 0
	segments     []Counts // the counts of each segment that has ended; none without over-time
	segmentStart Counts
}

// A stop says what the clock has found on reaching a slot.
type stop struct {
	busy, interfered int64 // channel-slots since the last stop
	isMiddle         bool  // of the measured slots
	endsSegment      bool
}

func (a *account) update(tally *mac.Tally, at stop) {
	a.counts.Counts = tally.Counts
	a.counts.PUBusy += at.busy
	a.counts.Interfered += at.interfered
	if at.isMiddle {
		a.counts.EarlyTransmitting = a.counts.Transmitting
		a.counts.EarlyFrames = a.counts.Frames
	}
	if at.endsSegment {
		a.segments = append(a.segments, a.counts.since(&a.segmentStart))
		a.segmentStart = a.counts
	}
}

func (a *account) result(tally *mac.Tally, unfinished int64) Result {
	r := Result{
		Counts:        a.counts,
		HandoffDelays: tally.HandoffDelays.Clone(),
		PacketDelays:  tally.PacketDelays.Clone(),
		Unfinished:    unfinished,
		Segments:      a.segments,
	}
	for _, frames := range tally.PairFrames {
		r.FrameSquares += float64(float64(frames) * float64(frames)) // the conversion rules out fused multiply-add
	}
	return r
}
