package experiments

import (
	"math"
	"strings"

	"handoffsim/experiments/analytic"
	"handoffsim/mac"
	"handoffsim/sim"
)

// OutsideAssumptions starts the warning on a model that does not describe its setting.
// An output that shows no model can leave that warning out, and finds it with [Point.ModelWarning].
const OutsideAssumptions = "the model is shown outside its assumptions"

// overlay puts the analytic model beside the estimates, or says why a built-in scheme has none.
func (p *Point) overlay() {
	p.models = noModel()
	s := &p.Setting
	if p.Runs == 0 || !s.Scheme.Traits().BuiltIn { // nobody expects a model of their own scheme
		return
	}
	if !s.PaperSpectrum() {
		p.remark("no model: it needs identical memoryless channels and perfect sensing")
		return
	}
	if s.Senses == mac.SensePicked || s.Rendezvous == mac.NoRendezvous {
		p.remark("no model: it needs pairs that sense all channels and meet by RTS/CTS")
		return
	}
	if unknown := s.BeyondTheModel(); len(unknown) > 0 {
		p.remark("no model: it does not cover " + strings.Join(unknown, " or "))
		return
	}
	if s.PURelease > 0 && s.PUArrival == 1 {
		p.remark("no model: no PU packet length gives this pu-release")
		return
	}
	prediction, err := analytic.Predict(modelParams(s))
	switch {
	case err != nil && usesSystemChain(s):
		p.Warnings = append(p.Warnings, "no model: "+err.Error())
		return
	case err != nil:
		p.remark("no model: " + err.Error())
		return
	}
	p.models = modelValues(prediction)

	if usesSystemChain(s) {
		p.remark("the model averages su_collision over slots, not over picks, so a gap there is expected", SUCollision)
	}
	if flags := unmetAssumptions(s); len(flags) > 0 {
		p.modelWarning = OutsideAssumptions + ", so expect a gap; for a like-for-like check try " + strings.Join(flags, " ")
		p.Warnings = append(p.Warnings, p.modelWarning)
		return
	}
	p.explainGaps()
}

// ModelWarning returns the one of the point's Warnings that concerns only the model's values, or "" if it has none.
func (p *Point) ModelWarning() string { return p.modelWarning }

func modelParams(s *sim.Setting) analytic.Params {
	length := s.PULength
	if s.PURelease > 0 {
		length = (1 - s.PUArrival) / s.PURelease
	}
	return analytic.Params{
		Pairs: s.Pairs, Channels: s.Channels,
		PUArrival: s.PUArrival, PULength: length, SUArrival: s.SUArrival,
		FrameSlots: s.FrameSlots, Frames: s.Frames, SensingDelay: s.SensingDelay,
		Scheme: s.Scheme.Name,
	}
}

func noModel() (values [metricCount]float64) {
	for m := range values {
		values[m] = math.NaN()
	}
	return values
}

func modelValues(prediction analytic.Prediction) [metricCount]float64 {
	values := noModel()
	values[Throughput] = prediction.Throughput
	values[Goodput] = prediction.Goodput
	values[PUCollision] = prediction.PUCollision
	values[Backlogged] = prediction.Backlogged
	values[Idle] = prediction.Idle
	values[SUCollision] = prediction.SUCollision
	values[HandoffDelay] = prediction.HandoffDelay
	values[AccessDelay] = prediction.AccessDelay
	values[PacketDelay] = prediction.PacketDelay
	values[PUOccupancy] = prediction.PUOccupancy
	return values
}

// usesSystemChain reports whether the model's q comes from the paper's chain of all pairs.
func usesSystemChain(s *sim.Setting) bool { return s.Scheme.Traits().PicksUniformly && s.Pairs > 1 }

// unmetAssumptions returns the flags that would bring a setting within the model's assumptions.
func unmetAssumptions(s *sim.Setting) (flags []string) {
	if s.Occupancy != mac.Shared {
		flags = append(flags, "--occupancy shared")
	}
	if s.Rendezvous != mac.Ideal {
		flags = append(flags, "--rendezvous ideal")
	}
	if s.RTSProb != 1 {
		flags = append(flags, "--rts-prob 1")
	}
	return flags
}
