// Package report writes what the commands find: as a table, CSV, JSON, Markdown
// or LaTeX, and as a directory with a page that works offline. Text that comes
// from a user stays text in all of them.
package report

import (
	"bufio"
	"cmp"
	"io"

	"handoffsim/experiments/table"
	"handoffsim/sim"
)

// Version is the release of handoffsim.
const Version = "1.5.0"

// Formats are the values of --format.
var Formats = []string{"table", "csv", "json", "markdown", "latex"}

// An Output is one result, ready to be written in any format.
type Output struct {
	setting sim.Setting // its parameters are the CSV's; the zero value has those of every setting
	tables  func() []*table.Table
	paper   func() []*table.Table // replaces the tables in LaTeX and Markdown, if set
	text    func(Screen) string   // replaces the tables on a terminal, if set
	csv     func(*csvWriter)
	json    func(*bufio.Writer)
	runs    func(*csvWriter) // a row for each run, if there are any
}

// Write writes the output in one of the [Formats].
func (o Output) Write(w io.Writer, format string, screen Screen) (err error) {
	out := bufio.NewWriterSize(w, 1<<16) // it keeps the first error, which Flush returns
	switch {
	case format == "csv":
		rows := newCSVWriter(out)
		o.csv(rows)
		rows.Flush()
	case format == "json":
		o.json(out)
	case format == "table" && o.text != nil:
		out.WriteString(o.text(screen))
	case format == "table":
		tables := o.tables()
		screen.fit(tables)
		for i, t := range tables {
			if screen.ShowsWarnings || i < len(tables)-1 { // once is enough on a screen
				t.Warnings = nil
			}
		}
		err = writeTables(out, tables, "\n", (*table.Table).Print)
	case format == "markdown":
		err = writeTables(out, o.paperTables(), "\n", (*table.Table).Markdown)
	default:
		write := func(t *table.Table, w io.Writer) error { return writeLaTeX(t, w, screen.PaperWidth) }
		err = writeTables(out, o.paperTables(), "\n\\medskip\n", write)
	}
	return cmp.Or(err, out.Flush())
}

// paperTables returns the tables as LaTeX and Markdown show them.
func (o Output) paperTables() (tables []*table.Table) {
	if o.paper != nil {
		return o.paper()
	}
	for _, t := range o.tables() {
		tables = append(tables, t.ForPaper()...)
	}
	return tables
}

func writeTables(out *bufio.Writer, tables []*table.Table, between string, write func(*table.Table, io.Writer) error) (err error) {
	for i, t := range tables {
		if i > 0 {
			out.WriteString(between)
		}
		err = cmp.Or(err, write(t, out))
	}
	return err
}
