package experiments

import (
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
)

func TestShufflingKeepsTheSpectrumAndWhatSchemesAreTold(t *testing.T) {
	const text = "band=pu-arrival=0.01/0.05/0.1/0.3 pairs=2 occupancy=exclusive slots=5000 runs=60"
	lowest := mac.Scheme{Name: "lowest", New: func(mac.Setup) mac.Selector {
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) { requests[0].Channel = view.Available()[0] })
	}}
	compare := func(text string) []Point {
		return results(t, Study{Setting: setting(t, text), Schemes: []mac.Scheme{mac.Ranked, lowest}}).Points
	}
	plain, shuffled := compare(text), compare(text+" shuffle-channels=true")
	if a, b := shuffled[0].Estimate(PUOccupancy), shuffled[1].Estimate(PUOccupancy); a != b {
		t.Errorf("the schemes meet different spectra: %v and %v", a, b)
	}
	for i, isUnmoved := range []bool{true, false} {
		before := plain[i].Estimate(Goodput)
		if after := shuffled[i].Estimate(Goodput); agrees(after, before.Mean, before.StdErr) != isUnmoved {
			t.Errorf("%s goes from %v to %v", plain[i].Setting.Scheme.Name, before.Mean, after.Mean)
		}
	}
}

func TestASchemeWithoutTheVariedOptionIsSimulatedOnce(t *testing.T) {
	var simulated atomic.Int64
	r := results(t, Study{
		Setting: setting(t, "pairs=2 frames=8 frame-slots=4 pu-law=uniform slots=2000 runs=3"),
		Schemes: []mac.Scheme{mac.Sequence, mac.Predictive},
		Vary:    []Axis{{"scheme.margin", []string{"0", "0.2", "1"}}, {"switch-slots", []string{"0", "2"}}},
		Intercept: func(_, _ int, simulate func() (sim.Result, error)) (sim.Result, error) {
			simulated.Add(1)
			return simulate()
		},
	})
	if got, want := simulated.Load(), int64(3*(2+6)); got != want {
		t.Errorf("%d runs, want %d", got, want)
	}
	if eager, never := r.Points[1].Estimate(EarlyHandoffs).Mean, r.Points[9].Estimate(EarlyHandoffs).Mean; eager == 0 || never != 0 {
		t.Errorf("early handoffs are %v with no margin, and %v with a margin of 1", eager, never)
	}
	if r.Points[0].Estimate(Goodput) == r.Points[2].Estimate(Goodput) {
		t.Error("sequence shares its runs between two switching times")
	}
}

func TestTheModelStandsAsideForRulesThatItDoesNotKnow(t *testing.T) {
	for text, hasModel := range map[string]bool{
		"switch-slots=1": false, "buffer=2": false, "frame-success=0.9": false, "band=channels=3,frame-success=0.5": false,
		"links=1/0.5": false, "pu-release=0.2": true, "shuffle-channels=true": true,
	} {
		p := point(t, setting(t, text+" slots=20000"))
		if math.IsNaN(p.Model(Goodput)) == hasModel || hasModel && !agrees(p.Estimate(Goodput), p.Model(Goodput), 0.001) {
			t.Errorf("%s: the model is %v for %v", text, p.Model(Goodput), p.Estimate(Goodput).Mean)
		}
	}
}

func TestALoadThatCannotBeCarriedGetsAWarning(t *testing.T) {
	// A packet takes 11 slots.
	for text, overloaded := range map[string]bool{
		"su-arrival=0.085 buffer=50": false, "su-arrival=0.097 buffer=50": true,
		"su-arrival=0.097 buffer=100000": true, "su-arrival=0.5": false,
	} {
		warnings := strings.Join(point(t, setting(t, "pu-arrival=0 "+text)).Warnings, " ")
		if strings.Contains(warnings, "more packets arrive") != overloaded {
			t.Errorf("%s: %q", text, warnings)
		}
	}
}

func TestPredictiveNeverLeavesGeometricChannelsAndNeverCollidesWithFixedPeriods(t *testing.T) {
	const text = "pairs=3 frames=8 frame-slots=4 occupancy=exclusive slots=20000 "
	if e := point(t, setting(t, text+"scheme=predictive:margin=0")).Estimate(EarlyHandoffs); e.Mean != 0 {
		t.Errorf("early handoffs: %v", e.Mean)
	}
	p := point(t, setting(t, text+"scheme=predictive:floor=0.5 pu-law=fixed"))
	if p.Estimate(PUCollision).Mean != 0 || p.Estimate(Goodput).Mean < 0.5 {
		t.Errorf("collisions %v, goodput %v", p.Estimate(PUCollision).Mean, p.Estimate(Goodput).Mean)
	}
}
