// Package experiments runs settings many times, in parallel, and estimates their
// metrics: one setting, a grid of them, or schemes compared on identical PU
// activity. The results do not depend on the number of workers.
//
// Describe the work as a [Study] and run it, or use [Compare]. Package table
// prints the results as the command does.
package experiments

import (
	"context"
	"errors"

	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Study is a grid of settings to simulate. Only Setting is required.
type Study struct {
	Setting sim.Setting
	Vary    []Axis // the first varies slowest
	// Cases, if given, each take the place of Setting. They are one more axis, the last, whose parameter is [sim.CaseParam].
	Cases []Case
	// Schemes, if given, are each run at every point of the grid, and compared
	// with the first.
	Schemes []mac.Scheme
	// OwnSchemes are those that an axis of scheme can name beside the built-in ones.
	OwnSchemes []mac.Scheme
	Precision  Precision
	Workers    int  // 0 for all cores
	PerRun     bool // the points keep each run's values

	// Progress, if set, is told several times a second what share of the work is done.
	Progress func(share float64)
	// Intercept, if set, stands between the study and each run, for example to
	// store it. point is an index into the plan's Settings. It is called from
	// several goroutines, and may return [ErrSkip].
	Intercept func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error)
	// Delegate, if set, is offered each run that needs simulating, and may have that done elsewhere,
	// with the same counts. It returns [ErrSkip] to decline, and may tell of the run's progress.
	Delegate func(ctx context.Context, setting *sim.Setting, run int, progress func(share float64)) (sim.Result, error)
	// PlayBatch, if set, makes the runs of a scheme that has a Batch. It returns all runs of the batch that
	// starts at the run first, even if the study wants fewer, and is called at most once for each batch.
	PlayBatch func(ctx context.Context, setting *sim.Setting, first int, progress func(share float64)) ([]sim.Result, error)
	// ReadTrace, if set, reads recordings in place of [trace.ReadFile].
	ReadTrace func(ctx context.Context, file string, options trace.Options) (*trace.Recording, error)
}

// ErrSkip is what a study's Intercept returns to leave a run out of the results,
// for all schemes of its point.
var ErrSkip = errors.New("the run is skipped")

// A Plan is a study whose every setting is known to be valid.
type Plan struct {
	Study
	// Settings holds the resolved setting of each point. The schemes of one
	// point of the grid are neighbours.
	Settings []sim.Setting

	ofCases []Precision // the precision that each case would have alone
}

// Run plans the study and runs it.
func (s Study) Run(ctx context.Context) (*Results, error) {
	plan, err := s.Plan(ctx)
	if err != nil {
		return nil, err
	}
	return plan.Run(ctx)
}

// Compare runs the schemes in one setting, on identical PU activity.
func Compare(ctx context.Context, setting sim.Setting, schemes ...mac.Scheme) (*Results, error) {
	return Study{Setting: setting, Schemes: schemes}.Run(ctx)
}

// Plan reads any recordings and checks every point, without simulating.
func (s Study) Plan(ctx context.Context) (*Plan, error) {
	var err error
	s.Schemes, err = nameApart(s.Schemes)
	if err != nil {
		return nil, err
	}
	if err := s.addCaseAxis(); err != nil {
		return nil, err
	}
	settings, err := s.grid(ctx)
	if err != nil {
		return nil, err
	}
	if err := checkGroupsOf(s.Precision.Metrics, settings); err != nil {
		return nil, err
	}
	ofCases, err := s.precisionsOfCases(settings)
	if err != nil {
		return nil, err
	}
	s.Precision, err = s.Precision.resolve(settings)
	if err != nil {
		return nil, err
	}
	return &Plan{s, settings, ofCases}, nil
}

// groupSize is how many settings share each point of the grid.
func (s *Study) groupSize() int { return max(1, len(s.Schemes)) }
