package experiments

import (
	"cmp"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"handoffsim/mac"
	"handoffsim/stats/random"
)

func TestPayoffIsNearTheOptimum(t *testing.T) {
	cases, mean := referenceCases(t, "optimum.json"), 0.0
	for i, c := range cases {
		s := c.setting(t)
		s.Scheme = mac.Payoff
		e := point(t, s).Estimate(Goodput)
		t.Logf("%d: %.2f%%", i, 100*e.Mean/c.Optimum)
		mean += e.Mean / c.Optimum / float64(len(cases))
		if e.Mean < 0.98*c.Optimum || e.Mean > c.Optimum+4.5*e.StdErr {
			t.Errorf("%d: %v ± %v, and the optimum is %v", i, e.Mean, e.StdErr, c.Optimum)
		}
	}
	if t.Logf("mean: %.2f%%", 100*mean); mean < 0.995 {
		t.Errorf("on average it has %v of the optimum", mean)
	}
}

var payoffSettings = flag.Int("payoff-settings", 24, "how many settings payoff meets the other schemes in")

func TestPayoffIsHardToBeat(t *testing.T) {
	needsLong(t)
	stream := random.Seed(1).Stream()
	oneOf := func(values ...string) string { return values[stream.IntN(len(values))] }
	schemes := []mac.Scheme{mac.Payoff, mac.Sequence, mac.Stay, mac.Ranked, mac.LongestIdle, mac.Learned, mac.Predictive}
	var leads []float64
	for i := range *payoffSettings {
		var arrivals, releases []string
		for range 3 + stream.IntN(8) {
			arrivals = append(arrivals, oneOf("0.005", "0.01", "0.02", "0.04", "0.08", "0.15"))
			releases = append(releases, oneOf("0.02", "0.05", "0.1", "0.2", "0.4"))
		}
		spectrum := "band=pu-arrival=" + strings.Join(arrivals, "/") + ",pu-release=" + strings.Join(releases, "/")
		if stream.IntN(3) == 0 {
			spectrum = fmt.Sprintf("channels=%d pu-arrival=%s pu-release=%s", len(arrivals), arrivals[0], releases[0])
		}
		text := fmt.Sprintf("occupancy=exclusive slots=20000 runs=8 pairs=%d switch-slots=%d pu-law=%s frames=%s frame-slots=%s %s %s",
			1+stream.IntN(5), stream.IntN(6), []string{"geometric", "fixed", "uniform", "pareto"}[i%4],
			oneOf("1", "4", "8"), oneOf("2", "4", "10"), oneOf("", "sensing-delay=1"), spectrum)
		points := results(t, Study{Setting: setting(t, text), Schemes: schemes}).Points
		rival := slices.MaxFunc(points[1:], func(a, b Point) int { return cmp.Compare(a.Estimate(Goodput).Mean, b.Estimate(Goodput).Mean) })
		if rival.Silent() { // no free period is as long as a frame
			continue
		}
		lead := points[0].Estimate(Goodput).Mean/rival.Estimate(Goodput).Mean - 1
		leads = append(leads, lead)
		if lead < -0.03 {
			t.Errorf("%.1f%% behind %s: %s", -100*lead, rival.Setting.Scheme.Name, text)
		}
	}
	t.Logf("its lead is from %.1f%% to %.1f%%, and %.1f%% on average", 100*slices.Min(leads), 100*slices.Max(leads), 100*stat.Mean(leads, nil))
	if stat.Mean(leads, nil) < 0.02 {
		t.Error("on average it is not 2% ahead")
	}
}
