package experiments

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

var long = flag.Bool("long", false, "also do the long statistical runs")

func needsLong(t *testing.T) {
	if !*long {
		t.Skip("a long statistical run; give -long")
	}
}

// setting reads "name=value name=value".
func setting(t testing.TB, text string) sim.Setting {
	t.Helper()
	s := sim.Default()
	for _, pair := range strings.Fields(text) {
		name, value, _ := strings.Cut(pair, "=")
		p, ok := sim.LookupParam(name)
		if !ok {
			t.Fatalf("no parameter %s", name)
		}
		if err := p.Set(&s, value); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func results(t testing.TB, study Study) *Results {
	t.Helper()
	r, err := study.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func point(t testing.TB, s sim.Setting) *Point {
	t.Helper()
	return &results(t, Study{Setting: s}).Points[0]
}

type referenceCase struct {
	Params         map[string]json.RawMessage
	Expect, Stderr map[string]float64
	Optimum        float64      // the highest goodput that any scheme can reach
	Regret, SD     float64      // published, of 1,000 runs
	ByQuarter      [][2]float64 `json:"goodput_by_quarter"` // mean and standard error
}

func (c referenceCase) setting(t *testing.T) sim.Setting {
	var text string
	for name, value := range c.Params {
		if name == "group" { // a list of objects
			value = []byte(strings.NewReplacer("}, {", ";", ": ", "=", " ", "", `"`, "", "[{", "", "}]", "").Replace(string(value)))
		}
		text += fmt.Sprintf(" %s=%s", name, strings.Trim(string(value), `"`))
	}
	s := setting(t, strings.NewReplacer("scheme=restless", "", "scheme=reserve:guard=1", "").Replace(text))
	if strings.Contains(text, "scheme=reserve") {
		s.Scheme = mac.Scheme{Name: "reserve", Coordinated: true, New: func(mac.Setup) mac.Selector { return mac.SelectorFunc(reserveOne) }}
	}
	if strings.Contains(text, "scheme=restless") {
		s.Scheme = mac.Scheme{Name: "restless", New: func(s mac.Setup) mac.Selector { return restless{mac.Random.New(s)} }}
	}
	return s
}

// reserveOne serves handoffs first, and keeps the last channel from new packets.
func reserveOne(view *mac.View, requests []mac.Request) {
	free := view.Available()
	for guard, isHandoff := range []bool{true, false} {
		for i := range requests {
			if requests[i].IsHandoff() == isHandoff && len(free) > guard {
				requests[i].Channel, free = free[0], free[1:]
			}
		}
	}
}

// restless picks as random does, and never keeps a channel.
type restless struct{ mac.Selector }

func (restless) Keep(*mac.View, mac.Request) bool { return false }

func referenceCases(t *testing.T, file string) (cases []referenceCase) {
	data, err := os.ReadFile("testdata/" + file)
	if err != nil || json.Unmarshal(data, &cases) != nil || len(cases) == 0 {
		t.Fatalf("no cases in %s: %v", file, err)
	}
	return cases
}

func agrees(e stats.Estimate, want, stdErr float64) bool {
	const rounding = 1e-9 // of the files
	return math.Abs(e.Mean-want) <= 4.5*math.Hypot(e.StdErr, stdErr)+rounding
}

// exact.json holds the joint Markov chains of tiny networks, solved without
// sampling; simulated.json holds 300 runs of an independent simulator.
// picked.json has cases of both kinds, and of Lilian Besson's SMPyBandits.
// handoff.json, studies.json and calls.json have both kinds too, and the closed form of a queue.
func TestReferenceValues(t *testing.T) {
	for _, file := range []string{"exact.json", "simulated.json", "picked.json", "handoff.json", "studies.json", "calls.json"} {
		for i, c := range referenceCases(t, file) {
			t.Run(fmt.Sprintf("%s/%d", file, i), func(t *testing.T) {
				if i%8 != 0 {
					needsLong(t)
				}
				s := c.setting(t)
				s.Runs = 60
				if c.ByQuarter != nil {
					s.Runs, s.OverTime = 600, 4
				}
				p := point(t, s)
				for quarter, want := range c.ByQuarter {
					if e := p.OverTime[quarter].Estimate(Goodput); !agrees(e, want[0], want[1]) {
						t.Errorf("goodput in quarter %d is %v ± %v, want %v", quarter, e.Mean, e.StdErr, want)
					}
				}
				for name, want := range c.Expect {
					m, ok := LookupMetric(name)
					if !ok {
						t.Fatalf("no metric %s", name)
					}
					if e := p.Estimate(m); !agrees(e, want, c.Stderr[name]) {
						t.Errorf("%s is %v ± %v, want %v", name, e.Mean, e.StdErr, want)
					}
				}
			})
		}
	}
}

// A pair that stays needs X + (X − 1)·ρ / (1 − ρ) slots from its first data slot to its last (Wang, Wang and Chang).
func TestStayingUnderQueuedPUsTakesWhatTheClosedFormSays(t *testing.T) {
	for _, load := range []float64{0.1, 0.5, 0.8} {
		p := point(t, setting(t, fmt.Sprintf("scheme=stay pu-queue=true channels=70 rendezvous=none frame-slots=1 frames=50 pu-arrival=%v", load/10)))
		if e, want := p.Estimate(PacketDelay), 50+49*load/(1-load); !agrees(e, want, 0) {
			t.Errorf("at the load %v it takes %v ± %v, want %v", load, e.Mean, e.StdErr, want)
		}
	}
}

func TestQueuedPUsStartInTheirSteadyState(t *testing.T) {
	p := point(t, setting(t, "pu-queue=true pu-arrival=0.08 channels=200 warmup=0 slots=300 over-time=3 runs=200"))
	for _, segment := range p.OverTime {
		if e := segment.Estimate(PUOccupancy); !agrees(e, 0.8, 0) {
			t.Errorf("from slot %d, %v ± %v are busy", segment.From, e.Mean, e.StdErr)
		}
	}
}

func TestIntervalsCoverTheExactValue95TimesIn100(t *testing.T) {
	const seeds = 600
	c := referenceCases(t, "exact.json")[4]
	s := c.setting(t)
	s.Slots = 2000
	s.Warmup = 200
	s.Runs = 5
	axis, err := ParseAxis("seed", fmt.Sprintf("1:%d:1", seeds))
	if err != nil {
		t.Fatal(err)
	}
	points := results(t, Study{Setting: s, Vary: []Axis{axis}}).Points
	for _, m := range []Metric{Throughput, SUCollision, HandoffDelay, PacketDelay} {
		covered := 0.0
		for i := range points {
			if e := points[i].Estimate(m); e.Low <= c.Expect[m.String()] && c.Expect[m.String()] <= e.High {
				covered++
			}
		}
		t.Logf("%s: %.1f%%", m, 100*covered/seeds)
		if math.Abs(covered/seeds-0.95) > 3.5*math.Sqrt(0.95*0.05/seeds) {
			t.Errorf("%s is covered %v times in %d", m, covered, seeds)
		}
	}
}

// published.json holds regrets from Lilian Besson's thesis (2019). The manual has all 22 rows.
func TestPublishedRegrets(t *testing.T) {
	cases := referenceCases(t, "published.json")
	for _, row := range []int{0, 4, 8, 13, 16} {
		c := cases[row]
		s := c.setting(t)
		s.Runs = 40
		s.OverTime = 2
		r := results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Matched, s.Scheme}})
		if e := r.Points[1].OverTime[1].Regret(); !agrees(e, c.Regret, c.SD/math.Sqrt(1000)) {
			t.Errorf("%s with %d pairs has a regret of %v ± %v, want %v", s.Scheme.Name, s.Pairs, e.Mean, e.StdErr, c.Regret)
		}
	}
}
