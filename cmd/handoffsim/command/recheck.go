package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/experiments"
	"handoffsim/sim"
)

// recheck makes sure that the programs still give the runs that are stored, and says what is to be redone.
func (k *catalog) recheck(ctx context.Context, stored *store.Store, plan *experiments.Plan, out string) error {
	unrepeatable := map[string]bool{}
	for name, p := range k.programs {
		unrepeatable[name] = p.IsUnrepeatable()
	}
	replay := k.batchReplayer(ctx)
	simulate := func(s *sim.Setting, run int) (sim.Result, error) {
		if s.Scheme.Batch > 0 && hasStudiedPairs(s) {
			return replay(s, run)
		}
		return k.simulate(ctx, s, run)
	}
	findings, err := stored.Recheck(simulate, unrepeatable)
	for _, f := range findings {
		if !f.Repeats {
			for _, name := range f.Programs {
				k.programs[name].MarkUnrepeatable()
			}
			continue
		}
		fmt.Fprintf(os.Stderr, "Run %d of the %s now differs from the one stored in %s, so something that it depends on "+
			"has changed; its runs are redone.\n", f.Run, describePrograms(f.Programs...), out)
	}
	k.passOnWarnings(plan)
	return err
}

func (k *catalog) simulate(ctx context.Context, s *sim.Setting, run int) (sim.Result, error) {
	result, err := k.delegate(ctx, s, run, func(float64) {})
	if !errors.Is(err, experiments.ErrSkip) {
		return result, err
	}
	simulator, err := sim.New(*s)
	if err != nil {
		return result, err
	}
	return simulator.Run(ctx, run)
}

// describePrograms says what each is, as in "scheme mine.py".
func describePrograms(names ...string) string {
	described := make([]string, len(names))
	for i, name := range names {
		described[i] = name
		if !strings.HasPrefix(name, naming.RecorderPrefix) {
			described[i] = "scheme " + name
		}
	}
	return strings.Join(described, " on the ")
}
