// Package report writes what the commands find: as a table, CSV, JSON, Markdown
// or LaTeX, and as a directory with a page that works offline. Text that comes
// from a user stays text in all of them.
package report

import (
	"bufio"
	"cmp"
	"io"

	"handoffsim/experiments/table"
)

// Version is the release of handoffsim.
const Version = "1.3.0"

// Formats are the values of --format.
var Formats = []string{"table", "csv", "json", "markdown", "latex"}

// An Output is one result, ready to be written in any format.
type Output struct {
	tables func() []*table.Table
	text   func(Screen) string // replaces the tables on a terminal, if set
	csv    func(*csvWriter)
	json   func(*bufio.Writer)
	runs   func(*csvWriter) // a row for each run, if there are any
}

// Write writes the output in one of the [Formats].
func (o Output) Write(w io.Writer, format string, screen Screen) (err error) {
	out := bufio.NewWriterSize(w, 1<<16) // which keeps the first error for Flush
	switch {
	case format == "csv":
		rows := newCSVWriter(out)
		o.csv(rows)
		rows.Flush()
	case format == "json":
		o.json(out)
	case format == "table" && o.text != nil:
		out.WriteString(o.text(screen))
	default:
		tables := o.tables()
		if format == "table" {
			screen.fit(tables)
		}
		for i, t := range tables {
			if i > 0 {
				out.WriteByte('\n')
			}
			if format == "table" && (screen.ShowsWarnings || i < len(tables)-1) { // once is enough on a screen
				t.Warnings = nil
			}
			err = cmp.Or(err, tableWriters[format](t, out))
		}
	}
	return cmp.Or(err, out.Flush())
}

var tableWriters = map[string]func(*table.Table, io.Writer) error{
	"table":    (*table.Table).Print,
	"markdown": (*table.Table).Markdown,
	"latex":    writeLaTeX,
}
