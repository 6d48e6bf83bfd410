package command

import (
	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
)

func sweepCommand() *cli.Command {
	return &cli.Command{
		Name:        "sweep",
		Usage:       "simulate a grid of settings",
		ArgsUsage:   "[SCENARIO.toml...]",
		Description: "handoffsim sweep --vary pu-arrival=0.01:0.1:0.01 --vary pairs=2,6,10 --plot sweep.svg",
		Flags:       append(studyFlags(), varyFlag(), caseFlag()),
		Action:      studyAction(gridOfSettings),
	}
}

func varyFlag() cli.Flag {
	return textFlag(studyGroup, "vary",
		"give a parameter several values, as `NAME=VALUES`. The values are a list such as 2,6,10 or a range from:to:step"+
			moreDetail+"Repeat the flag for a grid. The name scheme.NAME varies an option of the scheme, and GROUP.KEY a key of a group.")
}

// gridOfSettings takes a scenario's schemes as one more axis, unless a flag decides the scheme.
func gridOfSettings(c *cli.Context, job *scenario.Job) error {
	if _, fixed := value(c, "scheme"); len(job.Schemes) > 0 && !fixed && !job.Varies("scheme") {
		job.Vary = append(job.Vary, experiments.Axis{Param: "scheme", Values: job.Schemes})
		job.Schemes = nil
	}
	dropSchemes(c, job)
	if len(job.Vary)+len(job.Cases) == 0 {
		return badInputf("sweep needs something to vary, such as --vary pairs=2,6,10, or a --case; for one setting, use run")
	}
	return nil
}
