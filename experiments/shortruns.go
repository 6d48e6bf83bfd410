package experiments

import (
	"cmp"
	"fmt"
	"math"

	"handoffsim/sim"
	"handoffsim/stats"
)

// This file has the warnings on runs that are too short. Each run is then wrong in the same way,
// so more runs only narrow the interval around a wrong value.

// These lengths are multiples of the time in which the queues settle.
const (
	// A warm-up of helpfulWarmup removes about two thirds of the bias of an empty start.
	helpfulWarmup = 2
	// A warm-up of settledWarmup leaves under a thousandth of that bias.
	settledWarmup = 20
	// The advice is generous, since runs that have not settled understate the settling time.
	advisedWarmup = 50
	advisedSlots  = 200
)

// unsettledQueues warns if the empty queues with which a run starts bias the packets' delay by much of its interval.
// delay and idle are the estimates of packet_delay and idle for some pairs, which must be able to carry their load.
//
// Near its capacity, a queue settles in about delay / idle slots. The queue wanders at random, so a small buffer
// lets it settle sooner. An empty start lowers the mean delay by a share of about settling time / slots.
func unsettledQueues(s *sim.Setting, delay stats.Estimate, idle float64) string {
	if s.Buffer <= 1 {
		return ""
	}
	settling := delay.Mean * min(1/idle, float64(s.Buffer)/4)
	bias := settling / float64(s.Slots)
	tolerated := relativeHalfWidth(delay) / 2
	if float64(s.Warmup) < helpfulWarmup*settling {
		// Nearly all of the bias then remains. Tolerating a half would let a fifth of the intervals miss in silence.
		tolerated = relativeHalfWidth(delay) / 3
	}
	matters := bias > tolerated // false if there is no interval
	if !matters || float64(s.Warmup) >= settledWarmup*settling {
		return ""
	}
	slots := max(roundUp(advisedSlots*settling), float64(s.Slots))
	warmup := roundUp(advisedWarmup * settling)
	advice := fmt.Sprintf("try about --slots %.0f --warmup %.0f", slots, warmup)
	if t := &s.Trace; t.IsFixed() && warmup+slots > float64(t.PartSlots()) {
		advice = fmt.Sprintf("a run needs about %.0f slots after a warm-up of %.0f, which takes a longer recording", slots, warmup)
		if t.Split > 0 {
			advice += " or fewer parts (a lower --trace-split)"
		}
	}
	return "the queues start empty and have not settled, so packet_delay may be too low, and more runs do not help; " + advice
}

// relativeHalfWidth returns half the width of an interval as a share of its mean. It is NaN if there is no interval.
func relativeHalfWidth(e stats.Estimate) float64 { return e.HalfWidth() / math.Abs(e.Mean) }

// roundUp returns the least of 1, 2, 5, 10, 20, 50 and so on that is at least x.
// Neighbouring points of a grid then get the same advice, and share one warning.
func roundUp(x float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, step := range []float64{1, 2, 5} {
			if step*power >= x {
				return step * power
			}
		}
	}
}

// The start and the end of a run each cut a frame. With enoughFrames in a run, those are about 1% of all.
const enoughFrames = 100

func hasFewFrames(s *sim.Setting) bool { return s.Slots < enoughFrames*int64(s.FrameSlots) }

func fewFrames(s *sim.Setting) string {
	if !hasFewFrames(s) {
		return ""
	}
	remedy := "more --slots"
	if s.Trace.Parts() > 0 {
		remedy = "a lower --trace-split"
	}
	return fmt.Sprintf("a run holds under %d frames, so those that its ends cut distort the results; "+
		"try %s or fewer --frame-slots", enoughFrames, remedy)
}

// cutFrames warns if the frames that the ends of a run cut can shift goodput by much of its interval.
//
// A saturated pair that sends each frame to its end keeps the rhythm in which it started, so every run cuts
// its frames at the same place. Any idle time, or a frame that is broken off, makes that place random.
func cutFrames(s *sim.Setting, goodput stats.Estimate) string {
	keepsRhythm := s.SUArrival == 1 && s.SensingDelay == s.FrameSlots
	shift := float64(s.FrameSlots-1) / float64(s.Slots)
	// A shift of a whole half-width would already make half of the intervals miss.
	matters := shift > relativeHalfWidth(goodput)/2 // false if there is no interval
	if !keepsRhythm || !matters || hasFewFrames(s) {
		return ""
	}
	return fmt.Sprintf("the ends of every run cut its frames at the same place, which can shift goodput by up to %s; "+
		"its interval leaves that out, so try %s, not more runs", percent(shift), longerRuns(s))
}

// cutFrames returns the warning on cut frames. It names the groups, if any, whose frames can shift their own goodput or the network's.
func (p *Point) cutFrames(s *series) string {
	found := p.judge(s, func(part *Point, _ *series) string {
		return cmp.Or(cutFrames(&part.Setting, part.estimates[Goodput]), cutFrames(&part.Setting, p.estimates[Goodput]))
	})
	return cmp.Or(found...) // all groups get the same text, so there is at most one
}

// GoodputWarning returns the one of the point's Warnings that concerns only goodput, or "" if it has none.
func (p *Point) GoodputWarning() string { return p.goodputWarning }

// longerRuns names what would give each run more slots.
func longerRuns(s *sim.Setting) string {
	switch t := &s.Trace; {
	case t.Parts() > 0:
		return "fewer parts (a lower --trace-split)"
	case t.IsFixed() && s.Slots >= int64(t.PartSlots()):
		return "a longer recording"
	}
	return "more --slots"
}
