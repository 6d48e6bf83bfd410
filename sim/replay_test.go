package sim

import (
	"context"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio/trace"
)

// split returns a setting on the small recording, with the defaults that the command gives a split.
func split(t *testing.T, text string) Setting {
	s := setting(t, "warmup=0 "+text)
	s.Trace.Recording = smallRecording()
	if !strings.Contains(text, "runs=") {
		s.Runs = 0
	}
	if !strings.Contains(text, "slots=") {
		s.Slots = 0
	}
	return s
}

func TestEachRunReplaysItsOwnPart(t *testing.T) {
	const fitted, parts, partSlots, warmup = 17, 7, 40, 5 // three slots are left over
	run := simulator(t, split(t, "trace-fit=17 trace-split=7 warmup=5"))
	if s := run.setting; s.Runs != parts || s.Slots != partSlots-warmup {
		t.Fatalf("%d runs of %d slots", s.Runs, s.Slots)
	}
	for part := range parts {
		events, err := run.Watch(t.Context(), part, 0, partSlots)
		if err != nil {
			t.Fatal(err)
		}
		var busy [3][partSlots]bool
		for _, e := range events {
			if e.Kind == mac.EventPU {
				busy[e.Channel][e.Slot] = true
			}
		}
		for channel := range busy {
			for slot, got := range busy[channel] {
				if got != smallRecording().Busy(channel, fitted+part*partSlots+slot) {
					t.Fatalf("run %d differs from its part in slot %d of channel %d", part, slot, channel)
				}
			}
		}
	}
	_, runErr := run.Run(t.Context(), parts)
	_, watchErr := run.Watch(t.Context(), parts, 0, 1)
	if runErr == nil || watchErr == nil {
		t.Errorf("a run without a part gives %v and %v", runErr, watchErr)
	}
}

func TestAnAgentGoesThroughThePartsAgain(t *testing.T) {
	run := simulator(t, split(t, "trace-split=7"))
	stepper, err := run.Step(t.Context(), 7+3)
	for ok := true; ok && err == nil; {
		_, ok, err = stepper.Next(t.Context())
	}
	if want := engineRun(t, run.setting, 3).PUBusy; err != nil || stepper.Result().PUBusy != want {
		t.Errorf("%v; want the %d busy slots of part 3", err, want)
	}
}

func TestASplitThatDoesNotFitIsRefusedWithItsNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"trace-split=301":                       "301 parts of the 300 replayed slots have 0 slots each",
		"trace-split=10 runs=11":                "runs: 11 is more than the 10 parts",
		"trace-split=10 warmup=30":              "30 slots each, so warmup 30 leaves none",
		"trace-split=10 warmup=31":              "30 slots each, so warmup 31 leaves none",
		"trace-split=10 warmup=5 slots=26":      "too few for warmup 5 and slots 26; use at most 25",
		"trace-split=10 trace-fit=100 slots=21": "10 parts of the 200 replayed slots have 20 slots each",
		"trace-split=10 trace-fit=300":          "trace-fit: 300 leaves nothing",
		"trace-split=10 trace-start=0":          "beside trace-start",
	} {
		if _, err := split(t, text).Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	s := split(t, "trace-split=10")
	forRun := func(context.Context, uint64, int64) (*trace.Recording, error) { return smallRecording(), nil }
	s.Trace.Recording = &trace.Recording{Slots: 300, Names: make([]string, 3), ForRun: forRun}
	if _, err := s.Resolve(); err == nil || !strings.Contains(err.Error(), "record function") {
		t.Errorf("a record function gives %v", err)
	}
}

func TestTheHelpsWayToTheLengthOfARecordingWorks(t *testing.T) {
	s, err := split(t, "runs=20 trace-fit=17").Resolve()
	if slots, _ := LookupParam("slots"); err != nil || s.Slots != 283 || !strings.Contains(slots.Help, "set Slots to 0") {
		t.Errorf("%v, %d slots, and the help says %q", err, s.Slots, slots.Help)
	}
}
