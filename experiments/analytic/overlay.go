// Package analytic is the Markov model of Song and Xie (arXiv:1105.0031), in
// closed form. It simulates nothing, and shares no code with the engine, so that
// each can check the other.
//
// The model assumes identical memoryless channels, perfect sensing, shared
// occupancy, ideal rendezvous and an RTS in every backlogged slot.
package analytic

import (
	"fmt"
	"math"
	"strconv"
)

// MaxPairs is the largest network for which the random scheme's system chain is
// solved. The work grows with the sixth power of the pairs.
const MaxPairs = 50

// Params are the model's inputs, named and bounded as in package sim.
type Params struct {
	Pairs, Channels                  int
	PUArrival, PULength, SUArrival   float64
	FrameSlots, Frames, SensingDelay int
	Scheme                           string // random, greedy or sequence
}

// A Prediction is the model's value of each metric that it covers. A delay is NaN
// if what it measures never happens.
type Prediction struct {
	Throughput   float64
	PUCollision  float64
	SUCollision  float64
	HandoffDelay float64
	Goodput      float64
	Backlogged   float64
	Idle         float64
	AccessDelay  float64
	PacketDelay  float64
	PUOccupancy  float64
}

// Predict evaluates the model, or says why there is none.
func Predict(in Params) (Prediction, error) {
	q, err := clashProbability(in, in.freeShare())
	if err != nil {
		return Prediction{}, err
	}
	return PredictGiven(in, q), nil
}

// PredictGiven evaluates the model of one pair whose picks clash with probability
// q. With the simulated q, it shows how much of a gap is due to the model's own q.
func PredictGiven(in Params, q float64) Prediction {
	p, s := in.PUArrival, in.SUArrival
	c, h := float64(in.FrameSlots), float64(in.Frames)
	allBusy := float64(in.Channels) * math.Log1p(-in.freeShare()) // log b^M
	wait := 1 / (-math.Expm1(allBusy) * (1 - q))
	handoff := wait
	if in.Scheme == "greedy" {
		handoff *= math.Exp(allBusy)
	}
	out := Prediction{
		SUCollision:  round(q),
		PUOccupancy:  round(p / (p + in.release())),
		HandoffDelay: finite(handoff),
		AccessDelay:  math.NaN(),
		PacketDelay:  math.NaN(),
	}
	gap := (1 - s) / s // idle slots between packets
	switch {
	case math.IsInf(gap, 0):
		out.Idle = 1
		return out
	case math.IsInf(wait, 0):
		out.Backlogged = 1
		return out
	}

	// The paper's cycle is one packet. This is one attempt at a frame, which
	// stays finite when frames are so long that hardly any gets through.
	clean, collided := frameSlots(p, in.FrameSlots, in.SensingDelay)
	delivered := math.Exp(c * math.Log1p(-p))
	packets := delivered / h
	backlogged := packets*wait + (1-delivered)*handoff
	idle := packets * gap
	cycle := clean + collided + backlogged + idle

	out.Throughput = round(clean / cycle)
	out.Goodput = round(c * delivered / cycle)
	out.PUCollision = round(collided / cycle)
	out.Backlogged = round(backlogged / cycle)
	out.Idle = round(idle / cycle)
	out.AccessDelay = round(wait)
	out.PacketDelay = finite((clean + collided + backlogged) / packets)
	return out
}

// release is the probability that a busy channel is free in the next slot.
func (in Params) release() float64 { return (1 - in.PUArrival) / in.PULength }

// freeShare is the share of the time for which a channel is free, which the manual calls 1 − b.
func (in Params) freeShare() float64 { return in.release() / (in.PUArrival + in.release()) }

// finite rounds a delay, and gives NaN for one that never ends.
func finite(delay float64) float64 {
	if math.IsInf(delay, 0) {
		return math.NaN()
	}
	return round(delay)
}

// frameSlots returns the expected clean and collided slots of one attempt.
func frameSlots(p float64, c, ts int) (clean, collided float64) {
	survives := 1.0
	for i := 0; i < c && survives > 1e-300; i++ {
		collided += p * survives * float64(min(ts, c-i))
		survives *= 1 - p
		clean += survives
	}
	return clean, collided
}

func clashProbability(in Params, free float64) (float64, error) {
	switch {
	case in.Scheme != "random" && in.Scheme != "greedy" && in.Scheme != "sequence":
		return 0, fmt.Errorf("the model does not cover the scheme %s", in.Scheme)
	case in.Pairs == 1 || in.Scheme == "sequence":
		return 0, nil
	case in.Scheme == "greedy":
		return 1, nil
	case in.Pairs > MaxPairs:
		return 0, fmt.Errorf("the model of the random scheme takes too long to solve for more than %d pairs", MaxPairs)
	}
	return newSystemChain(in, free).clashProbability(), nil
}

// round keeps ten digits; later ones depend on the processor.
func round(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	return x
}
