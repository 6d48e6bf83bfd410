package command

import (
	"os"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/program"
	"handoffsim/cmd/handoffsim/internal/scenario"
)

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:        "serve",
		Usage:       "let another program pick for one pair, over standard input and output",
		Description: "The Gymnasium environment starts this command. docs/protocol.md describes its lines.",
		Flags:       paramFlags(),
		Action: func(c *cli.Context) error {
			job, err := planJob(c, oneAgent)
			if err != nil {
				return err
			}
			warnOfPlan(job.Plan)
			return program.Serve(c.Context, job.Plan.Settings[0], os.Stdin, os.Stdout)
		},
	}
}

func oneAgent(c *cli.Context, job *scenario.Job) error {
	switch {
	case c.NArg() > 0:
		return badInputf("serve takes only flags, but was given %q", c.Args().First())
	case job.Setting.Pairs > 1:
		return badInputf("pairs: an agent is one pair; for several, write a Python scheme file, " +
			"which picks for all of them, and give it to run or compare")
	case c.IsSet("scheme"):
		return badInputf("scheme: the agent is the scheme, so leave this out")
	case c.IsSet("warmup") && job.Setting.Warmup != 0:
		return badInputf("warmup: an episode is a whole run, so it has no warm-up; leave this out")
	}
	return job.Set("warmup", "0")
}
