package sim

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"handoffsim/mac"
	"handoffsim/radio"
)

var long = flag.Bool("long", false, "also do the long statistical runs")

func TestMain(m *testing.M) {
	// Seeded by default; -rapid.seed=0 explores.
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "400")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// setting reads "name=value name=value".
func setting(t failer, text string) Setting {
	t.Helper()
	s := Default()
	for _, pair := range strings.Fields(text) {
		name, value, _ := strings.Cut(pair, "=")
		p, ok := LookupParam(name)
		if !ok {
			t.Fatalf("no parameter %s", name)
		}
		if err := p.Set(&s, value); err != nil {
			t.Fatalf("%v", err)
		}
	}
	return s
}

func simulator(t failer, s Setting) *Simulator {
	t.Helper()
	simulator, err := New(s)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return simulator
}

func engineRun(t failer, s Setting, run int) Result {
	t.Helper()
	result, err := simulator(t, s).Run(context.Background(), run)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return result
}

func requireSame(t failer, got, want Result) {
	t.Helper()
	if got.Counts != want.Counts || got.FrameSquares != want.FrameSquares {
		t.Fatalf("counts differ:\n got %+v %v\nwant %+v %v",
			got.Counts, got.FrameSquares, want.Counts, want.FrameSquares)
	}
	if got.Unfinished != want.Unfinished {
		t.Fatalf("unfinished packets were held for %d slots, want %d", got.Unfinished, want.Unfinished)
	}
	if len(got.Groups) != len(want.Groups) {
		t.Fatalf("%d groups, want %d", len(got.Groups), len(want.Groups))
	}
	for i := range got.Groups {
		requireSame(t, got.Groups[i], want.Groups[i])
	}
	if !slices.Equal(bins(&got.HandoffDelays), bins(&want.HandoffDelays)) ||
		!slices.Equal(bins(&got.PacketDelays), bins(&want.PacketDelays)) {
		t.Fatalf("delays differ:\n got %v %v\nwant %v %v",
			bins(&got.HandoffDelays), bins(&got.PacketDelays), bins(&want.HandoffDelays), bins(&want.PacketDelays))
	}
}

func TestGreedyMatchesThePlainLoopExactly(t *testing.T) {
	for name, text := range map[string]string{
		"defaults":                   "",
		"frames longer than a word":  "frame-slots=150 frames=3 sensing-delay=70 pu-arrival=0.004",
		"frames longer than a block": "frame-slots=9000 frames=2 pu-arrival=0.0001 pu-length=300 slots=400000",
		"collisions span blocks": "frame-slots=9000 sensing-delay=6000 " +
			"pu-arrival=0.0002 pu-length=3000 slots=400000",
		"more than 64 channels":        "channels=200 pu-arrival=0.3 pu-length=200 frame-slots=3 slots=20000",
		"many channels, short blocks":  "channels=1100 pu-arrival=0.2 pu-length=3000 frame-slots=4 slots=5000",
		"warm-up ends inside a frame":  "frame-slots=100 pu-arrival=0.003 warmup=57 slots=4321",
		"one measured slot":            "warmup=4096 slots=1",
		"no warm-up, one-slot frames":  "warmup=0 frame-slots=1 frames=5 occupancy=exclusive rendezvous=hop",
		"picking blind":                "sensing=picked occupancy=exclusive frames=2",
		"picking blind in a wide band": "sensing=picked channels=200 rendezvous=hop slots=20000",
		"no rendezvous":                "rendezvous=none occupancy=exclusive frames=3 sensing-delay=2",
		"in segments":                  "over-time=77 frame-slots=30 pu-arrival=0.01",
		"unequal channels": "band=channels=3,pu-arrival=0.2;channels=70,pu-arrival=0.1,pu-length=400 " +
			"pu-law=pareto",
		"pairs that clash for ever":    "pairs=3 slots=9000",
		"sensing that is always wrong": "false-alarm=1 missed-detection=1 frame-slots=2",
	} {
		t.Run(name, func(t *testing.T) {
			s := setting(t, "scheme=greedy "+text)
			got := engineRun(t, s, 3)
			requireSame(t, got, plainRun(s, 3, false))
			if s.Pairs == 1 && s.Slots > 1 && (got.Frames == 0 || got.Handoffs == 0) {
				t.Errorf("the case tests too little: %+v", got.Counts)
			}
		})
	}
}

