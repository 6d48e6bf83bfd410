package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio/trace"
)

// onRecordings returns a study of so many recordings of eight identical channels, which are busy for a third of the time.
// Each recording has 1,000 slots for a fit and 5,000 more. A busy period lasts busySlots on average.
func onRecordings(t *testing.T, text string, recordings int, busySlots float64, schemes ...mac.Scheme) Study {
	study := Study{Setting: setting(t, "frame-slots=4 warmup=0 "+text), Schemes: schemes, Vary: []Axis{{Param: "trace"}}}
	study.Setting.Slots = 0
	for seed := range recordings {
		study.Vary[0].Values = append(study.Vary[0].Values, fmt.Sprint(seed))
	}
	study.ReadTrace = func(_ context.Context, file string, _ trace.Options) (*trace.Recording, error) {
		seed, _ := strconv.ParseUint(file, 10, 64)
		return memoryless(seed, 6000, 8, 0.5/busySlots, 1/busySlots)
	}
	return study
}

func TestCalibrationOnSplitRecordings(t *testing.T) {
	needsLong(t)
	const recordings = 1000
	for _, busySlots := range []float64{5, 50} {
		study := onRecordings(t, "", recordings, busySlots, mac.Sequence, mac.Ranked)
		read, known := study.ReadTrace, map[string]*trace.Recording{}
		study.ReadTrace = func(ctx context.Context, file string, options trace.Options) (_ *trace.Recording, err error) {
			if known[file] == nil {
				known[file], err = read(ctx, file, options)
			}
			return known[file], err
		}
		toldApartWith := func(parts, fitSlots int) float64 {
			study.Setting.Trace.Split = parts
			study.Setting.Trace.Options.FitSlots = fitSlots
			study.Setting.Runs = cmp.Or(parts, 20)
			share := toldApart(results(t, study), Goodput)
			t.Logf("busy periods of %v slots, trace-split %d, trace-fit %d: %.1f%%", busySlots, parts, fitSlots, 100*share)
			return share
		}
		split, withHindsight, whole := toldApartWith(10, 1000), toldApartWith(10, 0), toldApartWith(0, 1000)
		if split > mostToldApart(recordings) {
			t.Error("on identical channels, a split recording tells ranked and sequence apart too often")
		}
		if min(withHindsight, whole) <= mostToldApart(recordings) {
			t.Error("the test should fail without the fit, and without the split")
		}
	}
}

func TestShortPartsAreFoundToBeRelated(t *testing.T) {
	// A channel forgets its state in two thirds of a busy period. So a part has 25, 15, 1.5 and 0.75 such times.
	for _, c := range []struct {
		parts     int
		busySlots float64
		isRelated bool
	}{{10, 36, false}, {200, 3, false}, {10, 600, true}, {200, 60, true}} {
		plan, err := onRecordings(t, fmt.Sprint("runs=2 trace-split=", c.parts), 10, c.busySlots).Plan(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range plan.Settings {
			if (s.Trace.Warning != "") != c.isRelated {
				t.Errorf("%+v: the warning is %q", c, s.Trace.Warning)
			}
		}
	}
}

func TestAPrecisionStopsAtTheLastPart(t *testing.T) {
	for share, want := range map[float64]int{0.0001: 13, 0.5: 10} {
		study := onRecordings(t, "trace-split=13 runs=10", 1, 5)
		study.Precision.Share = share
		p := results(t, study).Points[0]
		if p.Runs != want || warns(p.Warnings, "stopped at 13 runs, one for each part") != (want == 13) {
			t.Errorf("a precision of %v takes %d runs, and the warnings are %q", share, p.Runs, p.Warnings)
		}
	}
}

func TestOnlySchemesThatCanLearnAreSuspectedOfMemorising(t *testing.T) {
	for text, want := range map[string]bool{"warmup=1": true, "": false, "warmup=100 trace-split=2": false} {
		r := results(t, onRecordings(t, "runs=2 "+text, 1, 5, mac.Sequence, mac.Learned, twin(0)))
		if warns(r.Points[1].Warnings, "so learned, twin0 may have learnt") != want || warns(r.Points[0].Warnings, "already played") {
			t.Errorf("%q: the warnings are %q and %q", text, r.Points[0].Warnings, r.Points[1].Warnings)
		}
	}
}

func TestTheRunsOfASplitCoverTheRecordingOnce(t *testing.T) {
	s := setting(t, "trace-split=8")
	s.Runs, s.Slots, s.Warmup = 0, 0, 0
	var err error
	s.Trace.Recording, err = memoryless(1, 4000, 3, 0.1, 0.2)
	if err != nil {
		t.Fatal(err)
	}
	p := point(t, s)
	if got := p.Estimate(PUOccupancy).Mean; p.Runs != 8 || math.Abs(got-s.Trace.Recording.Occupancy()) > 1e-12 || warns(p.Warnings, "not the band") {
		t.Errorf("%d runs find the occupancy %v, and warn %q", p.Runs, got, p.Warnings)
	}
}
