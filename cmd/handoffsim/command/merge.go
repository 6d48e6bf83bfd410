package command

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/paths"
	"handoffsim/sim"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:        "merge",
		Usage:       "give the results of stored runs, from one or many results directories",
		ArgsUsage:   "DIR...",
		Description: "handoffsim merge shard1 shard2 --out whole",
		Flags: append(resultFlags(),
			switchFlag(outputGroup, "partial", "use the runs that are there, even if some are missing"),
			textFlag(outputGroup, "job",
				"report the job with this `ID`, of several in a directory (default: the latest)")),
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return badInputf("merge needs one or more results directories")
			}
			to, err := readDestination(c)
			if err != nil {
				return err
			}
			id, _ := value(c, "job")
			dirs := c.Args().Slice()
			for i, dir := range dirs {
				dirs[i] = paths.Joinable(dir)
			}
			return merge(c, dirs, id, to)
		},
	}
}

func merge(c *cli.Context, dirs []string, id string, to destination) error {
	gathered, err := store.Gather(c.Context, dirs, id)
	if err != nil {
		return badInput(err)
	}
	job := gathered.Job
	job.Plan.Workers, err = workers(c)
	if err != nil {
		return err
	}
	// The stored metrics decide where a precision stops, so only the report may show others.
	shown := *job.Scenario
	if err := applyLook(c, &shown.Look); err != nil {
		return err
	}
	storedLook := job.Scenario.Look
	job.Scenario.Look = shown.Look
	if names, given := list(c, "metric"); given {
		if err := shown.SetMetrics(names); err != nil {
			return flagError(err)
		}
		shown.FitLabels()
		job.Scenario.Look.YLabels = storedLook.YLabels // a --y-label is for the metrics shown, not for the stored ones
	}
	if labels, given := list(c, "labels"); given {
		if err := job.Scenario.Relabel(job.Plan, labels); err != nil {
			return badInput(err)
		}
	}
	job.Plan.PerRun = to.keepsRuns()
	warn(gathered.Damage()...)

	job.Plan.Intercept = func(point, run int, _ func() (sim.Result, error)) (sim.Result, error) {
		return gathered.Fetch(point, run)
	}
	results, err := runPlan(c.Context, job.Plan)
	if err != nil {
		return err
	}
	missing := gathered.Missing()
	switch {
	case missing != "" && !c.Bool("partial"):
		return fmt.Errorf("%s; run those again, or use merge --partial", missing)
	case missing != "":
		warn("these results are partial; " + missing)
	}
	if len(gathered.Others) > 0 {
		fmt.Fprintf(os.Stderr, "This is the latest job in %s. --job gives an earlier one: %s\n",
			dirs[0], strings.Join(gathered.Others, "; "))
	}
	var stored *store.Store
	if to.out != "" {
		stored, err = keepMerged(gathered, dirs, to)
		if err != nil {
			return err
		}
	}
	return present(job, results, &shown, stored, to)
}

func keepMerged(gathered *store.Merge, dirs []string, to destination) (*store.Store, error) {
	if err := to.checkOwnScenario(); err != nil {
		return nil, err
	}
	stored, err := store.Open(to.out, gathered.Job)
	if err != nil {
		return nil, outError(err)
	}
	err = cmp.Or(stored.Adopt(gathered), copyValuesSetInPython(dirs, to.out))
	if err == nil && gathered.Missing() == "" {
		err = stored.Settle()
	}
	return stored, cmp.Or(err, stored.Close())
}
