package program

import (
	"context"
	"fmt"

	"handoffsim/mac"
)

// A selector is one run of a program. It takes a process at its first pick, and gives
// it back at the end. A process that has failed is never used again.
type selector struct {
	program *Program
	talk    conversation
	process *process    // nil before the first pick, and after a failure
	seat    seat        // entered for as long as it has the process
	spare   func() bool // calls off killing the process when the run is given up; false if that is too late
}

// A learningSelector is apart because the engine does more for a selector that has a Learn method.
type learningSelector struct{ *selector }

func (s learningSelector) Learn(pair, channel int, outcome mac.Outcome) {
	s.talk.Learn(pair, channel, outcome)
}

func (s *selector) start(ctx context.Context) (err error) {
	s.process, err = s.program.acquire(ctx)
	if err != nil {
		return err
	}
	s.spare = context.AfterFunc(ctx, s.process.kill)
	s.talk.partner = s.process
	s.seat.enter(s.process.cmd.Process.Pid)
	return s.talk.start()
}

func (s *selector) Select(view *mac.View, requests []mac.Request) {
	var err error
	if s.process == nil {
		err = s.start(view.Context())
	}
	if err == nil {
		s.seat.settle()
		err = s.talk.pick(view, requests)
	}
	if err != nil {
		s.abandon()
		view.Fail(s.program.failure(fmt.Sprintf("failed in slot %d", view.Slot()), err))
	}
}

func (s *selector) Finish() error {
	if s.process == nil {
		return nil
	}
	if err := s.talk.end(); err != nil {
		s.abandon()
		return s.program.failure("failed at the end of the run", err)
	}
	if !s.spare() {
		s.abandon()
		return nil
	}
	s.seat.leave()
	s.program.release(s.process)
	s.process = nil
	return nil
}

func (s *selector) abandon() {
	if s.process != nil {
		s.seat.leave()
		s.process.stop()
		s.spare()
		s.process = nil
	}
}
