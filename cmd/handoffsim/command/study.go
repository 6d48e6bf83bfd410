package command

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/memory"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/sim"
	"handoffsim/stats/random"
)

// This file has what run, sweep and compare have in common.

func resultFlags() []cli.Flag {
	return append(outputFlags(),
		workersFlag(),
		textFlag(outputGroup, "metric",
			"show the metric `NAME`, or budget for where the slots go, or all; repeat it for more. compare ranks by the first"),
		textFlag(outputGroup, "labels", "name the schemes in tables and plots by this `LIST`, in their order"),
		textFlag(outputGroup, "digits", "round the means in tables to `N` significant digits; CSV and JSON keep all"),
		switchFlag(outputGroup, "log-y", "give plots a logarithmic y axis"),
		switchFlag(outputGroup, "per-run", "add each run's own values to CSV and JSON"),
		textFlag(outputGroup, "out", "keep the runs and a report in `DIR`; runs that are already there are reused"),
	)
}

func studyFlags() []cli.Flag {
	return slices.Concat(paramFlags(), programFlags(), resultFlags(), slurmFlags(), []cli.Flag{
		textFlag(campaignGroup, "precision", "add runs until the 95% half-width of each --metric, or of throughput, "+
			"is within this `SHARE` of its mean, such as 0.5%"),
		textFlag(campaignGroup, "max-runs",
			fmt.Sprintf("give up on the precision after `N` runs (default: %d)", experiments.DefaultMaxRuns)),
		textFlag(campaignGroup, "shard", "do only share `i/n` of the work, from 1, and store it in --out for merge"),
	})
}

// A shape checks that a job suits its command, and may complete it.
type shape func(*cli.Context, *scenario.Job) error

// planJob turns a command's scenario and flags into a plan whose every point is valid.
func planJob(c *cli.Context, shape shape) (job store.PlannedJob, err error) {
	job = store.PlannedJob{Command: c.Command.Name, Stream: random.Version, Revision: store.Revision()}
	job.Scenario, err = loadJob(c)
	if err != nil {
		return job, err
	}
	if err := shape(c, job.Scenario); err != nil {
		return job, err
	}
	job.Plan, err = plan(c, job.Scenario)
	if err != nil {
		return job, badInput(err)
	}
	job.Watches = catalogOf(c).watches()
	if err := catalogOf(c).checkRepeats(c.Context, job.Plan); err != nil {
		return job, err
	}
	warn(job.Scenario.Warnings...)
	catalogOf(c).warnOfValuesLeftBehind(c.Args().Slice())
	for _, name := range job.Scenario.Overridden() {
		warn(name + " has no effect: every band sets its own")
	}
	warnIfGroupsOverride(c, job.Plan)
	if stream := job.Scenario.Stream; stream != 0 && stream != random.Version {
		warn(fmt.Sprintf("the scenario was run with random-stream version %d and this release has %d: "+
			"expect the same results within their intervals, not the same digits", stream, random.Version))
	}
	return job, nil
}

// warnIfGroupsOverride warns of each flag whose value no pair has at any point, because every group has its own.
func warnIfGroupsOverride(c *cli.Context, plan *experiments.Plan) {
	for _, p := range sim.Params() {
		isUsed := func(s sim.Setting) bool { return !p.SetByEveryGroup(&s) }
		if len(values(c, p.Name)) > 0 && !slices.ContainsFunc(plan.Settings, isUsed) {
			warn("--" + p.Name + " has no effect: every group sets its own")
		}
	}
}

func plan(c *cli.Context, job *scenario.Job) (*experiments.Plan, error) {
	catalog := catalogOf(c)
	if err := catalog.admit(c, job); err != nil {
		return nil, err
	}
	workers, err := workers(c)
	if err != nil {
		return nil, err
	}
	study, err := job.Study(catalog.finder(c.Context))
	if err != nil {
		return nil, err
	}
	study.Workers = workers
	if caller.debugs {
		study.Workers = 1
	}
	if err := catalog.setTraceReaders(&study, job); err != nil {
		return nil, err
	}
	study.Delegate = catalog.delegate
	study.PlayBatch = catalog.playBatch
	plan, err := study.Plan(c.Context)
	if err != nil {
		return nil, err
	}
	if err := memory.CheckBatches(plan); err != nil {
		return nil, err
	}
	return plan, catalog.try(c.Context, plan)
}

func studyAction(shape shape) cli.ActionFunc {
	return func(c *cli.Context) error {
		to, err := readDestination(c)
		if err != nil {
			return err
		}
		split, err := readSplit(c, to)
		if err != nil {
			return err
		}
		job, err := planJob(c, shape)
		if err != nil {
			return err
		}
		job.Plan.PerRun = to.keepsRuns()
		if err := memory.CheckStudy(job.Plan); err != nil {
			return badInput(err)
		}
		job.Shards = cmp.Or(split.shard.Count, split.arraySize)
		job.Submitted, _ = value(c, "job")
		if job.Shards > 0 {
			warnOfPlan(job.Plan)
		}
		if split.arraySize > 0 {
			return submit(c, job, split.throttle, to)
		}
		if split.shard.Count > 0 {
			return runShard(c, job, split.shard, to.out)
		}
		return runHere(c, job, to)
	}
}

// warnOfPlan prints the warnings that are known before any run. It is for the commands that have no results to carry them.
func warnOfPlan(plan *experiments.Plan) {
	for _, recording := range store.Recordings(plan) {
		warn(recording.Warnings...)
	}
	for i := range plan.Settings {
		for _, warning := range []string{plan.Settings[i].Scheme.Warning, plan.Settings[i].Trace.Warning} {
			if warning != "" {
				warnOnce(warning)
			}
		}
	}
}
