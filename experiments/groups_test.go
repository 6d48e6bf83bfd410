package experiments

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
)

func metric(t *testing.T, name string) Metric {
	t.Helper()
	m, ok := LookupMetric(name)
	if !ok {
		t.Fatalf("no metric %s", name)
	}
	return m
}

// groups.json holds the joint Markov chains of four tiny networks, solved without sampling.
func TestGroupsHaveTheirExactValues(t *testing.T) {
	for i, c := range referenceCases(t, "groups.json") {
		s := c.setting(t)
		s.Slots = 20_000
		if *long {
			s.Slots = 1_000_000
		}
		s.Runs = 60
		p := point(t, s)
		for name, want := range c.Expect {
			if e := p.Estimate(metric(t, name)); !agrees(e, want, 0) {
				t.Errorf("network %d: %s is %v ± %v, want %v", i, name, e.Mean, e.StdErr, want)
			}
		}
	}
}

func TestDroppedWeighsEachGroupByItsLoad(t *testing.T) {
	c := referenceCases(t, "groups.json")[1]
	const heavyArrivals, restArrivals = 1.0, 2 * 0.2
	heavyPackets, restPackets := c.Expect["heavy.goodput"]/4, 2*c.Expect["rest.goodput"]/2
	want := 1 - (heavyPackets+restPackets)/(heavyArrivals+restArrivals)
	s := c.setting(t)
	s.Slots, s.OverTime = 20_000, 2
	p := &results(t, Study{Setting: s, PerRun: true}).Points[0]
	for name, isRight := range map[string]bool{
		"the network": agrees(p.Estimate(Dropped), want, 0),
		"a segment":   agrees(p.OverTime[1].Estimate(Dropped), want, 0),
		"one run":     math.Abs(p.PerRun[0].Value(Dropped)-want) < 4.5*math.Sqrt(20)*p.Estimate(Dropped).StdErr,
		"heavy":       agrees(p.Estimate(metric(t, "heavy.dropped")), 1-heavyPackets/heavyArrivals, 0),
		"rest":        agrees(p.OverTime[1].Estimate(metric(t, "rest.dropped")), 1-restPackets/restArrivals, 0),
	} {
		if !isRight {
			t.Errorf("dropped is wrong for %s; the network has %v, want %v", name, p.Estimate(Dropped), want)
		}
	}
}

func TestAGroupOfAllPairsHasTheNumbersOfTheNetwork(t *testing.T) {
	const network = "pairs=4 su-arrival=0.03 buffer=3 slots=3000 runs=5 over-time=3"
	compare := func(text string) *Results {
		return results(t, Study{Setting: setting(t, text), Schemes: []mac.Scheme{mac.Random, mac.Sequence}, PerRun: true})
	}
	plain, named := compare(network), compare(network+" group=name=all;name=none,pairs=0")
	values := func(r *Results, m Metric) []float64 {
		p, d := &r.Points[1], &r.Differences[0]
		return []float64{
			p.Estimate(m).Mean, p.Estimate(m).High, d.Estimate(m).Mean, d.Estimate(m).Low,
			p.OverTime[2].Estimate(m).Mean, p.OverTime[2].Difference(m).Mean, p.PerRun[3].Value(m),
		}
	}
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for _, m := range Metrics() {
		ofAll, belongsToPairs := m.ForGroup("all")
		if belongsToPairs == (m == PUOccupancy || m == PUInterference) {
			t.Errorf("%s belongs to pairs: %v", m, belongsToPairs)
		}
		for _, shown := range []Metric{m, ofAll} {
			if got, want := values(named, shown), values(plain, m); !slices.EqualFunc(got, want, same) {
				t.Errorf("%s: got %v, want %v", shown, got, want)
			}
			if got, want := named.Differences[0].Verdict(shown), plain.Differences[0].Verdict(m); got != want {
				t.Errorf("%s: the verdict is %q, want %q", shown, got, want)
			}
		}
		for _, empty := range []string{"none", "rest"} {
			ofNone, ok := m.ForGroup(empty)
			if ok && slices.ContainsFunc(values(named, ofNone), func(v float64) bool { return !math.IsNaN(v) }) {
				t.Errorf("%s has the values %v", ofNone, values(named, ofNone))
			}
		}
	}
	if got := named.Groups(); !slices.Equal(got, []string{"all", "none"}) {
		t.Errorf("the groups are %v", got)
	}
	if ranking := named.Rankings(metric(t, "none.goodput"))[0]; len(ranking.Best) > 0 || len(ranking.Order) != 2 {
		t.Errorf("an empty group ranks: %+v", ranking)
	}
	if math.IsNaN(named.Points[0].Model(PUOccupancy)) != math.IsNaN(plain.Points[0].Model(PUOccupancy)) {
		t.Error("names change whether there is a model")
	}
}

func TestTheModelNeedsPairsThatAreAlike(t *testing.T) {
	for group, hasModel := range map[string]bool{"": true, ",scheme=random": false, ",su-arrival=1": false, ",frames=1": false} {
		p := point(t, setting(t, "pairs=2 slots=2000 runs=2 group=name=a,pairs=1"+group))
		if math.IsNaN(p.Model(Goodput)) == hasModel {
			t.Errorf("group a%s: the model has %v", group, p.Model(Goodput))
		}
	}
}

