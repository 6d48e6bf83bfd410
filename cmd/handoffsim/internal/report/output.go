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
const Version = "1.1.0"

// Formats are the values of --format.
var Formats = []string{"table", "csv", "json", "markdown", "latex"}

// An Output is one result, ready to be written in any format.
type Output struct {
	tables func() []*table.Table
	text   func() string // replaces the tables on a terminal, if set
	csv    func(*csvWriter)
	json   func(*bufio.Writer)
}

// Write writes the output in one of the [Formats].
// besideWarnings says that its reader also sees the warnings on standard error.
func (o Output) Write(w io.Writer, format string, besideWarnings bool) (err error) {
	out := bufio.NewWriterSize(w, 1<<16) // which keeps the first error for Flush
	switch {
	case format == "csv":
		rows := newCSVWriter(out)
		o.csv(rows)
		rows.Flush()
	case format == "json":
		o.json(out)
	case format == "table" && o.text != nil:
		out.WriteString(o.text())
	default:
		tables := o.tables()
		for i, t := range tables {
			if i > 0 {
				out.WriteByte('\n')
			}
			if format == "table" && (besideWarnings || i < len(tables)-1) { // once is enough on a screen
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
