package experiments

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
	"handoffsim/stats/random"
)

// memoryless returns a recording on which nothing can be predicted.
func memoryless(seed uint64, slots int64, channels int, arrival, release float64) (*trace.Recording, error) {
	stream := random.Seed(seed).Stream()
	busy := make([]bool, channels)
	for channel := range busy {
		busy[channel] = stream.Float64() < arrival/(arrival+release)
	}
	var text []byte
	for range slots {
		for channel, wasBusy := range busy {
			chance := stream.Float64()
			busy[channel] = wasBusy && chance >= release || !wasBusy && chance < arrival
			cell := "0,"
			if busy[channel] {
				cell = "1,"
			}
			text = append(text, cell...)
		}
		text[len(text)-1] = '\n'
	}
	return trace.Read(context.Background(), strings.NewReader(string(text)), trace.Options{Layout: trace.SlotRows})
}

// memorylessForEachRun stands for a record function.
func memorylessForEachRun(channels int, arrival, release float64) *trace.Recording {
	forRun := func(_ context.Context, seed uint64, slots int64) (*trace.Recording, error) {
		return memoryless(seed, slots, channels, arrival, release)
	}
	return &trace.Recording{Slots: 1 << 30, Names: make([]string, channels), ForRun: forRun}
}

// A fickle selector picks at random, and leaves between frames with some chance.
type fickle struct {
	mac.Selector
	leaves float64
}

func (f fickle) Keep(view *mac.View, _ mac.Request) bool { return view.Random().Float64() >= f.leaves }

func fickleTwin(skipped int) mac.Scheme {
	scheme := twin(skipped)
	picker := scheme.New
	scheme.New = func(setup mac.Setup) mac.Selector { return fickle{picker(setup), 0.2} }
	return scheme
}

// lopsided serves only the lowest pair that asks, on the lowest channel, in every tenth slot, and always leaves.
var lopsided = mac.Scheme{Name: "lopsided", New: func(mac.Setup) mac.Selector {
	return fickle{mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
		slices.SortFunc(requests, func(a, b mac.Request) int { return a.Pair() - b.Pair() })
		if view.Slot()%10 == 0 {
			requests[0].Channel = view.Available()[0]
		}
	}), 1}
}}

// everyRule gives every metric something to count.
const everyRule = "pairs=3 frames=3 frame-slots=3 switch-slots=1 buffer=2 su-arrival=0.05 sensing=picked " +
	"max-wait=4 frames-law=geometric occupancy=exclusive slots=1000 warmup=100 runs=10"

// againstLopsided returns the results in which lopsided differs in a metric. Its long waits show
// in the delays only without max-wait, and as packets that are given up only with it.
func againstLopsided(s sim.Setting, run func(sim.Setting) *Results) func(Metric) *Results {
	impatient := run(s)
	s.MaxWait = 0
	patient := run(s)
	return func(m Metric) *Results {
		if m == CallBlocking || m == ForcedTermination {
			return impatient
		}
		return patient
	}
}

func overSeeds(t *testing.T, s sim.Setting, seeds int, schemes ...mac.Scheme) *Results {
	axis, _ := ParseAxis("seed", fmt.Sprintf("1:%d:1", seeds))
	return results(t, Study{Setting: s, Vary: []Axis{axis}, Schemes: schemes})
}

func rankingMetrics() []Metric {
	return slices.DeleteFunc(Metrics(), func(m Metric) bool { return RankingMetric(m) != m })
}

// toldApart returns the share of the seeds for which one of two schemes alone is best.
func toldApart(r *Results, m Metric) (share float64) {
	rankings := r.Rankings(m)
	for _, ranking := range rankings {
		if len(ranking.Best) == 1 {
			share += 1 / float64(len(rankings))
		}
	}
	return share
}

// mostToldApart is 5% plus 3.5 standard errors of a share of so many tries.
func mostToldApart(tries float64) float64 { return 0.05 + 3.5*math.Sqrt(0.05*0.95/tries) }

