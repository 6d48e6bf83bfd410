package experiments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
)

func numbers(p *Point) string { return fmt.Sprint(p.Runs, p.estimates, p.models, p.Warnings) }

func TestAPointIsTheSameEverywhere(t *testing.T) {
	s := setting(t, "pairs=3 scheme=sequence slots=3000 runs=7")
	want := numbers(point(t, s))
	other, pairs := setting(t, "slots=3000 runs=7"), []Axis{{"pairs", []string{"2", "3"}}}
	for _, workers := range []int{1, 2, 9} {
		axes := []Axis{pairs[0], {"scheme", []string{"sequence", "stay"}}}
		sweep := results(t, Study{Setting: other, Vary: axes, Workers: workers})
		schemes := []mac.Scheme{mac.Random, mac.Sequence}
		comparison := results(t, Study{Setting: other, Vary: pairs, Schemes: schemes, Workers: workers})
		if numbers(&sweep.Points[2]) != want || numbers(&comparison.Points[3]) != want {
			t.Errorf("with %d workers the numbers differ", workers)
		}
	}
}

func TestSequenceBeatsRandomOnTheSameSpectrum(t *testing.T) {
	r, err := Compare(t.Context(), setting(t, "pairs=10 pu-arrival=0.1"), mac.Random, mac.Sequence)
	if err != nil {
		t.Fatal(err)
	}
	// An independent simulator gives 0.02466 with a standard error of 0.00018.
	d := &r.Differences[0]
	if e := d.Estimate(Throughput); math.Abs(e.Mean-0.02466) > 4.5*math.Hypot(e.StdErr, 0.00018) {
		t.Errorf("the difference is %+v", e)
	}
	for m, want := range map[Metric]string{
		Throughput: "sequence is better", HandoffDelay: "sequence is better", PUCollision: "random is better",
		PUOccupancy: "identical",
	} {
		if got := d.Verdict(m); got != want {
			t.Errorf("%s: %s", m, got)
		}
	}
}

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"0.01:0.1:0.01":     "0.01 0.02 0.03 0.04 0.05 0.06 0.07 0.08 0.09 0.10",
		"1:0:-0.4":          "1.0 0.6 0.2",
		"0, 1e-3:3e-3:1e-3": "0 0.001 0.002 0.003",
		"1:2":               "from:to:step", "0:1:0": "other than 0", "1:0:1": "empty", "0:1:1e-9": "over the limit",
		"0:NaN:1": "from:to:step",
	} {
		axis, err := ParseAxis("pu-arrival", text)
		if err == nil && strings.Join(axis.Values, " ") != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, %v", text, axis.Values, err)
		}
	}
}

