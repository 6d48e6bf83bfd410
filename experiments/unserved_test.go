package experiments

import (
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
)

// serving returns a scheme that is sequence for the requests that it chooses to serve, and lets the others wait.
func serving(name string, serves func(*mac.View, *mac.Request) bool) mac.Scheme {
	scheme := mac.Sequence
	scheme.Name = name
	scheme.New = func(setup mac.Setup) mac.Selector {
		sequence := mac.Sequence.New(setup)
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
			served := 0
			for i := range requests {
				if serves(view, &requests[i]) {
					requests[served], requests[i] = requests[i], requests[served]
					served++
				}
			}
			if served > 0 {
				sequence.Select(view, requests[:served])
			}
		})
	}
	return scheme
}

var (
	onePair   = serving("one-pair", func(_ *mac.View, r *mac.Request) bool { return r.Pair() == 0 })
	allButOne = serving("all-but-one", func(_ *mac.View, r *mac.Request) bool { return r.Pair() != 0 })
	seldom    = serving("seldom", func(view *mac.View, _ *mac.Request) bool { return view.Slot()%200 == 0 })
	early     = serving("early", func(view *mac.View, _ *mac.Request) bool { return view.Slot() < 1200 })
)

const scarceChannels = "channels=4 pu-arrival=0.01 pu-length=3 frames=4 frame-slots=4 switch-slots=1 occupancy=exclusive "

func warns(warnings []string, words string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), words)
}

func TestNoCheatIsCalledBestWithoutAWarningThatSaysWhy(t *testing.T) {
	wins := map[string]int{}
	for _, text := range []string{
		"pairs=4", "pairs=2 channels=1 occupancy=exclusive", "pairs=2 channels=1 occupancy=exclusive max-wait=30",
		scarceChannels + "pairs=8", scarceChannels + "pairs=8 buffer=5 su-arrival=0.02", everyRule, everyRule + " sensing=all",
	} {
		for _, cheat := range []mac.Scheme{onePair, seldom, early} {
			r := results(t, Study{Setting: setting(t, text+" slots=5000 runs=5"), Schemes: []mac.Scheme{mac.Sequence, cheat}})
			p := &r.Points[1]
			for _, m := range rankingMetrics() {
				ranking := r.Rankings(m)[0]
				if !slices.Contains(ranking.Best, p) {
					continue
				}
				if len(ranking.Best) == 1 {
					wins[cheat.Name]++
				}
				if !warns(ranking.Warnings, cheat.Name+" has") && !warns(p.Warnings, "pairs starve") {
					t.Errorf("%s: %s is best in %s, and the warnings are %q", text, cheat.Name, m, p.Warnings)
				}
			}
		}
	}
	if len(wins) < 3 {
		t.Errorf("some cheat never wins, so it tests nothing: %v", wins)
	}
}

func TestASchemeThatStarvesPairsRanksLastInEveryDelay(t *testing.T) {
	for _, text := range []string{"pairs=16", "pairs=16 buffer=3"} {
		r := results(t, Study{Setting: setting(t, scarceChannels+"slots=10000 runs=5 "+text), Schemes: []mac.Scheme{mac.Payoff, mac.Sequence}})
		payoff := &r.Points[0]
		// Twelve of the sixteen pairs never send.
		if !warns(payoff.Warnings, "pairs starve: 75%") || warns(r.Points[1].Warnings, "starve") || payoff.Silent() {
			t.Errorf("%s: the warnings are %q and %q", text, payoff.Warnings, r.Points[1].Warnings)
		}
		delays := slices.DeleteFunc(Metrics(), func(m Metric) bool { return !strings.Contains(m.String(), "_delay") })
		for _, m := range delays {
			ranking, verdict := r.Rankings(m)[0], r.Differences[0].Verdict(m)
			if schemeNames(ranking.Order) != "sequence payoff" || schemeNames(ranking.Best) != "sequence" || verdict == "payoff is better" {
				t.Errorf("%s: %s: the order is %s, and %s", text, m, schemeNames(ranking.Order), verdict)
			}
		}
		if best := schemeNames(r.Rankings(Goodput)[0].Best); best != "payoff" {
			t.Errorf("%s: %s is best in goodput", text, best)
		}
	}
}

