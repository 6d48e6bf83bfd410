package command

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/radio/trace"
	"handoffsim/sim"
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
			Flags:       append(paramFlags(inspectParams()...), outputFlags()...),
			Action:      inspectTrace,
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
	recording, err := readOrRecord(c, job, c.Args().First())
	if err != nil {
		return badInput(err)
	}
	defer warn(recording.Warnings...)
	picture := func() plots.Picture { return report.Styled(plots.Occupancy(recording), job.Look, 0) }
	return to.deliver(report.Recording(recording), picture, job.Look.Width)
}

// inspectParams returns the parameters that say how a file is read, and what a record function is asked for.
func inspectParams() []string {
	names := []string{"slots", "seed"}
	for _, p := range sim.Params() {
		if p.Group == sim.Reading {
			names = append(names, p.Name)
		}
	}
	return names
}

// readOrRecord reads a file, or has a program make the recording of run 0.
func readOrRecord(c *cli.Context, job *scenario.Job, file string) (*trace.Recording, error) {
	catalog := catalogOf(c)
	if err := catalog.admit(c, job); err != nil {
		return nil, err
	}
	recorder, err := catalog.recorder(c.Context, file)
	switch {
	case err != nil:
		return nil, err
	case recorder == nil:
		return trace.ReadFile(c.Context, file, job.Setting.Trace.Options)
	}
	job.Setting.Warmup = 0
	return recorder.Sample(c.Context, &job.Setting, job.Setting.Trace.Options)
}
