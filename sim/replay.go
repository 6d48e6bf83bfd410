package sim

import (
	"cmp"
	"errors"
	"fmt"

	"handoffsim/radio"
	"handoffsim/radio/trace"
)

// A Trace says which recording to replay, and which of its slots each run gets.
type Trace struct {
	Recording *trace.Recording
	Start     *int64 // the first slot of every run; nil gives each run its own
	// Split, if above 0, cuts the replayed slots into so many equal parts. Run i then replays
	// part i once, from its start, so that no two runs meet the same slots. For the defaults
	// of the command, also set the setting's Runs, Slots and Warmup to 0.
	Split int
	// File and Options tell package experiments what to read if Recording is nil. Options.FitSlots holds in any case.
	File    string
	Options trace.Options
	// Warning, if set, is a reason to distrust the parts of Split. Package experiments sets it when it plans a study.
	Warning string
}

// IsFixed reports whether there is a recording that is the same for every seed. One that is made anew for each run is not.
func (t *Trace) IsFixed() bool { return t.Recording != nil && t.Recording.ForRun == nil }

// Parts returns the number of parts that the runs are limited to, or 0 if no recording is split.
func (t *Trace) Parts() int {
	if t.Recording == nil {
		return 0
	}
	return t.Split
}

// PartSlots returns the length of each part, or that of all replayed slots if the recording is not split.
// The few slots that are left over after the last part are never replayed.
func (t *Trace) PartSlots() int { return (t.Recording.Slots - t.Options.FitSlots) / max(t.Split, 1) }

func (s *Setting) resolveRecording() error {
	t := &s.Trace
	s.Channels = len(t.Recording.Names)
	if t.IsFixed() {
		t.Options.Threshold = t.Recording.Threshold
	}
	if err := t.check(); err != nil {
		return err
	}
	if t.Split > 0 {
		return s.resolveSplit()
	}
	s.Slots = cmp.Or(s.Slots, int64(t.PartSlots()))
	return nil
}

// resolveSplit fills in the runs and their slots, and checks that each run fits into its part.
func (s *Setting) resolveSplit() error {
	t := &s.Trace
	part := int64(t.PartSlots())
	s.Runs = cmp.Or(s.Runs, t.Split)
	s.Slots = cmp.Or(s.Slots, part-s.Warmup)
	cut := fmt.Sprintf("trace-split: %d parts of the %d replayed slots have %d slots each",
		t.Split, t.Recording.Slots-t.Options.FitSlots, part)
	switch {
	case !t.IsFixed():
		return errors.New("trace-split: a record function makes a new recording for each run, so there is nothing to split; leave it out")
	case t.Start != nil:
		return errors.New("trace-split starts each run at its own part, so it cannot be given beside trace-start")
	case part == 0:
		return fmt.Errorf("%s; use fewer parts", cut)
	case s.Runs > t.Split:
		return fmt.Errorf("runs: %d is more than the %d parts of trace-split, and each run needs its own; use at most %[2]d", s.Runs, t.Split)
	case s.Warmup >= part:
		return fmt.Errorf("%s, so warmup %d leaves none to measure; use a shorter warmup or fewer parts", cut, s.Warmup)
	case s.Warmup+s.Slots > part:
		return fmt.Errorf("%s, too few for warmup %d and slots %d; use at most %d slots, or fewer parts", cut, s.Warmup, s.Slots, part-s.Warmup)
	}
	return nil
}

// checkRun refuses the number of a run, from 0, for which a split recording has no part.
func (s *Setting) checkRun(run int) error {
	if parts := s.Trace.Parts(); parts > 0 && run >= parts {
		return fmt.Errorf("run: %d is not allowed; trace-split has parts for the runs 0 to %d", run, parts-1)
	}
	return nil
}

// check says whether the fit and the start lie within the recording.
func (t *Trace) check() error {
	fitted, slots := int64(t.Options.FitSlots), int64(t.Recording.Slots)
	switch {
	case fitted >= slots:
		return fmt.Errorf("trace-fit: %d leaves nothing to replay, since the recording has %d slots", fitted, slots)
	case t.Start == nil || *t.Start == 0:
	case *t.Start >= slots:
		return fmt.Errorf("trace-start: %d is not allowed; use 0 to %d, the recording's last slot", *t.Start, slots-1)
	case *t.Start < fitted:
		return fmt.Errorf("trace-start: %d lies in the slots of trace-fit, which are never replayed; use %d to %d",
			*t.Start, fitted, slots-1)
	}
	return nil
}

// replay returns the PU activity of a run.
func (t *Trace) replay(run int) radio.Source {
	recording, fitted := t.Recording, t.Options.FitSlots
	if fitted > 0 {
		recording = recording.FittedToFirst(fitted)
	}
	switch {
	case t.Split > 0:
		return recording.ReplayFrom(run % t.Split * t.PartSlots())
	case t.Start != nil:
		return recording.ReplayFrom(max(int(*t.Start)-fitted, 0))
	}
	return recording.Replay()
}
