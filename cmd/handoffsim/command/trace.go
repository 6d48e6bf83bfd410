package command

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/scenario"
	"handoffsim/radio/trace"
)

func traceCommand() *cli.Command {
	return &cli.Command{
		Name:            "trace",
		Usage:           "look at a spectrum recording: trace inspect FILE",
		HideHelpCommand: true,
		Subcommands: []*cli.Command{{
			Name:        "inspect",
			Usage:       "show what a recording holds, and how it was read",
			ArgsUsage:   "FILE",
			Description: "handoffsim trace inspect capture.csv --channel-width 200k --plot occupancy.png",
			Flags: append(paramFlags("trace-busy", "threshold", "channel-width", "freq-range", "trace-layout"),
				formatFlag(), plotFlag()),
			Action: inspectTrace,
		}},
	}
}

func inspectTrace(c *cli.Context) error {
	if c.NArg() != 1 {
		return badInputf("trace inspect needs one file, but was given %d", c.NArg())
	}
	job := scenario.New()
	to, err := readDestination(c)
	if err := cmp.Or(err, applyFlags(c, job)); err != nil {
		return err
	}
	recording, err := trace.ReadFile(c.Context, c.Args().First(), job.Setting.Trace.Options)
	if err != nil {
		return badInput(err)
	}
	defer warn(recording.Warnings...)
	return to.deliver(report.Recording(recording), func() plots.Picture { return plots.Occupancy(recording) })
}
