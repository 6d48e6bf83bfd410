package program

import (
	"context"
	"errors"
	"slices"

	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/program/hosted"
	"handoffsim/cmd/internal/program/process"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Try starts and ends a run without picks, so that the scheme can refuse its options or the setup.
func (p *Program) Try(ctx context.Context, scheme *mac.Scheme, setup mac.Setup) error {
	s := p.newSelector(p.specOf(scheme), setup)
	s.talk.IsTrial = true
	if err := s.start(ctx); err != nil {
		s.abandon()
		return p.failure("cannot be set up", err)
	}
	return s.end()
}

// Repeats plays the start of run 0 twice, in a process of its own, and reports whether the scheme
// picks the same. It leaves a scheme's own errors for the study to report.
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

	first := protocol.Trial{Answers: protocol.TrialAnswers, Timed: true}
	err = apart.play(ctx, setting, &first)
	second := protocol.Trial{Answers: first.Answered}
	if err == nil && first.Answered > 0 {
		err = apart.play(ctx, setting, &second)
	}
	if isChange(err) || errors.Is(err, process.ErrTimedOut) {
		return false, err
	}
	return err != nil || slices.Equal(first.Picks, second.Picks), ctx.Err()
}

func isChange(err error) bool {
	_, changed := errors.AsType[*inputs.ChangedError](err)
	return changed
}

func (p *Program) play(ctx context.Context, setting sim.Setting, t *protocol.Trial) (err error) {
	switch {
	case setting.Scheme.Batch > 0:
		err = p.playStartOfBatch(ctx, &setting, t)
	case p.HasEngine():
		_, err = p.delegate(ctx, &setting, hosted.Order{Type: "run", Trial: t}, func(float64) {})
	default:
		err = p.playOverPipe(ctx, setting, t)
	}
	if err != nil && !isChange(err) {
		return err
	}
	p.watch.ExcuseUnseen()
	return p.watch.Check()
}

var errTrialOver = errors.New("the trial run is long enough")

func (p *Program) playOverPipe(ctx context.Context, setting sim.Setting, t *protocol.Trial) error {
	setting.Scheme.New = func(setup mac.Setup) mac.Selector {
		s := p.newSelector(p.specOf(&setting.Scheme), setup)
		s.talk.IsTrial = true
		s.talk.OnPicks = func(view *mac.View, requests []mac.Request) {
			if t.Note(requests) {
				view.Fail(errTrialOver)
			}
		}
		return s.withTraits()
	}
	simulator, err := sim.New(setting)
	if err != nil {
		return err
	}
	short, cut := context.WithCancel(ctx)
	defer cut()
	simulator.Progress = func(share float64) {
		if protocol.IsPastTrial(&setting, share) {
			cut()
		}
	}
	if _, err := simulator.Run(short, 0); !errors.Is(err, errTrialOver) {
		return err
	}
	return nil
}
