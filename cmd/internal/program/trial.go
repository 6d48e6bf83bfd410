package program

import (
	"context"
	"errors"
	"slices"
	"time"

	"handoffsim/cmd/internal/inputs"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Try starts and ends a run without picks, so that the scheme can refuse its options or the setup.
func (p *Program) Try(ctx context.Context, scheme *mac.Scheme, setup mac.Setup) error {
	s := p.newSelector(p.specOf(scheme), setup)
	s.talk.isTrial = true
	if err := s.start(ctx); err != nil {
		s.abandon()
		return p.failure("cannot be set up", err)
	}
	return s.end()
}

// A trial run ends after so many answers or so much time, whichever comes first.
const (
	trialAnswers = 1500
	trialTime    = 200 * time.Millisecond
)

var errTrialOver = errors.New("the trial run is long enough")

// Repeats plays the start of run 0 twice, in a process of its own, and reports whether
// the scheme picks the same. It leaves a scheme's own errors for the study to report.
func (p *Program) Repeats(ctx context.Context, setting sim.Setting) (bool, error) {
	defer p.watch.ExcuseUnseen()
	w, _, err := p.launch(ctx, p.specOf(&setting.Scheme), nil)
	if err != nil {
		return false, p.failure("cannot be loaded", err)
	}
	apart := *p
	apart.idle = new(pool)
	apart.idle.put(w)
	apart.options.OnSlowPick = nil
	defer apart.Close()

	first := trial{program: &apart, answers: trialAnswers, timed: true}
	err = first.run(ctx, setting)
	second := trial{program: &apart, answers: first.answered}
	if err == nil && first.answered > 0 {
		err = second.run(ctx, setting)
	}
	_, changed := errors.AsType[*inputs.ChangedError](err)
	if changed || errors.Is(err, errTimedOut) {
		return false, err
	}
	return err != nil || slices.Equal(first.picks, second.picks), ctx.Err()
}

// A trial is the start of a run, and the picks that were made in it.
type trial struct {
	program *Program
	answers int  // after which it ends
	timed   bool // it also ends trialTime after its first answer

	answered int
	picks    []int
}

func (t *trial) run(ctx context.Context, setting sim.Setting) error {
	var s *selector
	var deadline time.Time
	setting.Scheme.New = func(setup mac.Setup) mac.Selector {
		s = t.program.newSelector(t.program.specOf(&setting.Scheme), setup)
		s.talk.isTrial = true
		s.talk.onPicks = func(view *mac.View, requests []mac.Request) {
			if t.answered == 0 {
				deadline = time.Now().Add(trialTime)
			}
			t.note(requests)
			if t.answered >= t.answers || t.timed && time.Now().After(deadline) {
				view.Fail(errTrialOver)
			}
		}
		return s.withTraits()
	}
	simulator, err := sim.New(setting)
	if err != nil {
		return err
	}
	// This bounds the time of a run in which hardly anyone asks.
	const longest = 2_000_000
	short, cut := context.WithCancel(ctx)
	defer cut()
	simulator.Progress = func(share float64) {
		if share*float64(setting.Warmup+setting.Slots) > longest {
			cut()
		}
	}
	_, err = simulator.Run(short, 0)
	if _, changed := errors.AsType[*inputs.ChangedError](err); changed || errors.Is(err, errTrialOver) {
		t.program.watch.ExcuseUnseen()
		return t.program.watch.Check()
	}
	return err
}

func (t *trial) note(requests []mac.Request) {
	t.answered++
	for _, r := range requests {
		t.picks = append(t.picks, r.Channel)
	}
}
