package experiments

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
)

// twin picks at random, with other draws than its siblings.
func twin(skipped int) mac.Scheme {
	pick := func(view *mac.View, requests []mac.Request) {
		for range skipped {
			view.Random().Uint64()
		}
		available := view.Available()
		for i := range requests {
			requests[i].Channel = available[view.Random().IntN(len(available))]
		}
	}
	return mac.Scheme{
		Name: fmt.Sprint("twin", skipped),
		New:  func(mac.Setup) mac.Selector { return mac.SelectorFunc(pick) },
	}
}

func schemeNames(points []*Point) string {
	var names []string
	for _, p := range points {
		names = append(names, p.Setting.Scheme.Name)
	}
	return strings.Join(names, " ")
}

func TestEquallyGoodSchemesAreAllBest(t *testing.T) {
	const seeds = 400
	axis, _ := ParseAxis("seed", fmt.Sprintf("1:%d:1", seeds))
	study := Study{Setting: setting(t, "pairs=2 slots=1000 warmup=100 runs=10"), Vary: []Axis{axis}}
	study.Schemes = []mac.Scheme{twin(0), twin(1), twin(2), twin(3)}
	together, leaders := 0, map[string]bool{}
	for _, ranking := range results(t, study).Rankings() {
		leaders[schemeNames(ranking.Order[:1])] = true
		if len(ranking.Best) == 4 {
			together++
		}
	}
	t.Logf("all four are best for %d of %d seeds", together, seeds)
	if together < seeds*9/10 || len(leaders) != 4 {
		t.Errorf("the leaders were %v", leaders)
	}
}

func TestASchemeThatDeliversNothingIsNeverBetter(t *testing.T) {
	schemes := []mac.Scheme{mac.Random, mac.Greedy, mac.Sequence}
	r := results(t, Study{Setting: setting(t, "pairs=10 slots=20000"), Schemes: schemes})
	for m, want := range map[Metric]string{Goodput: "sequence random greedy", PUCollision: "random sequence greedy"} {
		ranking := r.Rankings(m)[0]
		if got := schemeNames(ranking.Order); got != want || schemeNames(ranking.Best) != strings.Fields(want)[0] {
			t.Errorf("%s: the order is %s, and the best %s", m, got, schemeNames(ranking.Best))
		}
	}
	for _, m := range Metrics() {
		if r.Differences[0].Verdict(m) == "greedy is better" || slices.Contains(r.Rankings(m)[0].Best, &r.Points[1]) {
			t.Errorf("greedy is praised for %s", m)
		}
	}
	alwaysBusy := setting(t, "pu-arrival=1 slots=1000")
	jammed := results(t, Study{Setting: alwaysBusy, Schemes: []mac.Scheme{mac.Random, mac.Stay}})
	if best := jammed.Rankings()[0].Best; len(best) > 0 {
		t.Errorf("on a full band %s is best", schemeNames(best))
	}
}

func TestTheModelAgreesWithOnePair(t *testing.T) {
	// With pu-length 1 the channels are drawn afresh in each slot, as the model has it.
	for _, text := range []string{
		"channels=30", "channels=30 scheme=greedy su-arrival=0.2 frames=3 sensing-delay=4",
		"channels=2 pu-arrival=0.3 pu-length=1 su-arrival=0.4 frame-slots=2 frames=2",
		"channels=2 pu-arrival=0.3 pu-length=1 su-arrival=0.4 frame-slots=3 sensing-delay=2 scheme=sequence",
	} {
		p := point(t, setting(t, "runs=40 "+text))
		for _, m := range []Metric{Goodput, Backlogged, Idle, AccessDelay, PacketDelay, PUOccupancy} {
			// Where all runs keep the same rhythm, their only error is the slot at which they are cut.
			oneSlot := 1 / float64(p.Setting.Slots)
			if e := p.Estimate(m); !(math.Abs(e.Mean-p.Model(m)) <= 4.5*e.StdErr+oneSlot) {
				t.Errorf("%s: %s is %+v, and the model %v", text, m, e, p.Model(m))
			}
		}
	}
}

func TestAGapFromTheModelGetsItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "pairs=10 rts-prob=0.3": "", "pairs=10 scheme=sequence": "",
		"channels=2 pu-arrival=0.2 pu-length=4 frame-slots=1": "a full band stays full",
		"pairs=6 pu-arrival=0.1":                              "clash probability q",
	} {
		var got string
		for _, remark := range point(t, setting(t, text)).Remarks {
			got += remark.On([]Metric{HandoffDelay})
		}
		if !strings.Contains(got, want) || want == "" && got != "" || strings.Count(got, "over 10%") > 1 {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestGoodputIsAtMostThroughput(t *testing.T) {
	settings := []string{"pu-arrival=0 slots=2", "slots=13 pairs=3", "slots=50 frame-slots=40 pu-arrival=0.001"}
	for _, text := range settings {
		p := point(t, setting(t, text))
		if goodput := p.Estimate(Goodput).Mean; !(goodput > 0 && goodput <= p.Estimate(Throughput).Mean) {
			t.Errorf("%s: goodput is %v", text, goodput)
		}
	}
}

func TestAVerdictAgreesWithTheRanking(t *testing.T) {
	seeds, err := ParseAxis("seed", "1:150:1")
	if err != nil {
		t.Fatal(err)
	}
	r := results(t, Study{
		Setting: setting(t, "slots=2000 runs=5"), Vary: []Axis{seeds},
		Schemes: []mac.Scheme{mac.Random, mac.Sequence, mac.Ranked, mac.LongestIdle},
	})
	rankings, closeCalls := r.Rankings(), 0
	for i := range r.Differences {
		d, best := &r.Differences[i], rankings[i/3].Best
		withLeader := best[0] == d.Point || best[0] == d.Baseline
		if !withLeader || !slices.Contains(best, d.Point) || !slices.Contains(best, d.Baseline) {
			continue
		}
		if e := d.Estimate(Goodput); e.Low > 0 || e.High < 0 {
			closeCalls++
		}
		if verdict := d.Verdict(Goodput); strings.Contains(verdict, "better") {
			t.Errorf("both are among the best, but %s", verdict)
		}
	}
	if closeCalls == 0 {
		t.Error("no interval misses 0, so this tests nothing")
	}
}
