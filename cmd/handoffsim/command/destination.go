package command

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/scenario"
)

// A destination is where and how a command's results go.
type destination struct {
	format           string
	plot, plotFormat string
	out              string
}

func formatFlag() cli.Flag {
	return textFlag(outputGroup, "format", "print as `FORMAT`: "+strings.Join(report.Formats, ", ")+" (default: table)")
}

func plotFlag() cli.Flag {
	return textFlag(outputGroup, "plot", "draw a picture into `FILE`, which ends in .svg, .png or .pdf")
}

// readDestination checks the output flags, so that no work is done for results that cannot be written.
func readDestination(c *cli.Context) (d destination, err error) {
	d.format = "table"
	if format, given := value(c, "format"); given {
		if d.format = strings.ToLower(format); !slices.Contains(report.Formats, d.format) {
			return d, badInputf("--format: %q is not allowed; use %s", format, strings.Join(report.Formats, ", "))
		}
	}
	var given bool
	if d.out, given = value(c, "out"); given && d.out == "" {
		return d, badInputf("--out needs the name of a directory")
	}
	if d.plot, given = value(c, "plot"); !given {
		return d, nil
	}
	if d.plotFormat, err = plots.FormatOf(d.plot); err == nil {
		err = atomicfile.Check(d.plot)
	}
	insideOut := d.out != "" && filepath.Dir(d.plot) == filepath.Clean(d.out)
	if err != nil && (!insideOut || !errors.Is(err, os.ErrNotExist)) {
		return d, badInputf("--plot: %w", err)
	}
	return d, nil
}

// checkOwnScenario refuses to write a report over a scenario that the user wrote.
func (d destination) checkOwnScenario() error {
	path := filepath.Join(d.out, report.ScenarioName)
	if text, err := os.ReadFile(path); err == nil && !bytes.HasPrefix(text, []byte(scenario.Mark)) {
		return badInputf("--out: the report would replace %s, which handoffsim did not write; rename that file, or choose another directory", path)
	}
	return nil
}

// deliver prints the output, and draws the picture if one was asked for.
func (d destination) deliver(output report.Output, picture func() plots.Picture) error {
	if err := output.Write(os.Stdout, d.format); err != nil {
		return fmt.Errorf("cannot print the results: %w", err)
	}
	if d.plot == "" {
		return nil
	}
	content, err := picture().Render(d.plotFormat)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(d.plot, content)
}

func (d destination) announceReport() {
	fmt.Fprintln(os.Stderr, "Wrote", filepath.Join(d.out, "index.html"))
}
