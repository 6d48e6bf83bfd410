package command

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
)

// runHere runs a whole job on this machine.
func runHere(c *cli.Context, job store.PlannedJob, to destination) error {
	ctx := c.Context
	if to.out == "" {
		results, err := runPlan(ctx, job.Plan)
		if err != nil {
			return err
		}
		return present(job, results, job.Scenario, nil, to)
	}
	if err := to.checkOwnScenario(); err != nil {
		return err
	}
	stored, err := openStore(c, job, store.Shard{}, to.out)
	if err != nil {
		return err
	}
	results, err := runPlan(ctx, job.Plan)
	if err == nil {
		err = stored.Settle()
	}
	if err := cmp.Or(err, stored.Close()); err != nil {
		return err
	}
	if stored.Reused.Load()+stored.Completed.Load() > 0 {
		fmt.Fprintln(os.Stderr, summarise(stored, to.out))
	}
	forgetValuesSetInPython(to.out)
	return present(job, results, job.Scenario, stored, to)
}

// runShard runs one share of a job, and only stores it.
func runShard(c *cli.Context, job store.PlannedJob, shard store.Shard, out string) error {
	stored, err := openStore(c, job, shard, out)
	if err != nil {
		return err
	}
	_, err = runPlan(c.Context, job.Plan)
	if err := cmp.Or(err, stored.Close()); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Shard %s is done. %s\nWhen all shards are, merge gives the results.\n",
		shard, summarise(stored, out))
	return nil
}

// openStore makes the job's plan reuse and keep its runs in a directory.
func openStore(c *cli.Context, job store.PlannedJob, shard store.Shard, out string) (*store.Store, error) {
	stored, err := store.Open(out, job)
	if err != nil {
		return nil, outError(err)
	}
	warn(stored.Damage()...)
	for _, name := range stored.Changed {
		fmt.Fprintf(os.Stderr, "The %s has changed since it last ran in %s, or a file that it reads has, "+
			"or an earlier release ran it; those runs are not reused.\n",
			describePrograms(name), out)
	}
	if len(stored.Corrected) > 0 {
		fmt.Fprintf(os.Stderr, "This release corrects results of %s, so runs that an earlier one left in %s "+
			"are not reused.\n", strings.Join(stored.Corrected, ", "), out)
	}
	if err := catalogOf(c).recheck(c.Context, stored, job.Plan, out); err != nil {
		return nil, cmp.Or(err, stored.Close())
	}
	job.Plan.Intercept = stored.Intercept(shard)
	return stored, nil
}

// outError marks an error about the results directory as bad input. It returns nil for nil.
func outError(err error) error {
	if err == nil {
		return nil
	}
	return badInputf("--out: %w", err)
}

func summarise(stored *store.Store, out string) string {
	summary := fmt.Sprintf("Runs simulated: %d, reused from %s: %d", stored.Added.Load(), out, stored.Reused.Load())
	if completed := stored.Completed.Load(); completed > 0 {
		summary += fmt.Sprintf(". Runs of an earlier release that were simulated again, for newer metrics: %d",
			completed)
	}
	return summary
}

func runPlan(ctx context.Context, plan *experiments.Plan) (*experiments.Results, error) {
	progress := startProgress()
	defer progress.finish()
	plan.Progress = progress.reporter()
	return plan.Run(ctx)
}

// present writes the report and prints the results. The report comes first, so that it is there even if standard output is closed.
// stored is the directory of the report, or nil if there is none.
func present(job store.PlannedJob, results *experiments.Results, shown *scenario.Job, stored *store.Store, to destination) error {
	study := report.NewStudy(results, shown)
	study.HasTemporaryFiles = caller.hasTemporaryFiles
	study.PerRun = to.perRun
	if stored != nil {
		var replacement string
		err := store.WhileReporting(to.out, func() error {
			replacement = to.replacement(stored)
			scenario := job.Scenario.PortableTOML(job.Command, job.Stream, to.out)
			warnings, err := study.WriteDirectory(to.out, job.Command, scenario)
			warnOnce(warnings...)
			return err
		})
		if err != nil {
			return err
		}
		defer to.announceReport(replacement)
	}
	study.OnlyTables = to.plot == "" && to.format != "csv" && to.format != "json"
	isBatched := func(p experiments.Point) bool { return p.Setting.Scheme.Batch > 0 }
	if to.format == "csv" && slices.ContainsFunc(study.Results.Points, isBatched) { // every other format has this note
		defer fmt.Fprintln(os.Stderr, "note: a batched scheme must keep its runs independent of each other, or its intervals are too narrow")
	}
	defer warn(study.Warnings()...)
	return to.deliver(study.Output(), study.Picture, shown.Look.Width)
}
