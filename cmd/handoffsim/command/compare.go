package command

import (
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/internal/scenario"
)

func compareCommand() *cli.Command {
	flags := studyFlags()
	for _, flag := range flags {
		if flag.Names()[0] == "scheme" { // compare has this flag only in order to point to --schemes
			flag.(*cli.GenericFlag).Hidden = true
		}
	}
	return &cli.Command{
		Name:        "compare",
		Usage:       "compare schemes on identical PU activity",
		ArgsUsage:   "[SCENARIO.toml...]",
		Description: "handoffsim compare --pairs 10 --pu-arrival 0.1 --schemes random,sequence",
		Flags: append(flags,
			textFlag(studyGroup, "schemes", "the `LIST` of schemes to compare: names from handoffsim schemes, "+
				"or files such as mine.py (default: "+strings.Join(report.PaperSchemes(), ",")+")"),
			varyFlag(), caseFlag()),
		Action: studyAction(severalSchemes),
	}
}

func severalSchemes(c *cli.Context, job *scenario.Job) error {
	switch _, given := value(c, "scheme"); {
	case given:
		return badInputf("--scheme: compare takes a list; use --schemes, such as --schemes random,sequence")
	case len(job.Schemes) == 1:
		return badInputf("schemes: compare needs two or more, but was given only %s; for one, use run",
			scenario.SchemeName(job.Schemes[0]))
	case len(job.Schemes) == 0:
		job.Schemes = report.PaperSchemes()
	}
	return nil
}