func TestSchemesThatAllStarvePairsAreRankedByTheirDelays(t *testing.T) {
	r := results(t, Study{Setting: setting(t, scarceChannels+"pairs=8 slots=10000"), Schemes: []mac.Scheme{allButOne, onePair}})
	if best := schemeNames(r.Rankings(PacketDelay)[0].Best); best != "one-pair" || r.Differences[0].Verdict(PacketDelay) != "one-pair is better" {
		t.Errorf("%s is best, and %s", best, r.Differences[0].Verdict(PacketDelay))
	}
	if !warns(r.Points[0].Warnings, "pairs starve: 13%") || !warns(r.Points[1].Warnings, "pairs starve: 88%") {
		t.Errorf("the warnings are %q and %q", r.Points[0].Warnings, r.Points[1].Warnings)
	}
}

func TestAFairSchemeStarvesNobodyInAShortRun(t *testing.T) {
	for _, network := range []string{
		"", "pairs=10", "pairs=3 su-arrival=0.002", "pairs=3 frames=20", "pairs=4 buffer=1000", "pairs=4 max-wait=3",
		"pairs=4 channels=2 pu-length=100", scarceChannels + "pairs=16", scarceChannels + "pairs=100",
	} {
		for _, sampling := range []string{"slots=30", "slots=100 warmup=0", "slots=300", "slots=1000 runs=2", "slots=3000"} {
			p := point(t, setting(t, "scheme=sequence "+network+" "+sampling))
			if warns(p.Warnings, "starve") {
				t.Errorf("%s %s: %q", network, sampling, p.Warnings)
			}
		}
	}
}

func TestOnlyABestSchemeWithUnderHalfTheGoodputIsDoubted(t *testing.T) {
	r := results(t, Study{Setting: setting(t, "slots=10000"), Schemes: []mac.Scheme{mac.Sequence, mac.Stay, seldom}})
	if got := r.Rankings(PUCollision)[0].Warnings; len(got) != 1 || !warns(got, "seldom has under half the goodput of sequence") {
		t.Errorf("in pu_collision the warnings are %q", got)
	}
	if got := r.Rankings(Goodput)[0].Warnings; len(got) > 0 {
		t.Errorf("in goodput the warnings are %q", got)
	}
}

func TestRunsThatCannotTellWhetherPairsStarveSaySo(t *testing.T) {
	study := Study{Setting: setting(t, scarceChannels+"pairs=16 scheme=payoff slots=2000 runs=2")}
	study.Intercept = func(_, _ int, simulate func() (sim.Result, error)) (sim.Result, error) {
		r, err := simulate()
		r.Unfinished = sim.Unknown
		return r, err
	}
	if got := results(t, study).Points[0].Warnings; !warns(got, "fairness is 0.25, so some pairs may never be served") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestTheWarningOnOverloadSaysWhatTheDelayDependsOn(t *testing.T) {
	for text, want := range map[string]string{
		"buffer=20":                         "depends on --buffer alone",
		"buffer=500":                        "depends on both --buffer and --slots",
		"buffer=100000":                     "grows with --slots",
		"buffer=100000 max-wait=5 warmup=0": "grows with --slots",
	} {
		short := point(t, setting(t, "su-arrival=0.2 runs=5 slots=20000 "+text))
		long := point(t, setting(t, "su-arrival=0.2 runs=5 slots=80000 "+text))
		growth := long.Estimate(PacketDelay).Mean / short.Estimate(PacketDelay).Mean
		if !warns(short.Warnings, want) || (growth > 1.05) != strings.Contains(want, "--slots") {
			t.Errorf("%s: four times the slots give %.2f times the delay, and the warnings are %q", text, growth, short.Warnings)
		}
	}
}
