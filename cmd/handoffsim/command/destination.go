package command

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/cmd/internal/spelling"
)

// A destination is where and how a command's results go.
type destination struct {
	format           string
	plot, plotFormat string
	out              string
	perRun           bool
}

func formatFlag() cli.Flag {
	return textFlag(outputGroup, "format", "print as `FORMAT`: "+strings.Join(report.Formats, ", ")+" (default: table)")
}

// outputFlags are those of every command that prints and draws.
func outputFlags() []cli.Flag {
	return []cli.Flag{
		formatFlag(),
		textFlag(outputGroup, "plot", "draw a picture into `FILE`, which ends in .svg, .png or .pdf"),
		textFlag(outputGroup, "plot-width",
			"make pictures and LaTeX tables so many `INCHES` wide, such as 3.48 for a paper's column"),
		textFlag(outputGroup, "x-label", "label the x axis with this `TEXT`"),
		textFlag(outputGroup, "y-label", "label the y axis with this `TEXT`; repeat it for each --metric"),
	}
}

// readDestination checks the output flags, so that no work is done for results that cannot be written.
func readDestination(c *cli.Context) (destination, error) {
	d := destination{format: "table", perRun: c.Bool("per-run")}
	if format, given := value(c, "format"); given {
		d.format = strings.ToLower(format)
		if !slices.Contains(report.Formats, d.format) {
			return d, badInputf("--format: %q is not allowed; use %s", format, strings.Join(report.Formats, ", "))
		}
		switch {
		case caller.isThere:
			warn("format has no effect in Python: a result has its table, json and text in any case")
		case c.IsSet("shard") || c.IsSet("slurm") && !c.Bool("wait"):
			warn("--format has no effect, since this command prints no results; give it to merge")
		}
	}
	if out, given := value(c, "out"); given {
		if out == "" {
			return d, badInputf("--out needs the name of a directory")
		}
		d.out = paths.Joinable(out)
	}
	if plot, given := value(c, "plot"); given {
		if err := d.setPlot(paths.Joinable(plot)); err != nil {
			return d, badInputf("--plot: %w", err)
		}
	}
	return d, nil
}

func (d *destination) setPlot(path string) (err error) {
	d.plot = path
	d.plotFormat, err = plots.FormatOf(path)
	if err != nil {
		return err
	}
	err = atomicfile.Check(path)
	insideOut := d.out != "" && filepath.Dir(path) == filepath.Clean(d.out)
	if insideOut && errors.Is(err, os.ErrNotExist) {
		return nil // --out will make the plot's directory
	}
	return err
}

// checkOwnScenario refuses to write a report over a scenario that the user wrote.
func (d destination) checkOwnScenario() error {
	path := filepath.Join(d.out, report.ScenarioName)
	if text, err := os.ReadFile(path); err == nil && !bytes.HasPrefix(text, []byte(scenario.Mark)) {
		return badInputf("--out: the report would replace %s, which handoffsim did not write; "+
			"rename that file, or choose another directory", path)
	}
	return nil
}

// deliver prints the output, and draws the picture if one was asked for.
// paperWidth is the inches that a LaTeX table must fit, or 0.
func (d destination) deliver(output report.Output, picture func() plots.Picture, paperWidth float64) error {
	if err := d.print(output, picture, paperWidth); err != nil {
		return fmt.Errorf("cannot print the results: %w", err)
	}
	if d.plot == "" {
		return nil
	}
	content, warnings, err := picture().Render(d.plotFormat)
	if err != nil {
		return err
	}
	warnOnce(warnings...)
	atomicfile.Tidy(filepath.Dir(d.plot))
	return atomicfile.WriteBytes(d.plot, content)
}

func (d destination) print(output report.Output, picture func() plots.Picture, paperWidth float64) error {
	if caller.isThere {
		bundle, err := output.Bundle(picture())
		if err != nil {
			return err
		}
		return tellCaller(event{Type: "result", Result: &bundle})
	}
	screen := report.Screen{PaperWidth: paperWidth, ShowsWarnings: streamsAreOne()}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		width, _, _ := term.GetSize(int(os.Stdout.Fd())) // 0 if it has none
		screen.Width = cmp.Or(max(width, 0), 80)
	}
	if d.format == "latex" {
		warn(output.LaTeXWarnings(paperWidth)...)
	}
	return output.Write(os.Stdout, d.format, screen)
}

// keepsRuns reports whether the results must have each run's values.
func (d destination) keepsRuns() bool { return d.perRun || caller.isThere }

// replacement returns the line that says whose report a job's own will replace, and how to get that report back.
// It is empty if the directory has no report of another job.
func (d destination) replacement(stored *store.Store) string {
	scenario, err := os.ReadFile(filepath.Join(d.out, report.ScenarioName))
	if err != nil {
		return ""
	}
	id, command := stored.OtherReporter(string(scenario))
	if id == "" {
		return ""
	}
	return fmt.Sprintf("This replaced the report of job %s (%s). To bring it back: %s", id, command,
		spelling.ForShell("handoffsim", "merge", d.out, "--job", id, "--out", d.out))
}

// announceReport says where the report is, and then prints those of the lines that are not empty.
func (d destination) announceReport(lines ...string) {
	fmt.Fprintln(os.Stderr, "Wrote", filepath.Join(d.out, "index.html"))
	for _, line := range lines {
		if line != "" {
			fmt.Fprintln(os.Stderr, line)
		}
	}
}

// streamsAreOne reports whether standard output and standard error go to the same place.
func streamsAreOne() bool {
	out, outErr := os.Stdout.Stat()
	errs, errsErr := os.Stderr.Stat()
	return outErr == nil && errsErr == nil && os.SameFile(out, errs)
}
