package report

import (
	"slices"
	"strings"

	"handoffsim/experiments/table"
)

// A Screen is where a table is read. The zero value is a file.
type Screen struct {
	Width         int     // of a terminal, in columns
	PaperWidth    float64 // the inches that a LaTeX table must fit, or 0
	ShowsWarnings bool    // the reader also sees standard error, so the tables need not repeat the warnings
}

// fit keeps tables over time short, and the text around all tables within the width.
func (s Screen) fit(tables []*table.Table) {
	if s.Width == 0 {
		return
	}
	thinOut(tables)
	for _, t := range tables {
		t.Caption = s.wrapAll(t.Caption)
		t.Notes = s.wrapAll(t.Notes)
	}
}

func (s Screen) wrapAll(lines []string) (wrapped []string) {
	for _, line := range lines {
		if strings.HasPrefix(line, "handoffsim ") { // a command must stay on one line, to be pasted
			wrapped = append(wrapped, line)
		} else {
			wrapped = append(wrapped, s.wrap(line, "  ")...)
		}
	}
	return wrapped
}

// wrap breaks a line after a space or a list's separator where it can, and indents what follows.
func (s Screen) wrap(line, indent string) (lines []string) {
	rest := []rune(line)
	for s.Width > 2*len(indent) && len(rest) > s.Width {
		end := s.Width
		for i := s.Width; i > s.Width/2; i-- {
			if rest[i] == ' ' || strings.ContainsRune(";/", rest[i-1]) {
				end = i
				break
			}
		}
		lines = append(lines, string(rest[:end]))
		rest = []rune(indent + strings.TrimLeft(string(rest[end:]), " "))
	}
	return append(lines, string(rest))
}

// rowsOverTime is how many rows a screen shows for one point, in all tables over time together.
const rowsOverTime = 10

// thinOut leaves evenly spaced segments in the tables over time, and always the last.
func thinOut(tables []*table.Table) {
	overTime := slices.DeleteFunc(slices.Clone(tables), func(t *table.Table) bool { return fromColumn(t) < 0 })
	thinned := false
	for _, t := range overTime {
		from := fromColumn(t)
		var kept [][]string
		for rows := t.Rows; len(rows) > 0; {
			segments := 1
			for segments < len(rows) && rows[segments][from] != "0" {
				segments++
			}
			shown := segments
			if segments > rowsOverTime {
				shown = max(rowsOverTime/len(overTime), rowsOverTime/2)
				thinned = true
			}
			for i := 1; i <= shown; i++ {
				kept = append(kept, rows[i*segments/shown-1])
			}
			rows = rows[segments:]
		}
		t.Rows = kept
	}
	if thinned {
		last := overTime[len(overTime)-1]
		last.Notes = append(last.Notes, "These are some of the segments. CSV, JSON and plots have all.")
	}
}

func fromColumn(t *table.Table) int { return slices.Index(t.Titles(), "from") }
