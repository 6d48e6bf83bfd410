package experiments

import (
	"math"
	"slices"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
)

func TestEachMetricNamesTheSchemeThatIsBetterInIt(t *testing.T) {
	moreIsBetter := []Metric{Throughput, Goodput, Fairness}
	unranked := []Metric{Idle, PUOccupancy}
	s := setting(t, everyRule+" band=pu-arrival=0.2/0.05/0.02/0.05/0.05 slots=10000")
	resultsIn := againstLopsided(s, func(s sim.Setting) *Results {
		return results(t, Study{Setting: s, Schemes: []mac.Scheme{fickleTwin(0), lopsided}})
	})
	for _, m := range Metrics() {
		r := resultsIn(m)
		if isRanked := RankingMetric(m) == m; isRanked == slices.Contains(unranked, m) {
			t.Errorf("that %s is ranked is %v", m, isRanked)
		}
		if slices.Contains(unranked, m) {
			continue
		}
		order := r.Rankings(m)[0].Order
		first, second := order[0].Estimate(m).Mean, order[1].Estimate(m).Mean
		if first == second || first > second != slices.Contains(moreIsBetter, m) {
			t.Errorf("%s: %v ranks above %v", m, first, second)
		}
		if verdict := r.Differences[0].Verdict(m); verdict != order[0].Setting.Scheme.Name+" is better" {
			t.Errorf("%s: %s", m, verdict)
		}
	}
}

func TestDriftIsWarnedOfWhenItIsLargeAndSure(t *testing.T) {
	s := setting(t, "slots=200000")
	for _, c := range []struct {
		change, noise float64 // of the second half, as shares of the first
		warns         bool
	}{{-0.051, 0.001, true}, {-0.049, 0.001, false}, {0.054, 0.001, true}, {0.051, 0.001, false}, {-0.1, 0.1, true}, {-0.1, 0.15, false}} {
		runs := series{setting: &s, network: &s, runs: make([]observation, 20)}
		for i := range runs.runs {
			runs.runs[i].firstHalf.transmitting = 50_000
			runs.runs[i].secondHalf.transmitting = int64(50_000 * (1 + c.change + c.noise*float64(i%2*2-1)))
		}
		if warning := drift(&runs); warning != "" != c.warns {
			t.Errorf("%+v: %q", c, warning)
		}
	}
}

func TestVariantsOfOneSchemeCanBeCompared(t *testing.T) {
	eager, _ := mac.Predictive.With("margin", "0")
	calm, _ := mac.Predictive.Variant(mac.OptionValue{Name: "Margin", Value: "1"})
	s := setting(t, "slots=3000 frames=5 pu-law=uniform")
	r := results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Predictive, eager, calm}})
	if !slices.Equal(r.Schemes, []string{"predictive", "predictive:margin=0", "predictive:margin=1"}) ||
		r.Points[1].Estimate(EarlyHandoffs).Mean <= r.Points[0].Estimate(EarlyHandoffs).Mean || r.Points[2].Estimate(EarlyHandoffs).Mean != 0 {
		t.Errorf("got %q", r.Schemes)
	}
}

func TestTheBudgetSumsToOneInEveryRun(t *testing.T) {
	for _, text := range []string{"", everyRule, "switch-slots=700 frame-slots=300 pu-arrival=0.001 su-arrival=0.01 over-time=3"} {
		s := setting(t, text+" slots=1500")
		for _, p := range results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Greedy, mac.Stay}, PerRun: true}).Points {
			for _, run := range p.PerRun {
				sum := 0.0
				for _, m := range Budget() {
					sum += math.Abs(run.Value(m))
				}
				if !(math.Abs(sum-1) < 1e-12) {
					t.Errorf("%s: run %d sums to %v", text, run.Run, sum)
				}
			}
		}
	}
}