func TestABadGridIsRefusedBeforeAnyWork(t *testing.T) {
	many := slices.Repeat([]string{"1"}, 1001)
	for want, axes := range map[string][]Axis{
		"at the point frame-slots=4, pairs=2: sensing-delay: 5": {
			{"frame-slots", []string{"10", "4"}},
			{"pairs", []string{"2"}},
		},
		"pairs takes the value 2 twice": {{"pairs", []string{"2", "2.0"}}},
		"varied twice":                  {{"pairs", []string{"1"}}, {"pairs", []string{"2"}}},
		"over the limit":                {{"pairs", many}, {"frames", many}},
		"no effect":                     {{"threshold", []string{"1", "2"}}},
		"no parameter":                  {{"colour", []string{"red"}}},
	} {
		study := Study{Setting: setting(t, "sensing-delay=5"), Vary: axes}
		if _, err := study.Plan(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestALargeSweep(t *testing.T) {
	seeds, _ := ParseAxis("seed", "1:100:1")
	arrivals, _ := ParseAxis("pu-arrival", "0.001:0.1:0.001")
	points := results(t, Study{Setting: setting(t, "slots=50 warmup=0 runs=2"), Vary: []Axis{seeds, arrivals}}).Points
	last := &points[len(points)-1]
	if len(points) != 10_000 ||
		numbers(last) != numbers(point(t, setting(t, "slots=50 warmup=0 runs=2 seed=100 pu-arrival=0.1"))) {
		t.Errorf("%d points, the last %+v", len(points), last.Setting)
	}
}

func TestPrecision(t *testing.T) {
	study := Study{
		Setting: setting(t, "pairs=2 slots=2000 runs=3"),
		Schemes: []mac.Scheme{mac.Random, mac.Greedy, mac.Stay},
	}
	study.Precision = Precision{Share: 0.01, Metrics: []Metric{Goodput, Idle}}
	points := results(t, study).Points
	for i := range points {
		p := &points[i]
		fixed := p.Setting
		fixed.Runs = p.Runs
		p.Warnings = slices.DeleteFunc(p.Warnings, func(w string) bool { return strings.Contains(w, "precision") })
		e := p.Estimate(Goodput)
		if p.Runs != points[0].Runs || p.Runs <= 3 || e.HalfWidth() > 0.01*e.Mean ||
			numbers(p) != numbers(point(t, fixed)) {
			t.Errorf("%s: %d runs give %+v", p.Setting.Scheme.Name, p.Runs, e)
		}
	}

	study.Precision.MaxRuns = 9
	if p := results(t, study).Points[0]; p.Runs != 9 || !strings.Contains(p.Warnings[0], "stopped at max-runs") {
		t.Errorf("at the limit: %d runs, %q", p.Runs, p.Warnings)
	}
	// Goodput is 0 and there is no handoff.
	stuck := Study{
		Setting:   setting(t, "pairs=2 scheme=greedy runs=1 slots=100"),
		Precision: Precision{Share: 0.01, Metrics: []Metric{Goodput, HandoffDelay}},
	}
	if runs := results(t, stuck).Points[0].Runs; runs != 1 {
		t.Errorf("zero and null took %d runs", runs)
	}
}

func TestASkippedRunIsLeftOutOfEveryScheme(t *testing.T) {
	study := Study{Setting: setting(t, "slots=500 runs=4"), Schemes: []mac.Scheme{mac.Random, mac.Greedy}}
	study.Intercept = func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
		if point == 1 && run == 3 {
			return sim.Result{}, ErrSkip
		}
		return simulate()
	}
	got, want := results(t, study).Points[0], point(t, setting(t, "slots=500 runs=3"))
	if fmt.Sprint(got.estimates) != fmt.Sprint(want.estimates) || !strings.Contains(got.Warnings[0], "3 of 4") {
		t.Errorf("%d runs, %q", got.Runs, got.Warnings)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	study := Study{Setting: setting(t, "slots=1e12 runs=1000"), Progress: func(float64) { cancel() }}
	if _, err := study.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWarnings(t *testing.T) {
	const collapse = "pairs=40 channels=100 pu-arrival=0.002 pu-length=100 su-arrival=0.01 " +
		"frame-slots=50 frames=4 sensing-delay=5 " +
		"occupancy=exclusive rendezvous=contend rts-prob=0.2"
	for text, want := range map[string]string{
		"": "", "pairs=10": "", "slots=1000": "",
		"slots=999":                  "try more --slots or fewer --frame-slots",
		collapse:                     "no steady state",
		"pairs=2 scheme=greedy":      "greedy pairs all pick the same channel",
		"pairs=2 rendezvous=contend": "send their RTSs together",
		"pu-arrival=1":               "PUs hold every channel",
		"su-arrival=0":               "no packets arrive",
		"frame-slots=2000":           "a PU hits every frame",
		"pairs=200 slots=1000":       "so many pairs",
		"slots=1 warmup=0":           "no frame ends",
		"rts-prob=0.5":               "outside its assumptions",
		"pairs=51 slots=10":          "more than 50 pairs",
		"pairs=2 scheme=greedy su-arrival=0.002 warmup=0": "clash forever",
	} {
		got := strings.Join(point(t, setting(t, text)).Warnings, "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestTailsAndFairness(t *testing.T) {
	// A lone pair waits for a geometric number of slots, whose percentiles are known. A packet takes
	// that and 10 slots, if no PU comes: 0.904 × 0.51 take up to 12 slots, and 0.904 × 0.657 up to 13.
	p := point(t, setting(t, "pu-arrival=0.01 rts-prob=0.3"))
	wants := map[Metric]float64{
		HandoffDelayP50: 2,
		HandoffDelayP95: 9,
		HandoffDelayP99: 13,
		PacketDelayP50:  13,
		Fairness:        1,
	}
	for m, want := range wants {
		if e := p.Estimate(m); math.Abs(e.Mean-want) > 4.5*e.StdErr {
			t.Errorf("%s is %+v, want %v", m, e, want)
		}
	}
	s := setting(t, "pairs=4 slots=1000")
	s.Scheme = mac.Scheme{Name: "favourite", New: func(mac.Setup) mac.Selector {
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
			for i := range requests {
				if requests[i].Pair() == 2 {
					requests[i].Channel = view.RandomAvailable()
				}
			}
		})
	}}
	if got := point(t, s).Estimate(Fairness).Mean; got != 0.25 {
		t.Errorf("one pair of four sends, and fairness is %v", got)
	}
}
