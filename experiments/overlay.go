package experiments

import (
	"math"
	"strings"

	"handoffsim/experiments/analytic"
	"handoffsim/mac"
)

// overlay puts the analytic model beside the estimates, or says why there is none.
func (p *Point) overlay() {
	for m := range p.models {
		p.models[m] = math.NaN()
	}
	s := &p.Setting
	if p.Runs == 0 {
		return
	}
	if !s.PaperSpectrum() {
		p.Notes = append(p.Notes, "no model: it needs identical memoryless channels and perfect sensing")
		return
	}
	prediction, err := analytic.Predict(analytic.Params{
		Pairs: s.Pairs, Channels: s.Channels, PUArrival: s.PUArrival, PULength: s.PULength, SUArrival: s.SUArrival,
		FrameSlots: s.FrameSlots, Frames: s.Frames, SensingDelay: s.SensingDelay, Scheme: s.Scheme.Name,
	})
	chained := s.Scheme.Name == mac.Random.Name && s.Pairs > 1
	switch {
	case err != nil && chained:
		p.Warnings = append(p.Warnings, "no model: "+err.Error())
		return
	case err != nil:
		p.Notes = append(p.Notes, "no model: "+err.Error())
		return
	}
	p.models[Throughput], p.models[PUCollision] = prediction.Throughput, prediction.PUCollision
	p.models[SUCollision], p.models[HandoffDelay] = prediction.SUCollision, prediction.HandoffDelay

	if chained {
		p.Notes = append(p.Notes, "the model averages su_collision over slots, not over picks, so a gap there is expected")
	}
	var outside []string
	if s.Occupancy != mac.Shared {
		outside = append(outside, "--occupancy shared")
	}
	if s.Rendezvous != mac.Ideal {
		outside = append(outside, "--rendezvous ideal")
	}
	if s.RTSProb != 1 {
		outside = append(outside, "--rts-prob 1")
	}
	if len(outside) > 0 {
		p.Warnings = append(p.Warnings, "the model is shown outside its assumptions, so expect a gap; for a like-for-like check try "+strings.Join(outside, " "))
	}
}
