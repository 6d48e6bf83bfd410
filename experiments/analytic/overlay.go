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

// A Prediction is the model's value of four metrics.
type Prediction struct {
	Throughput   float64
	PUCollision  float64
	SUCollision  float64
	HandoffDelay float64 // NaN if no handoff ever wins a channel
}

// Predict evaluates the model, or says why there is none.
func Predict(in Params) (Prediction, error) {
	p, s := in.PUArrival, in.SUArrival
	c, h := float64(in.FrameSlots), float64(in.Frames)
	release := (1 - p) / in.PULength
	free := release / (p + release) // 1 − b
	q, err := clashProbability(in, free)
	if err != nil {
		return Prediction{}, err
	}
	allBusy := float64(in.Channels) * math.Log1p(-free) // log b^M
	wait := 1 / (-math.Expm1(allBusy) * (1 - q))
	if math.IsInf(wait, 0) {
		return Prediction{SUCollision: round(q), HandoffDelay: math.NaN()}, nil
	}
	handoff := wait
	if in.Scheme == "greedy" {
		handoff *= math.Exp(allBusy)
	}
	out := Prediction{SUCollision: round(q), HandoffDelay: round(handoff)}
	if s == 0 {
		return out, nil
	}

	// The paper's cycle is one packet. This is one attempt at a frame, which
	// stays finite when frames are so long that hardly any gets through.
	clean, collided := frameSlots(p, in.FrameSlots, in.SensingDelay)
	packets := math.Exp(c*math.Log1p(-p)) / h
	cycle := clean + collided + packets*wait + packets*(1-s)/s + (1-packets*h)*handoff
	out.Throughput, out.PUCollision = round(clean/cycle), round(collided/cycle)
	return out, nil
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
