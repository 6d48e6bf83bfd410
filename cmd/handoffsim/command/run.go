package command

import (
	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/scenario"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:        "run",
		Usage:       "simulate one setting, beside the analytic model",
		ArgsUsage:   "[SCENARIO.toml...]",
		Description: "handoffsim run --pairs 10 --pu-arrival 0.1",
		Flags:       studyFlags(),
		Action:      studyAction(oneSetting),
	}
}

// oneSetting refuses a scenario of several settings, unless flags have pinned it down.
func oneSetting(c *cli.Context, job *scenario.Job) error {
	if _, given := value(c, "scheme"); given {
		dropSchemes(c, job)
	}
	switch {
	case len(job.Cases) > 0:
		return badInputf("%s takes one setting, but the scenario has cases: use sweep or compare", c.Command.Name)
	case len(job.Schemes) > 0:
		return badInputf("%s takes one setting, but the scenario lists schemes: "+
			"use compare, or choose one with --scheme", c.Command.Name)
	case len(job.Vary) > 0:
		return badInputf("%s takes one setting, but the scenario varies %s: use sweep, or fix it with --%[2]s",
			c.Command.Name, job.Vary[0].Param)
	}
	return nil
}

// dropSchemes forgets a scenario's schemes and their labels, since a flag decides the scheme.
func dropSchemes(c *cli.Context, job *scenario.Job) {
	if len(job.Schemes) > 0 && !c.IsSet("labels") {
		job.Labels = nil
	}
	job.Schemes = nil
}