func TestGreedyMatchesThePlainLoopOnRandomSettings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Scheme = mac.Greedy
		s.SUArrival, s.RTSProb = 1, 1
		s.FramesLaw = radio.Fixed
		s.Sensing = Default().Sensing
		s.Pairs = rapid.SampledFrom([]int{1, 1, 1, 2}).Draw(t, "pairs")
		s.Groups = oneFrom(t, "groups", nil, []mac.Group{{Name: "a", Pairs: 1, Frames: 2}}, []mac.Group{{Name: "a", Pairs: 1, Scheme: mac.Greedy}})
		if oneFrom(t, "leaves early", false, true) {
			s.Scheme = restless(mac.Greedy)
		}
		if s.FrameSuccess != nil {
			s.FrameSuccess = new(math.Round(*s.FrameSuccess))
		}
		s.Links = s.Links[:min(len(s.Links), 1)]
		for _, row := range s.Links {
			for channel := range row {
				row[channel] = math.Round(row[channel])
			}
		}
		requireSame(t, engineRun(t, s, 0), plainRun(s, 0, false))
	})
}

// Where one channel is best in every slot, the best-first schemes leave nothing to chance either.
func TestBestFirstSchemesMatchThePlainLoopExactly(t *testing.T) {
	const channels = 70
	spectrum := fixedSpectrum{busy: func(channel int, slot int64) bool {
		// Only one channel can be busy in a slot, so no two tie on their past or future.
		return slot%channels == int64(channel) && (slot < channels || slot > 19900 || (slot*slot/7+slot/channels)%5 < 2)
	}}
	for channel := range channels {
		spectrum.arrival = append(spectrum.arrival, float64(channel*37%channels)/100)
	}
	for _, scheme := range []string{"ranked", "longest-idle", "genie"} {
		t.Run(scheme, func(t *testing.T) {
			// The hop channel is the one that may be busy, so the first exchange waits until all have a past.
			s := setting(t, "rendezvous=hop frame-slots=90 sensing-delay=7 warmup=0 slots=20000 scheme="+scheme)
			s.Source = spectrum
			requireSame(t, engineRun(t, s, 0), plainRun(s, 0, false))
		})
	}
}