// favouring serves the pairs of one group as sequence does, and lets the others pick in one slot of so many.
func favouring(group string, others int64) mac.Scheme {
	return mac.Scheme{Name: "favours-" + group, Coordinated: true, New: func(setup mac.Setup) mac.Selector {
		sequence := mac.Sequence.New(setup)
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
			sequence.Select(view, requests)
			for i := range requests {
				if setup.Group[requests[i].Pair()] != group && (view.Slot()+1)%others != 0 {
					requests[i].Channel = mac.NoChannel
				}
			}
		})
	}}
}

func TestSchemesAreRankedAndDoubtedOnAGroup(t *testing.T) {
	r := results(t, Study{
		Setting: setting(t, "pairs=4 slots=5000 group=name=a,pairs=2;name=b"),
		Schemes: []mac.Scheme{favouring("a", 50), favouring("b", 50), favouring("c", 1<<40)},
	})
	for name, want := range map[string]string{"a.goodput": "favours-a", "b.goodput": "favours-b", "b.packet_delay_p95": "favours-b"} {
		if ranking := r.Rankings(metric(t, name))[0]; schemeNames(ranking.Best) != want || len(ranking.Warnings) > 0 {
			t.Errorf("best in %s: %s, with %v", name, schemeNames(ranking.Best), ranking.Warnings)
		}
	}
	if got := r.Differences[0].Verdict(metric(t, "a.goodput")); got != "favours-a is better" {
		t.Errorf("the verdict is %q", got)
	}
	// The scheme that holds a back has the fewest collisions there, though in the whole network it sends as much as any.
	ranking := r.Rankings(metric(t, "a.pu_collision"))[0]
	if schemeNames(ranking.Best) != "favours-b" || !warns(ranking.Warnings, "group a: favours-b has under half the goodput of favours-a") {
		t.Errorf("best in a.pu_collision: %s, with %v", schemeNames(ranking.Best), ranking.Warnings)
	}
}

func TestASchemeThatSilencesAGroupIsNotBestThere(t *testing.T) {
	r := results(t, Study{
		Setting: setting(t, "pairs=4 slots=5000 group=name=a,pairs=2"), Schemes: []mac.Scheme{mac.Random, favouring("a", 1<<40)},
	})
	collisions := metric(t, "rest.pu_collision")
	if got := r.Differences[0].Verdict(collisions); got != "favours-a delivers nothing" || schemeNames(r.Rankings(collisions)[0].Best) != "random" {
		t.Errorf("the verdict is %q", got)
	}
	p := &r.Points[1]
	if !p.IsSetBack(PacketDelay) || p.IsSetBack(metric(t, "a.packet_delay")) || p.Silent() || !p.IsSilentIn(collisions) {
		t.Errorf("the scheme is judged on the wrong pairs: %v", p.Warnings)
	}
}

func TestWarningsNameTheirGroup(t *testing.T) {
	const queues = "pairs=2 scheme=sequence buffer=10000 su-arrival=0.005 group=name=a,pairs=1,su-arrival="
	for text, want := range map[string]string{
		"pairs=4 group=name=a,pairs=2,scheme=greedy":                                     "group a: nothing gets through: greedy pairs all pick the same channel and clash forever; try a.scheme sequence",
		"pairs=3 group=name=a,pairs=1,scheme=greedy;name=b,pairs=1,scheme=greedy":        "group a: nothing gets through: greedy pairs",
		"pairs=2 rendezvous=contend group=name=a,pairs=1":                                "groups a, rest: nothing gets through: waiting pairs send their RTSs together",
		"pairs=2 group=name=a,pairs=1,su-arrival=0":                                      "group a: nothing gets through: no packets arrive; try a higher a.su-arrival",
		"pairs=2 pu-arrival=1 pu-length=1e15 group=name=a,pairs=1":                       "groups a, rest: nothing gets through: PUs hold every channel",
		"pairs=2 scheme=sequence buffer=5 group=name=a,pairs=1,su-arrival=0.001":         "group rest: more packets arrive than the pairs can carry, so the queues fill and packet_delay depends on --buffer alone; try a lower --su-arrival",
		queues + "0.03,frames=3":                                                         "group a: more packets arrive",
		queues + "0.053 runs=200":                                                        "group a: the queues start empty and have not settled",
		"pairs=3 frame-success=0 group=name=a,pairs=1,scheme=greedy":                     "groups a, rest: nothing gets through: every frame is lost",
		"pairs=2 slots=1000 runs=400 su-arrival=0.001 group=name=a,pairs=1,su-arrival=1": "group a: the ends of every run cut its frames",
		queues + "0.02": "",
		"pairs=3 group=name=a,pairs=1,scheme=greedy;name=none,pairs=0,su-arrival=0": "",
	} {
		got := point(t, setting(t, "slots=20000 runs=5 "+text)).Warnings
		got = slices.DeleteFunc(got, func(w string) bool {
			return strings.HasPrefix(w, OutsideAssumptions) || strings.HasPrefix(w, "group b: nothing")
		})
		if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || !strings.HasPrefix(got[0], want)) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}

	// One pair of 40 is too few to show in the whole network, but its group shows it.
	r := results(t, Study{
		Setting: setting(t, "pairs=40 slots=5000 runs=5 group=name=a,pairs=2"), Schemes: []mac.Scheme{mac.Sequence, allButOne},
	})
	if p := &r.Points[1]; !warns(p.Warnings, "group a: pairs starve") || warns(p.Warnings, "rest") || !p.IsSetBack(PacketDelay) {
		t.Errorf("got %q", p.Warnings)
	}
}

