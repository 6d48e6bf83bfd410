package program

import (
	"context"
	"fmt"
	"time"

	"handoffsim/mac"
)

// A selector is one run of a program. It takes a process at its first pick, and gives
// it back at the end. A process that has failed is never used again.
type selector struct {
	program    *Program
	talk       conversation
	process    *process // nil before the first pick, and after a failure
	started    time.Time
	cancelKill func() bool // keeps the process alive if the run is given up; false if that is too late
}

func (p *Program) newSelector(setup mac.Setup) *selector {
	return &selector{program: p, talk: conversation{setup: setup}}
}

// A learningSelector is apart because the engine does more for a selector that has a Learn method.
type learningSelector struct{ *selector }

func (s learningSelector) Learn(pair, channel int, outcome mac.Outcome) {
	s.talk.Learn(pair, channel, outcome)
}

// withTraits returns the selector with those of the optional methods that its program has.
func (s *selector) withTraits() mac.Selector {
	if s.program.traits.Learns {
		return learningSelector{s}
	}
	return s
}

func (s *selector) start(ctx context.Context) (err error) {
	s.process, err = s.program.acquire(ctx)
	if err != nil {
		return err
	}
	s.started = time.Now()
	s.cancelKill = context.AfterFunc(ctx, s.process.kill)
	s.talk.partner = s.process
	return s.talk.start()
}

func (s *selector) Select(view *mac.View, requests []mac.Request) {
	var err error
	if s.process == nil {
		err = s.start(view.Context())
	}
	if err == nil {
		err = s.talk.pick(view, requests)
	}
	if err != nil {
		s.abandon()
		view.Fail(s.program.failure(fmt.Sprintf("failed in slot %d", view.Slot()), err))
	}
}

// Finish fails if a file that the program reads has changed, so that the run is not kept.
func (s *selector) Finish() error {
	if err := s.end(); err != nil {
		return err
	}
	if err := s.program.watch.Check(); err != nil {
		return s.program.failure("was stopped", err)
	}
	return nil
}

func (s *selector) end() error {
	if s.process == nil {
		return nil
	}
	last, err := s.talk.end()
	if err != nil {
		s.abandon()
		return s.program.failure("failed at the end of the run", err)
	}
	if s.cancelKill() {
		s.program.idle.put(s.process)
		s.process = nil
	}
	s.abandon()
	if err := s.program.noteFiles(last, s.started); err != nil {
		return s.program.failure("was stopped", err)
	}
	return nil
}

func (s *selector) abandon() {
	if s.process != nil {
		s.process.stop()
		s.cancelKill()
		s.process = nil
	}
}
