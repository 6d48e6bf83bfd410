package program

import (
	"context"
	"fmt"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/mac"
)

// A selector is one run of a program over the pipe. It takes a worker at its first pick, and gives it back at the end.
type selector struct {
	program  *Program
	spec     naming.Spec
	talk     protocol.Conversation
	lease    *lease // nil before the first pick, and after a failure
	reported map[string]float64
}

func (p *Program) newSelector(spec naming.Spec, setup mac.Setup) *selector {
	return &selector{program: p, spec: spec, talk: protocol.Conversation{Setup: setup, Options: spec.OptionValues()}}
}

func (s *selector) withTraits() mac.Selector {
	return protocol.WithMethods(s, s.program.traits.Traits)
}

func (s *selector) start(ctx context.Context) (err error) {
	s.lease, err = s.program.lease(ctx, s.spec)
	if err != nil {
		return err
	}
	s.talk.Partner = s.lease
	return s.talk.Start()
}

func (s *selector) Select(view *mac.View, requests []mac.Request) {
	var err error
	if s.lease == nil {
		err = s.start(view.Context())
	}
	if err == nil {
		err = s.talk.Pick(view, requests)
	}
	if err != nil {
		s.fail(view, err)
	}
	if tell := s.program.options.OnSlowPick; tell != nil && s.spec.IsPython() {
		tell()
	}
}

func (s *selector) Keep(view *mac.View, request mac.Request) bool {
	keeps, err := s.talk.Keep(view, request)
	if err != nil {
		s.fail(view, err)
	}
	return keeps
}

func (s *selector) Learn(pair, channel int, outcome mac.Outcome) {
	s.talk.Learn(pair, channel, outcome)
}

func (s *selector) Report() map[string]float64 { return s.reported }

func (s *selector) fail(view *mac.View, err error) {
	s.abandon()
	view.Fail(s.program.failure(fmt.Sprintf("failed in slot %d", view.Slot()), err))
}

func (s *selector) Finish() error {
	if err := s.end(); err != nil {
		return err
	}
	return s.program.checkInputs()
}

func (s *selector) end() error {
	if s.lease == nil {
		return nil
	}
	last, err := s.talk.End()
	if err == nil {
		s.reported, err = last.Reported()
	}
	if err != nil {
		s.abandon()
		return s.program.failure("failed at the end of the run", err)
	}
	ended := s.lease
	s.lease = nil
	return ended.release(last)
}

func (s *selector) abandon() {
	if s.lease != nil {
		s.lease.abandon()
		s.lease = nil
	}
}
