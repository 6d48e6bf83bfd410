package command

import (
	"context"
	"fmt"

	"handoffsim/experiments"
	"handoffsim/sim"
)

const unrepeatable = "the scheme %s does not repeat: it picked differently in two tries of the same run, so these " +
	"digits depend on --workers and on chance; the usual causes are a generator that is made at the top of the " +
	"file or without setup.seed, and state that is kept on the class, in a global or in a file"

// firstUses returns the first setting of the plan that uses each scheme file, except
// those in the caller, where a breakpoint should be met only in real runs.
func (k *catalog) firstUses(plan *experiments.Plan) (settings []*sim.Setting) {
	seen := map[string]bool{}
	for i := range plan.Settings {
		name := plan.Settings[i].Scheme.Name
		if p := k.programs[name]; p != nil && !p.RunsInCaller() && !seen[name] {
			seen[name] = true
			settings = append(settings, &plan.Settings[i])
		}
	}
	return settings
}

// try sets up each scheme file once, so that it can refuse before any work.
func (k *catalog) try(ctx context.Context, plan *experiments.Plan) error {
	for _, setting := range k.firstUses(plan) {
		simulator, err := sim.New(*setting)
		if err != nil {
			return err
		}
		setup, err := simulator.Setup(ctx, 0)
		if err != nil {
			return err
		}
		if err := k.programs[setting.Scheme.Name].Try(ctx, &setting.Scheme, setup); err != nil {
			return err
		}
	}
	return nil
}

// markUnrepeatable gives a warning to each scheme file whose runs do not repeat.
func (k *catalog) markUnrepeatable(ctx context.Context, plan *experiments.Plan) error {
	warnings := map[string]string{}
	for _, setting := range k.firstUses(plan) {
		name := setting.Scheme.Name
		repeats, err := k.programs[name].Repeats(ctx, *setting)
		if err != nil {
			return fmt.Errorf("run 0: %w", err)
		}
		if !repeats {
			warnings[name] = fmt.Sprintf(unrepeatable, name)
		}
	}
	for i := range plan.Settings {
		scheme := &plan.Settings[i].Scheme
		if warning, marked := warnings[scheme.Name]; marked {
			scheme.Warning = warning
		}
	}
	return nil
}
