package command

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/sim"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:        "merge",
		Usage:       "give the results of stored runs, from one or many results directories",
		ArgsUsage:   "DIR...",
		Description: "handoffsim merge shard1 shard2 --out whole",
		Flags:       append(resultFlags(), switchFlag(outputGroup, "partial", "use the runs that are there, even if some are missing")),
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return badInputf("merge needs one or more results directories")
			}
			to, err := readDestination(c)
			if err != nil {
				return err
			}
			return merge(c, c.Args().Slice(), to)
		},
	}
}

func merge(c *cli.Context, dirs []string, to destination) error {
	gathered, err := store.Gather(c.Context, dirs)
	if err != nil {
		return badInput(err)
	}
	job := gathered.Job
	if job.Plan.Workers, err = workers(c); err != nil {
		return err
	}
	// The stored metrics decide where a precision stops, so only the report may show others.
	shown := *job.Scenario
	if names := values(c, "metric"); len(names) > 0 {
		if err := shown.SetMetrics(strings.Join(names, ",")); err != nil {
			return flagError(err)
		}
	}
	warn(gathered.Damage...)

	job.Plan.Intercept = func(point, run int, _ func() (sim.Result, error)) (sim.Result, error) {
		return gathered.Fetch(point, run)
	}
	results, err := runPlan(c.Context, job.Plan)
	if err != nil {
		return err
	}
	if missing := gathered.Missing(); missing != "" && !c.Bool("partial") {
		return fmt.Errorf("%s; run those again, or use merge --partial", missing)
	} else if missing != "" {
		warn("these results are partial; " + missing)
	}
	if to.out != "" {
		stored, err := openStore(job, to)
		if err != nil {
			return err
		}
		if err := cmp.Or(stored.Adopt(gathered), stored.Close()); err != nil {
			return err
		}
	}
	return present(job, results, shown.Metrics, to)
}