func TestEngineAgreesWithThePlainLoopStatistically(t *testing.T) {
	const unequal = "band=channels=2,pu-arrival=0.01,pu-length=30;channels=3,pu-arrival=0.15,pu-length=3 "
	cases := []string{
		"pairs=6",
		"pairs=30 channels=4 rts-prob=0.1 su-arrival=0.3",
		"pairs=60 channels=130 su-arrival=0.05 frames=3 sensing-delay=4 occupancy=exclusive",
		"pairs=5 su-arrival=0.002 rts-prob=0.005 rendezvous=contend",
		"pairs=4 scheme=greedy rts-prob=0.4 occupancy=exclusive rendezvous=contend su-arrival=0.2",
		"pairs=4 scheme=greedy rts-prob=0.4 sensing-delay=1 frames=4",
		"pairs=12 channels=5 scheme=sequence frame-slots=2",
		"pairs=12 channels=5 scheme=sequence occupancy=exclusive rendezvous=hop",
		"pairs=3 false-alarm=0.3 missed-detection=0.2 rendezvous=hop",
		"pairs=3 pu-law=fixed scheme=longest-idle missed-detection=0.1 false-alarm=0.05",
		"pairs=3 pu-law=pareto scheme=genie missed-detection=0.3",
		"pairs=3 scheme=genie missed-detection=0.3 rendezvous=none sensing=picked pu-law=uniform",
		"pairs=40 channels=130 sensing=picked rendezvous=none occupancy=exclusive frame-slots=2",
		"pairs=4 sensing=picked rendezvous=contend rts-prob=0.3 false-alarm=0.1 scheme=rho-rand",
		"pairs=7 channels=4 sensing=picked rendezvous=none frame-slots=1 scheme=mctopm",
		"pairs=2 pu-arrival=0.7 pu-length=1.2 sensing=picked rendezvous=none frame-slots=1 scheme=myopic",
		"pairs=4 buffer=5 su-arrival=0.04 switch-slots=2 frames=2 occupancy=exclusive",
		"pairs=3 buffer=3 su-arrival=0.2 switch-slots=1 rendezvous=none frame-slots=2 frame-success=0.8 scheme=stay",
		"pairs=6 channels=4 max-wait=3 frames=4 frame-slots=3 frames-law=geometric occupancy=exclusive su-arrival=0.1 switch-slots=2",
		"pairs=4 channels=3 max-wait=1 buffer=4 su-arrival=0.1 frames=3 frame-slots=2 rendezvous=none frame-success=0.8",
		"pairs=4 max-wait=5 scheme=greedy rts-prob=0.4 rendezvous=contend frames=3 frames-law=geometric su-arrival=0.2",
		"pairs=3 channels=3 max-wait=2 scheme=predictive pu-law=fixed pu-arrival=0.047 pu-busy-law=uniform frames=5 frame-slots=3 frames-law=geometric",
		"pairs=2 channels=3 pu-queue=true pu-arrival=0.1 pu-length=6 scheme=stay frame-slots=2 frames=4 warmup=2000",
		"pairs=3 switch-slots=4 scheme=genie pu-release=0.3",
		"pairs=4 scheme=greedy rts-prob=0.4 switch-slots=2 frame-success=0.6 occupancy=exclusive",
		"pairs=3 scheme=predictive:floor=0.5 pu-law=fixed pu-arrival=0.047 frames=5 frame-slots=4 switch-slots=1",
		"pairs=3 channels=70 scheme=predictive pu-law=fixed frames=9 frame-slots=1 rendezvous=none occupancy=exclusive",
		unequal + "pairs=2 scheme=payoff frames=6 frame-slots=4 occupancy=exclusive switch-slots=3",
		unequal + "pairs=2 scheme=predictive frames=6 frame-slots=4 occupancy=exclusive shuffle-channels=true",
	}
	for _, scheme := range []string{
		"mctopm", "mctopm:index=kl", "rho-rand:index=kl", "selfish:window=50", "selfish:index=kl:window=50",
		"whittle", "matched", "learned", "stay",
	} {
		cases = append(cases, "slots=1500 sensing=picked rendezvous=none frame-slots=1 clash-feedback=always "+
			"band=pu-arrival=0.1/0.8/0.3,pu-release=0.2/0.9/0.4 links=0.9/0.5/0.7;0.4/0.8/1 scheme="+scheme)
	}
	// Every scheme meets channels that differ, so that a pick of the wrong one shows.
	for _, scheme := range mac.AllSchemes() {
		onUnequal := unequal + "scheme=" + scheme.Name
		if scheme.Name == "matched" { // which breaks ties in its own way, so its channels all differ
			onUnequal = "band=pu-arrival=0.01/0.02/0.1/0.15/0.2 scheme=matched links=1/0.7/1/1/1;0.9/1/0.8/1/1"
		}
		const traffic = " pairs=4 su-arrival=0.3 rts-prob=0.7 frames=2"
		if scheme.Needs != mac.SenseAll {
			cases = append(cases,
				onUnequal+" sensing=picked pairs=3 rendezvous=none frame-slots=1 missed-detection=0.1",
				onUnequal+traffic+" sensing=picked frame-slots=4 occupancy=exclusive")
		}
		if scheme.Needs != mac.SensePicked {
			cases = append(cases, onUnequal+traffic+" occupancy=shared", onUnequal+traffic+" occupancy=exclusive")
		}
	}
	cases = append(cases, groupCases(unequal)...)
	for i, text := range cases {
		t.Run(text, func(t *testing.T) {
			if i%10 != 0 && !*long {
				t.Skip("a long statistical run; give -long")
			}
			t.Parallel()
			s := setting(t, "slots=8000 warmup=300 "+text)
			const runs = 40
			got, want := map[string][]float64{}, map[string][]float64{}
			for run := range runs {
				collect(got, engineRun(t, s, run))
				collect(want, plainRun(s, runs+run, (s.PaperSpectrum() || s.PUQueue) && !strings.Contains(text, "genie")))
			}
			for name := range want {
				a, varianceA := stat.MeanVariance(got[name], nil)
				b, varianceB := stat.MeanVariance(want[name], nil)
				if stdErr := math.Sqrt((varianceA + varianceB) / runs); math.Abs(a-b) > 4.5*stdErr {
					t.Errorf("%s: engine %v, plain loop %v, standard error %v", name, a, b, stdErr)
				}
			}
		})
	}
}

func collect(columns map[string][]float64, r Result) {
	counts := reflect.ValueOf(r.Counts)
	for _, field := range reflect.VisibleFields(counts.Type()) {
		if !field.Anonymous {
			columns[field.Name] = append(columns[field.Name], float64(counts.FieldByIndex(field.Index).Int()))
		}
	}
	for i, group := range r.Groups {
		ofGroup := map[string][]float64{}
		collect(ofGroup, group)
		for name, values := range ofGroup {
			name = fmt.Sprint(name, " of group ", i)
			columns[name] = append(columns[name], values...)
		}
	}
	columns["FrameSquares"] = append(columns["FrameSquares"], r.FrameSquares)
	columns["Unfinished"] = append(columns["Unfinished"], float64(r.Unfinished))
}
