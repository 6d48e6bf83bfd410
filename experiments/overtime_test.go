package experiments

import (
	"math"
	"strings"
	"testing"

	"handoffsim/mac"
)

func TestSegmentsAddUpToTheWholeRun(t *testing.T) {
	for _, text := range []string{
		"pairs=3 slots=1003 over-time=7 warmup=0 sensing=picked rendezvous=none frame-slots=1",
		"pairs=2 slots=1000 over-time=100 warmup=33 frame-slots=45 pu-arrival=0.003", // frames span segments
		"slots=30 over-time=30 warmup=20 frame-slots=25 pu-arrival=0",                // and began in the warm-up
	} {
		s := setting(t, text)
		r := results(t, Study{Setting: s, Schemes: []mac.Scheme{mac.Ranked, mac.Random}})
		p := &r.Points[1]
		if len(p.OverTime) != s.OverTime {
			t.Fatalf("%s: %d segments", text, len(p.OverTime))
		}
		for _, m := range []Metric{Throughput, Goodput, PUCollision, Backlogged, Idle, PUOccupancy, Switches} {
			sum, next := 0.0, int64(0)
			for _, segment := range p.OverTime {
				if segment.From != next || segment.Estimate(Goodput).Mean > segment.Estimate(Throughput).Mean {
					t.Fatalf("%s: the segment from %d is wrong", text, segment.From)
				}
				sum += segment.Estimate(m).Mean * float64(segment.To-segment.From)
				next = segment.To
			}
			if whole := p.Estimate(m).Mean; next != s.Slots || !(math.Abs(sum/float64(s.Slots)-whole) < 1e-12) {
				t.Errorf("%s: %s is %v over the segments, and %v in all", text, m, sum/float64(s.Slots), whole)
			}
		}
		regret, lost := p.OverTime[s.OverTime-1].Regret(), r.Differences[0].Estimate(Goodput)
		pairSlots := float64(s.Slots) * float64(s.Pairs)
		if !(math.Abs(regret.Mean+lost.Mean*pairSlots)+math.Abs(regret.StdErr-lost.StdErr*pairSlots) < 1e-8) {
			t.Errorf("%s: the regret is %+v, and the difference in goodput %+v", text, regret, lost)
		}
	}
}

func TestMCTopMGetsANoteWherePairsCanJam(t *testing.T) {
	for text, want := range map[string]bool{
		"pairs=3 rendezvous=none frame-slots=1": false, "pairs=1": false,
		"pairs=3 frame-slots=1": true, "pairs=3 rendezvous=none": true,
	} {
		p := point(t, setting(t, "scheme=mctopm sensing=picked slots=2000 runs=2 "+text))
		if notes := strings.Join(p.Notes, "\n"); strings.Contains(notes, "jam") != want {
			t.Errorf("%s: %s", text, notes)
		}
	}
}

func TestThereIsNoModelOfTheAddedRules(t *testing.T) {
	for _, text := range []string{"sensing=picked", "rendezvous=none"} {
		if model := point(t, setting(t, "slots=2000 runs=2 "+text)).Model(Throughput); !math.IsNaN(model) {
			t.Errorf("%s has the model %v", text, model)
		}
	}
}
