// Package table lays out the results of a study for people to read, exactly as
// the handoffsim command prints them. For numbers at full precision, read the
// results themselves.
package table

import (
	"fmt"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"handoffsim/experiments"
)

// A Table is rows of text under a header, with lines of text above and below.
type Table struct {
	Caption []string
	Columns []Column
	Rows    [][]string
	Notes   []string
}

// A Column is a heading, and whether the cells under it are numbers.
type Column struct {
	Title   string
	Numeric bool
}

// New lays out results: one setting, a sweep or a comparison. Without metrics it
// shows all for one setting, and a few for a grid.
func New(results *experiments.Results, metrics ...experiments.Metric) *Table {
	if len(metrics) == 0 {
		metrics = defaultMetrics(results)
	}
	t := &Table{Caption: describe(results), Notes: notes(results)}
	switch {
	case len(results.Schemes) > 0:
		t.fillComparison(results, metrics)
	case len(results.Varied) > 0:
		t.fillSweep(results, metrics)
	default:
		t.fillPoint(&results.Points[0], metrics)
	}
	return t
}

func defaultMetrics(results *experiments.Results) []experiments.Metric {
	switch {
	case len(results.Varied) == 0:
		return experiments.Metrics()
	case len(results.Schemes) > 0:
		return []experiments.Metric{experiments.Throughput, experiments.Goodput}
	}
	return []experiments.Metric{experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.HandoffDelay}
}

// Print writes the table as plain text.
func (t *Table) Print(w io.Writer) error {
	var text strings.Builder
	for _, line := range t.Caption {
		fmt.Fprintln(&text, line)
	}
	if len(t.Caption) > 0 {
		fmt.Fprintln(&text)
	}
	var grid strings.Builder
	if err := t.printGrid(&grid); err != nil {
		return err
	}
	for line := range strings.Lines(grid.String()) {
		fmt.Fprintln(&text, strings.TrimRight(line, " \n"))
	}
	if len(t.Notes) > 0 {
		fmt.Fprintln(&text)
	}
	for _, line := range t.Notes {
		fmt.Fprintln(&text, line)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (t *Table) printGrid(w io.Writer) error {
	titles, alignment := make([]string, len(t.Columns)), make(tw.Alignment, len(t.Columns))
	for i, column := range t.Columns {
		if titles[i], alignment[i] = column.Title, tw.AlignLeft; column.Numeric {
			alignment[i] = tw.AlignRight
		}
	}
	grid := tablewriter.NewTable(w,
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithAlignment(alignment),
		tablewriter.WithEastAsian(tw.Off), // or the bytes would depend on the locale
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		}),
	)
	grid.Header(titles)
	for _, row := range t.Rows {
		if err := grid.Append(row); err != nil {
			return err
		}
	}
	return grid.Render()
}
