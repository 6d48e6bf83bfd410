package command

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/scenario"
	"handoffsim/cmd/handoffsim/internal/spelling"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/experiments/paper"
)

const figuresDirectory = "paper-figures"

func reproduceCommand() *cli.Command {
	return &cli.Command{
		Name:        "reproduce",
		Usage:       "simulate the paper's five figures, and judge its claims",
		ArgsUsage:   "[FIGURE...]",
		Description: "The figures are one-pair, schemes, sensing-delay, collision and handoff-delay; by default all.",
		Flags: append(paramFlags("pu-length", "slots", "warmup", "runs", "seed"), formatFlag(), plotFlag(), workersFlag(),
			textFlag(outputGroup, "out", "write the figures and their report to `DIR` (default: "+figuresDirectory+")")),
		Action: reproduce,
	}
}

func reproduce(c *cli.Context) error {
	figures, err := chooseFigures(c.Args().Slice())
	if err != nil {
		return err
	}
	job := scenario.New()
	to, destinationErr := readDestination(c)
	workers, workersErr := workers(c)
	if err := cmp.Or(applyFlags(c, job), destinationErr, workersErr); err != nil {
		return err
	}
	if to.out = cmp.Or(to.out, figuresDirectory); store.Holds(to.out) {
		return badInputf("--out: %s holds the results of another command; choose another directory", to.out)
	}
	if err := cmp.Or(os.MkdirAll(to.out, 0o777), atomicfile.Check(filepath.Join(to.out, "index.html"))); err != nil {
		return badInputf("--out: %w", err)
	}

	progress := startProgress()
	reproductions, err := paper.Reproduce(c.Context, figures, paper.Options{Setting: job.Setting, Workers: workers, Progress: progress.reporter()})
	progress.finish()
	if err != nil {
		return err
	}
	if err := report.WriteReproduction(to.out, reproductions); err != nil {
		return err
	}
	defer to.announceReport()
	return to.deliver(report.Reproduction(reproductions), func() plots.Picture {
		var panels []plots.Picture
		for _, r := range reproductions {
			for _, verdict := range r.Verdicts {
				panels = append(panels, plots.Figure(r, verdict.Occupancy))
			}
		}
		return plots.Stack(panels)
	})
}

func chooseFigures(wanted []string) ([]paper.Figure, error) {
	figures := paper.Figures()
	var names []string
	for _, figure := range figures {
		names = append(names, figure.Name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return nil, badInput(spelling.Unknown("figure", name, names))
		}
	}
	return slices.DeleteFunc(figures, func(f paper.Figure) bool { return len(wanted) > 0 && !slices.Contains(wanted, f.Name) }), nil
}
