package protocol

import (
	"time"

	"handoffsim/mac"
	"handoffsim/sim"
)

// A trial run ends after so many answers, so much time or so many slots, whichever comes first.
const (
	TrialAnswers = 1500
	trialTime    = 200 * time.Millisecond
	trialSlots   = 2_000_000
)

// A Trial is the start of a run, and the picks that were made in it.
type Trial struct {
	Answers int  // the trial ends after this many answers
	Timed   bool // the trial also ends trialTime after its first answer

	Answered int
	Picks    []int
	deadline time.Time
}

// Note takes in an answer, and reports whether the trial is over.
func (t *Trial) Note(requests []mac.Request) (isOver bool) {
	if t.Answered == 0 {
		t.deadline = time.Now().Add(trialTime)
	}
	t.Answered++
	for _, r := range requests {
		t.Picks = append(t.Picks, r.Channel)
	}
	return t.Answered >= t.Answers || t.Timed && time.Now().After(t.deadline)
}

// IsPastTrial reports whether the given share of a run has more slots than a trial needs.
func IsPastTrial(s *sim.Setting, share float64) bool {
	return share*float64(s.Warmup+s.Slots) > trialSlots
}
