package sim

import (
	"math"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/stats"
	"handoffsim/stats/random"
)

// A forecast is what the view says of channel 0 in a slot.
type forecast struct {
	age    int64
	chance float64
}

const horizon = 4

// forecasts returns one for each slot of a run, from slot 1 on.
func forecasts(t *testing.T, s Setting, run int) (all []forecast) {
	s.Scheme = schemeOf("forecaster", func(view *mac.View, _ []mac.Request) {
		for int64(len(all)) < view.Slot()-1 { // no channel was free
			all = append(all, forecast{})
		}
		all = append(all, forecast{view.FreeFor(0), view.StaysFree(0, horizon)})
	})
	engineRun(t, s, run)
	return all
}

func burstyRecording(t *testing.T) *trace.Recording {
	text := "1\n"
	stream := random.Seed(3).Stream()
	for range 400 {
		text += strings.Repeat("0\n", []int{2, 7, 30}[stream.IntN(3)]) + "1\n1\n"
	}
	// Both halves have the same law, so that one can be fitted and the other counted.
	recording, err := trace.Read(t.Context(), strings.NewReader(text+text), trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func TestStaysFreeAgreesWithTheCountedShareAndShowsNoFuture(t *testing.T) {
	for _, law := range []string{"geometric", "fixed", "uniform", "pareto", "recording"} {
		s := setting(t, "channels=1 pu-arrival=0.07 slots=20000 warmup=0")
		if law == "recording" {
			s.Trace.Recording = burstyRecording(t)
			s.Trace.Options.FitSlots = s.Trace.Recording.Slots / 2
		} else {
			s = setting(t, "channels=1 pu-arrival=0.07 slots=20000 warmup=0 pu-law="+law)
		}
		chanceAt := map[int64]float64{}
		var excess, counted [2][]float64 // for young and old periods, in each run
		for run := range 30 {
			all := forecasts(t, s, run)
			for old := range 2 {
				excess[old] = append(excess[old], 0)
				counted[old] = append(counted[old], 0)
			}
			for slot, f := range all[:len(all)-horizon] {
				if before, seen := chanceAt[f.age]; seen && before != f.chance {
					t.Fatalf("%s: at the age %d it says both %v and %v", law, f.age, before, f.chance)
				}
				chanceAt[f.age] = f.chance
				if f.age == 0 || f.age > int64(slot) { // the run may begin within a period
					continue
				}
				old := min(f.age/8, 1)
				counted[old][run]++
				excess[old][run] += f.chance
				if all[slot+horizon].age > horizon {
					excess[old][run]--
				}
			}
		}
		for old := range 2 {
			if e := stats.Ratio(excess[old], counted[old]).Estimate(); !(math.Abs(e.Mean) <= 4.5*e.StdErr+1e-12) {
				t.Errorf("%s: it is off by %v ± %v", law, e.Mean, e.StdErr)
			}
		}
	}
}
