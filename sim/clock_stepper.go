package sim

import (
	"context"

	"handoffsim/mac"
)

// A Stepper is a run that stops at each decision and is resumed by its caller, from any
// goroutine. The scheme's selector is told of outcomes if it is a [mac.Learner], and decisions
// between frames come if it is a [mac.Keeper], but it is never asked: the caller answers.
type Stepper struct {
	clock *clock
	to    int64 // the stop to which the network is advancing; it equals the clock's now once that is reached
}

// Step returns the run of that number before its first slot. With the same
// answers, it gives the counts that [Simulator.Run] does. Under Trace.Split, the
// runs after the last part go through the parts again, since an agent may train for any number of runs.
func (s *Simulator) Step(ctx context.Context, run int) (*Stepper, error) {
	c, err := s.start(ctx, run)
	if err != nil {
		return nil, err
	}
	return &Stepper{clock: c}, nil
}

// Next acts on the answer to the last decision, and simulates up to the next one. Every few
// thousand slots it returns a decision without requests, so that no call takes long. ok is
// false at the end of the run and after an error, and then Next must not be called again.
func (s *Stepper) Next(ctx context.Context) (d mac.Decision, ok bool, err error) {
	c := s.clock
	if s.to == c.now {
		s.to = c.nextStop()
		c.network.Begin(ctx, s.to, &c.tally)
	}
	if c.network.Next() {
		return c.network.Decision(), true, nil
	}
	err = c.network.Err()
	if err == nil {
		err = c.stopAt(s.to)
	}
	return d, err == nil && c.now < c.end, err
}

// Result returns what a run that has ended measured.
func (s *Stepper) Result() Result { return s.clock.result() }

// Frames returns how many frames a pair delivered in the measured slots of a run that has ended.
// The pair is one of the studied scheme's, and has the number that its requests have.
func (s *Stepper) Frames(pair int) int64 { return s.clock.tally.PairFrames[s.clock.studiedPairs[pair]] }

// WarmupFrames is [Stepper.Frames] for the slots of the warm-up.
func (s *Stepper) WarmupFrames(pair int) int64 {
	if len(s.clock.warmupFrames) == 0 {
		return 0
	}
	return s.clock.warmupFrames[s.clock.studiedPairs[pair]]
}

// Close lets another run use the stepper's memory. It is optional, and must be the last call.
func (s *Stepper) Close() { s.clock.release() }
