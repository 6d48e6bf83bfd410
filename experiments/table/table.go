// Package table lays out the results of a study for people to read, as the
// handoffsim command prints them. For numbers at full precision, read the
// results themselves.
package table

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"handoffsim/experiments"
)

// A Table is rows of text under a header, with lines of text above and below.
type Table struct {
	Caption []string
	// Titled says that the last line of the Caption is a title, which names what the table shows. See [Table.SplitCaption].
	Titled  bool
	Columns []Column
	Rows    [][]string
	Notes   []string
	// Warnings are reasons to distrust the numbers. Every way of writing the table shows them.
	Warnings []string

	best  map[[2]int]bool // by row and column
	cells [][]cell        // the Rows as they were laid out
	// keys is the number of columns at the left that hold the values of varied parameters.
	keys int
	// schemes is the range of the columns that are headed by the names of schemes, if there are any.
	schemes struct{ from, to int }
	// quantity says in words what all numbers of the table measure, if no heading does.
	quantity string
	// stacksMetrics is set if the column after the keys names a metric, which has a row for each scheme.
	stacksMetrics bool
	// overTime is set if each row is a segment of the measured slots.
	overTime bool
	// blockStarts has the first row of each block. See startBlock.
	blockStarts []int
	// isRounded is set once the numbers have their final decimals.
	isRounded bool
}

func (t *Table) addRow(cells []cell) {
	texts := make([]string, len(cells))
	for i := range cells {
		texts[i] = cells[i].text
	}
	t.Rows = append(t.Rows, texts)
	t.cells = append(t.cells, cells)
}

// SplitCaption returns the lines of the Caption that state the setting, and the title without its colon, if there is one.
func (t *Table) SplitCaption() (setting []string, title string) {
	last := len(t.Caption) - 1
	if !t.Titled || last < 0 {
		return t.Caption, ""
	}
	return t.Caption[:last:last], strings.TrimSuffix(t.Caption[last], ":")
}

// setTitle gives the table a title, in place of any that it has.
func (t *Table) setTitle(title string) {
	setting, _ := t.SplitCaption()
	t.Caption = slices.Concat(setting, []string{title + ":"})
	t.Titled = true
}

// IsBest reports whether a cell has the best value among the schemes, or one that the runs cannot tell from it.
func (t *Table) IsBest(row, column int) bool { return t.best[[2]int{row, column}] }

// ForPrint returns the table as a medium with bold type shows it: without the column that names the best
// schemes, if their values can be marked instead.
func (t *Table) ForPrint() *Table {
	isBlank := func(row []string) bool { return slices.Contains(row, "") }
	if t.best == nil || len(t.Columns) != t.schemes.to+1 || slices.ContainsFunc(t.Rows, isBlank) {
		return t
	}
	last := len(t.Columns) - 1
	short := *t
	short.Columns = t.Columns[:last]
	short.Rows = nil
	for _, row := range t.Rows {
		short.Rows = append(short.Rows, row[:last])
	}
	return &short
}

// A Column is a heading, and whether the cells under it are numbers.
type Column struct {
	Title   string
	Numeric bool
}

// New lays out results: one setting, a sweep, or a comparison with its schemes in
// the order given. Without metrics it shows all for one setting, and a few for a
// grid. [Ranked] puts the best scheme first.
func New(results *experiments.Results, metrics ...experiments.Metric) *Table {
	asked := metrics
	if len(metrics) == 0 {
		metrics = slices.Concat(defaultMetrics(results), results.OwnMetrics())
	}
	t := &Table{Caption: describe(results), Warnings: WarningsOn(results, asked...)}
	switch {
	case len(results.Schemes) > 0:
		t.fillComparison(results, metrics, inGivenOrder(results))
		t.Notes = append(t.Notes, pointNotes(results, nil)...)
		return t
	case len(results.Varied) > 0:
		metrics = withRankingMetric(results, metrics)
		t.Notes = Winners(results, asked...)
		t.fillSweep(results, metrics)
	case len(results.Groups()) > 0:
		t.fillGroups(&results.Points[0], metrics)
	default:
		t.fillPoint(&results.Points[0], metrics)
	}
	t.Notes = append(t.Notes, pointNotes(results, metrics)...)
	return t
}

func defaultMetrics(results *experiments.Results) []experiments.Metric {
	switch goodputs := groupGoodputs(results); {
	case goodputs != nil:
		return goodputs
	case len(results.Varied) == 0:
		return slices.DeleteFunc(experiments.Metrics(), func(m experiments.Metric) bool { return isOff(m, results) })
	case len(results.Schemes) > 0:
		return []experiments.Metric{experiments.Throughput, experiments.Goodput}
	case !isOff(experiments.CallBlocking, results):
		return headlineMetrics(&results.Points[0].Setting)
	}
	return usualMetrics
}

// isOff reports whether a metric measures a rule, such as max-wait, that is off at every point.
func isOff(m experiments.Metric, results *experiments.Results) bool {
	return !slices.ContainsFunc(results.Points, func(p experiments.Point) bool {
		switch m {
		case experiments.Dropped:
			return p.Setting.Buffer > 1
		case experiments.CallBlocking, experiments.ForcedTermination:
			return p.Setting.MaxWait > 0
		case experiments.EarlyHandoffs:
			return p.Estimate(m).Mean > 0
		case experiments.Switching, experiments.Waiting:
			return p.Setting.SwitchSlots > 0
		}
		return true
	})
}

var usualMetrics = []experiments.Metric{
	experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.HandoffDelay,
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
	footer := t.Footer()
	if len(footer) > 0 {
		fmt.Fprintln(&text)
	}
	for _, line := range footer {
		fmt.Fprintln(&text, line)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (t *Table) printGrid(w io.Writer) error {
	return t.render(w, tablewriter.WithRendition(tw.Rendition{
		Borders:  tw.BorderNone,
		Symbols:  tw.NewSymbols(tw.StyleASCII),
		Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
	}))
}

// Footer returns the lines below the table: its notes, and then its warnings.
func (t *Table) Footer() []string {
	lines := slices.Clone(t.Notes)
	for _, warning := range t.Warnings {
		lines = append(lines, "Warning: "+warning+".")
	}
	return lines
}

// Titles returns the heading of each column.
func (t *Table) Titles() []string {
	titles := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		titles[i] = column.Title
	}
	return titles
}

// render writes the header and the rows in some style.
func (t *Table) render(w io.Writer, style tablewriter.Option) error {
	alignment := make(tw.Alignment, len(t.Columns))
	for i, column := range t.Columns {
		alignment[i] = tw.AlignLeft
		if column.Numeric {
			alignment[i] = tw.AlignRight
		}
	}
	grid := tablewriter.NewTable(w, style,
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithAlignment(alignment),
		tablewriter.WithEastAsian(tw.Off), // or the bytes would depend on the locale
	)
	grid.Header(t.Titles())
	for _, row := range t.Rows {
		if err := grid.Append(row); err != nil {
			return err
		}
	}
	return grid.Render()
}