func TestCalibration(t *testing.T) {
	needsLong(t)
	modelled := setting(t, everyRule+" band=pu-arrival=0.2/0.05/0.02/0.05/0.05")
	replayed, recorded := setting(t, everyRule), setting(t, everyRule)
	var err error
	replayed.Trace.Recording, err = memoryless(1, 5000, 5, 0.05, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	recorded.Trace.Recording = memorylessForEachRun(3, 0.05, 0.1)
	split := replayed
	split.Trace.Split = 10
	split.Slots = 0
	a, b := fickleTwin(0), fickleTwin(1)
	for name, c := range map[string]struct {
		setting sim.Setting
		a, b    mac.Scheme
		seeds   int
	}{
		"the paper's network": {setting(t, "slots=10000"), twin(0), twin(1), 400},
		"queues":              {setting(t, "slots=5000 buffer=50 su-arrival=0.04"), twin(0), twin(1), 400},
		"short runs":          {setting(t, "slots=1000 runs=5 pairs=2"), twin(0), twin(1), 400},
		"modelled channels":   {modelled, a, b, 400},
		"one recording":       {replayed, a, b, 400},
		"a split recording":   {split, a, b, 4000},
		"a record function":   {recorded, a, b, 400},
	} {
		r := overSeeds(t, c.setting, c.seeds, c.a, c.b)
		for _, m := range rankingMetrics() {
			share := toldApart(r, m)
			t.Logf("%s: %s: %.1f%%", name, m, 100*share)
			if share > mostToldApart(float64(c.seeds)) {
				t.Errorf("%s: equal schemes are told apart in %s for %.1f%% of the seeds", name, m, 100*share)
			}
		}
	}

	// This also shows that the setting lets each metric vary, so that the test above is no empty one.
	modelled.Slots = 10000
	unequalIn := againstLopsided(modelled, func(s sim.Setting) *Results { return overSeeds(t, s, 20, a, lopsided) })
	for _, m := range rankingMetrics() {
		if share := toldApart(unequalIn(m), m); share < 0.8 {
			t.Errorf("a real difference in %s is found for only %.0f%% of the seeds", m, 100*share)
		}
	}
}

// overLoads compares two schemes at 30 loads, and reports whether one alone is best at some point, by each of the two tests.
func overLoads(t *testing.T, seed int, a, b mac.Scheme) (atSomePoint, inGrid bool) {
	loads, _ := ParseAxis("pu-arrival", "0.01:0.3:0.01")
	s := setting(t, fmt.Sprint("frame-slots=4 slots=1000 warmup=100 runs=10 seed=", seed))
	s.FalseAlarm = 1e-9 // spares the analytic model
	for _, ranking := range results(t, Study{Setting: s, Vary: []Axis{loads}, Schemes: []mac.Scheme{a, b}}).Rankings() {
		atSomePoint = atSomePoint || len(ranking.Best) == 1
		inGrid = inGrid || len(ranking.BestInGrid) == 1
	}
	return atSomePoint, inGrid
}

func TestCalibrationOnWholeGrids(t *testing.T) {
	seeds := 20
	if *long {
		seeds = 400
	}
	var atSomePoint, inGrid float64
	for seed := range seeds {
		byPoint, byGrid := overLoads(t, seed, mac.Sequence, mac.LongestIdle)
		if byPoint {
			atSomePoint += 1 / float64(seeds)
		}
		if byGrid {
			inGrid += 1 / float64(seeds)
		}
	}
	t.Logf("equal schemes are told apart at some point for %.1f%% of the seeds, and in the grid for %.1f%%", 100*atSomePoint, 100*inGrid)
	if inGrid > mostToldApart(float64(seeds)) || atSomePoint < 0.4 {
		t.Error("the first share should be large, and the second at most 5%")
	}
	if _, inGrid := overLoads(t, 1, mac.Sequence, mac.Stay); !inGrid {
		t.Error("a real difference is not found")
	}
}

func TestTheIntervalsOfPercentilesCoverAndFindASmallDifference(t *testing.T) {
	needsLong(t)
	const seeds = 400
	least := 0.95 - 3.5*math.Sqrt(0.05*0.95/seeds)
	for _, text := range []string{"", "pairs=6 channels=4 frames=3 frame-slots=7 sensing-delay=2"} {
		truth := point(t, setting(t, text+" slots=2000000 seed=0"))
		r := overSeeds(t, setting(t, text+" slots=10000"), seeds, mac.Random, twin(1))
		for _, m := range []Metric{HandoffDelayP99, PacketDelayP50, PacketDelayP95, PacketDelayP99} {
			var covered, coversZero float64
			for i := range r.Differences {
				e, want := r.Differences[i].Baseline.Estimate(m), truth.Estimate(m).Mean
				if e.Low <= want && want <= e.High {
					covered += 1. / seeds
				}
				if d := r.Differences[i].Estimate(m); d.Low <= 0 && 0 <= d.High {
					coversZero += 1. / seeds
				}
			}
			t.Logf("%q: %s: %.1f%% and %.1f%%", text, m, 100*covered, 100*coversZero)
			if min(covered, coversZero) < least {
				t.Errorf("%q: %s is covered for %v of the seeds, and its difference for %v", text, m, covered, coversZero)
			}
		}
	}
	// greedy saves one slot in each handoff.
	r := overSeeds(t, setting(t, "slots=10000"), 20, mac.Random, mac.Greedy)
	for i := range r.Differences {
		if verdict := r.Differences[i].Verdict(PacketDelayP95); verdict != "greedy is better" {
			t.Errorf("seed %d: %s", i+1, verdict)
		}
	}
}

func TestNothingIsPredictedOnAMemorylessRecording(t *testing.T) {
	needsLong(t)
	for _, c := range []struct {
		fit    string
		scheme mac.Scheme
	}{{"0", mac.Predictive}, {"2000", mac.Predictive}, {"2000", mac.Ranked}} {
		s := setting(t, "frames=10 frame-slots=5 slots=2000 runs=100 trace-fit="+c.fit)
		s.Trace.Recording = memorylessForEachRun(10, 0.01, 0.02)
		r := results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Sequence, c.scheme}})
		if e := r.Differences[0].Estimate(PUCollision); !agrees(e, 0, 0) {
			t.Errorf("trace-fit %s: %s is %v ± %v from sequence", c.fit, c.scheme.Name, e.Mean, e.StdErr)
		}
		if warns(r.Points[1].Warnings, "--trace-fit") != (c.fit == "0") || warns(r.Points[0].Warnings, "recording") ||
			warns(r.Points[0].Warnings, "--trace-fit") {
			t.Errorf("trace-fit %s: the warnings are %q and %q", c.fit, r.Points[0].Warnings, r.Points[1].Warnings)
		}
	}
}