// The intervals of the groups are too wide for the empty start to matter, but the network's interval is not.
func TestGroupsDoNotHideThatTheNetworksQueuesHaveNotSettled(t *testing.T) {
	const network = "pairs=32 channels=40 scheme=sequence buffer=1000 su-arrival=0.04 slots=10000 warmup=100 runs=10"
	var groups []string
	for i := range 32 {
		groups = append(groups, fmt.Sprintf("name=g%d,pairs=1", i))
	}
	want := point(t, setting(t, network)).Warnings
	got := point(t, setting(t, network+" group="+strings.Join(groups, ";"))).Warnings
	if !warns(want, "have not settled") || !slices.Equal(got, want) {
		t.Errorf("got %q with groups, and %q without", got, want)
	}
}

// One learner among many pairs hardly changes the network's throughput.
func TestAGroupThatStillLearnsHasNoSteadyState(t *testing.T) {
	got := point(t, setting(t, "pairs=20 scheme=sequence band=channels=1,pu-arrival=0.001;channels=150,pu-arrival=0.2 "+
		"slots=4000 warmup=0 group=name=a,pairs=1,scheme=learned")).Warnings
	if !warns(got, "group a: no steady state") || warns(got, "rest: no steady state") {
		t.Errorf("got %q", got)
	}
}

func TestAPrecisionCanBeOfAGroup(t *testing.T) {
	small, empty := metric(t, "a.goodput"), metric(t, "b.goodput")
	study := Study{Setting: setting(t, "pairs=12 scheme=sequence slots=5000 group=name=a,pairs=1,su-arrival=0.002;name=b,pairs=0")}
	study.Precision = Precision{Share: 0.05, Metrics: []Metric{small, empty}}
	p := &results(t, study).Points[0]
	if reached := relativeHalfWidth(p.Estimate(small)); p.Runs <= 20 || reached > 0.05 || warns(p.Warnings, "precision") {
		t.Errorf("%d runs reach %v, with %q", p.Runs, reached, p.Warnings)
	}
}

func TestOptionsAreTunedOnAGroup(t *testing.T) {
	m := metric(t, "rest.goodput")
	r := results(t, Study{
		Setting: setting(t, "pairs=3 slots=3000 scheme=predictive group=name=a,pairs=1,scheme=random"),
		Vary:    []Axis{{"scheme.floor", []string{"0.99", "0"}}},
	})
	if best := r.Tunings(m)[0].Best; len(best) != 1 || best[0].Setting.Scheme.Tuning != ":floor=0" {
		t.Errorf("the best values are those of %d points", len(best))
	}
	if place := r.Points[0].standing(m).place; place != 0 {
		t.Errorf("tuning has changed a point's own standing to %d", place)
	}
}

func TestStudiesOfGroupsThatAreRefused(t *testing.T) {
	two := []mac.Scheme{mac.Random, mac.Sequence}
	all := setting(t, "pairs=2 group=name=a,pairs=2,scheme=stay,frames=2")
	for want, study := range map[string]Study{
		"the schemes that are compared serve no pair": {Setting: all, Schemes: two},
		"serve no pair":                      {Setting: all, Vary: []Axis{{"scheme", []string{"random", "stay"}}}},
		"frames has no effect here":          {Setting: all, Vary: []Axis{{"frames", []string{"1", "2"}}}},
		"b.pairs: there is no group b":       {Setting: all, Vary: []Axis{{"b.pairs", []string{"1"}}}},
		"a.pairs takes the value 1 twice":    {Setting: all, Vary: []Axis{{"a.pairs", []string{"1", "1.0"}}}},
		"b.idle: there is no group b":        {Setting: all, Precision: Precision{Metrics: []Metric{metric(t, "b.idle")}}},
		"the study has no groups":            {Setting: setting(t, ""), Precision: Precision{Metrics: []Metric{metric(t, "rest.idle")}}},
		"at the point a.pairs=3: group: the": {Setting: all, Vary: []Axis{{"a.pairs", []string{"2", "3"}}}},
	} {
		if _, err := study.Plan(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := (Study{Setting: all, Schemes: two, Vary: []Axis{{"a.pairs", []string{"2", "1"}}}}).Plan(t.Context()); err != nil {
		t.Errorf("one point gives the schemes a pair, but: %v", err)
	}
}
