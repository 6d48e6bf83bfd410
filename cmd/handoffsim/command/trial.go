package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/experiments"
	"handoffsim/sim"
)

// firstUses returns, for each scheme file and case, the first setting of the plan that uses it. It leaves out
// the files that run in the caller, since a breakpoint in those should be met only in real runs.
func (k *catalog) firstUses(plan *experiments.Plan) (settings []*sim.Setting) {
	seen := map[[2]string]bool{}
	for i := range plan.Settings {
		name := plan.Settings[i].Scheme.Name
		use := [2]string{name, plan.Settings[i].Case}
		if p := k.programs[name]; p != nil && !p.RunsInCaller() && !seen[use] && hasStudiedPairs(&plan.Settings[i]) {
			seen[use] = true
			settings = append(settings, &plan.Settings[i])
		}
	}
	return settings
}

// hasStudiedPairs reports whether the setting's scheme serves any pair. If it does not, no object of it is made, and its program is not needed.
func hasStudiedPairs(s *sim.Setting) bool { return len(s.Groups) == 0 || len(s.StudiedPairs()) > 0 }

// try sets up each scheme file once, so that it can refuse before any work.
func (k *catalog) try(ctx context.Context, plan *experiments.Plan) error {
	for _, setting := range k.firstUses(plan) {
		if err := k.trySetting(ctx, setting); err != nil {
			return err
		}
	}
	return nil
}

func (k *catalog) trySetting(ctx context.Context, setting *sim.Setting) error {
	p := k.programs[setting.Scheme.Name]
	if setting.Scheme.Batch > 0 {
		return p.TryBatch(ctx, setting)
	}
	simulator, err := sim.New(*setting)
	if err != nil {
		return err
	}
	setup, err := simulator.Setup(ctx, 0)
	if err != nil {
		return err
	}
	return p.Try(ctx, &setting.Scheme, setup)
}

// checkRepeats finds the scheme files whose runs do not repeat.
func (k *catalog) checkRepeats(ctx context.Context, plan *experiments.Plan) error {
	for _, setting := range k.firstUses(plan) {
		p := k.programs[setting.Scheme.Name]
		repeats, err := p.Repeats(ctx, *setting)
		if err != nil {
			return fmt.Errorf("run 0: %w", err)
		}
		if !repeats {
			p.MarkUnrepeatable()
		}
	}
	k.passOnWarnings(plan)
	return nil
}

// passOnWarnings copies the programs' warnings into the plan's settings, so that the results carry them.
func (k *catalog) passOnWarnings(plan *experiments.Plan) {
	for i := range plan.Settings {
		s := &plan.Settings[i]
		if p := k.programs[s.Scheme.Name]; p != nil {
			s.Scheme.Warning = strings.Join(p.Warnings(), "; ")
		}
		if p := k.programs[naming.RecorderName(s.Trace.File)]; p != nil {
			for _, warning := range p.Warnings() {
				if recording := s.Trace.Recording; !slices.Contains(recording.Warnings, warning) {
					recording.Warnings = append(recording.Warnings, warning)
				}
			}
		}
	}
}