func TestFixedPeriodsOfARecordingArePredicted(t *testing.T) {
	var text string
	for slot := range 3000 {
		text += fmt.Sprintf("%d,%d,%d\n", slot%60/40, (slot+20)%60/40, (slot+40)%60/40)
	}
	recording, err := trace.Read(t.Context(), strings.NewReader(text), trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, fit := range []string{"0", "600"} {
		s := setting(t, "frames=10 frame-slots=5 slots=2000 scheme=predictive trace-fit="+fit)
		s.Trace.Recording = recording
		if e := point(t, s).Estimate(PUCollision); e.Mean != 0 {
			t.Errorf("trace-fit %s: pu_collision is %v", fit, e.Mean)
		}
	}
}

func TestWhittleEqualsMyopicOnIdenticalChannels(t *testing.T) {
	for _, chain := range []string{"0.9 pu-release=0.9", "0.6 pu-release=0.95", "0.1 pu-release=0.2"} {
		s := setting(t, "channels=6 sensing=picked rendezvous=none frame-slots=1 slots=20000 pu-arrival="+chain)
		r := results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Myopic, mac.Whittle}})
		if e := r.Differences[0].Estimate(Goodput); !agrees(e, 0, 0) {
			t.Errorf("%s: whittle is %v ± %v from myopic", chain, e.Mean, e.StdErr)
		}
	}
}

func TestAPrecisionWarnsWhereItsIntervalsMayBeTooNarrow(t *testing.T) {
	for text, want := range map[string]string{
		"runs=10": "", "runs=2": "--runs 10 or more", "runs=10 pu-arrival=1e-9": "says nothing of pu_collision",
	} {
		study := Study{Setting: setting(t, "slots=2000 "+text), Precision: Precision{0.2, []Metric{PUCollision}, 0}}
		if got := strings.Join(results(t, study).Points[0].Warnings, " "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
