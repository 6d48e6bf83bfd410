package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// ForPaper returns the table as the commands write it in LaTeX and Markdown. It is that of [Table.ForPrint], with
// headings in words and one number of decimals in each column. If no heading says what the numbers measure, the last line
// of the caption does, and ends in a colon. A comparison that has rows for several metrics becomes a table for each.
func (t *Table) ForPaper() []*Table {
	tables := t.ForPrint().byMetric()
	for _, part := range tables {
		part.alignDecimals()
		part.putInWords()
	}
	return tables
}

// byMetric returns a copy of the table, which is split by metric if it stacks them.
func (t *Table) byMetric() (parts []*Table) {
	ofMetric := map[string]*Table{}
	for r, row := range t.Rows {
		cells := textCells(row...)
		for c := range cells {
			if r < len(t.cells) && c < len(t.cells[r]) && t.cells[r][c].text == row[c] { // the caller may have changed the Rows
				cells[c] = t.cells[r][c]
			}
		}
		metric := ""
		if t.stacksMetrics {
			metric = row[t.keys]
			cells = slices.Delete(cells, t.keys, t.keys+1)
		}
		if ofMetric[metric] == nil {
			ofMetric[metric] = t.emptyPart(metric)
			parts = append(parts, ofMetric[metric])
		}
		ofMetric[metric].addRow(cells)
	}
	if len(parts) == 0 {
		parts = append(parts, t.emptyPart(""))
	}
	parts[0].Caption = slices.Clone(t.Caption)
	parts[0].Titled = t.Titled
	parts[len(parts)-1].Notes = t.Notes
	parts[len(parts)-1].Warnings = t.Warnings
	return parts
}

// emptyPart returns a table with the columns of t, for the rows of one of its stacked metrics, or with "" for all its rows.
func (t *Table) emptyPart(metric string) *Table {
	part := &Table{Columns: slices.Clone(t.Columns), best: t.best, keys: t.keys, schemes: t.schemes, quantity: t.quantity, overTime: t.overTime}
	part.isRounded = t.isRounded
	if metric != "" {
		part.Columns = slices.Delete(part.Columns, t.keys, t.keys+1)
		part.quantity = Heading(metric)
	}
	return part
}

func (t *Table) isOfScheme(column int) bool { return t.schemes.from <= column && column < t.schemes.to }

// alignDecimals gives each column one number of decimals. The schemes' columns share theirs, since they are read across.
func (t *Table) alignDecimals() {
	for c, column := range t.Columns {
		if c < t.keys && column.Numeric {
			t.padDecimals(c)
			continue
		}
		switch {
		case t.isRounded:
		case !t.isOfScheme(c):
			alignToIntervals(t.numbersIn(0, len(t.cells), c, c+1))
		case c == t.schemes.from:
			alignToIntervals(t.numbersIn(0, len(t.cells), t.schemes.from, t.schemes.to))
		}
		t.showCells(c)
	}
}

// padDecimals adds zeros to the values of a parameter, which are exact, until all have the decimals of the longest.
func (t *Table) padDecimals(column int) {
	places := 0
	for _, row := range t.Rows {
		if strings.Contains(row[column], "e") {
			return // a value such as 1e-09 is clearer as it is
		}
		_, fraction, _ := strings.Cut(row[column], ".")
		places = max(places, len(fraction))
	}
	for _, row := range t.Rows {
		if value, err := strconv.ParseFloat(row[column], 64); err == nil && places > 0 {
			row[column] = strconv.FormatFloat(value, 'f', places, 64)
		}
	}
}

// shareUnit finds a unit such as "(share of pair-slots)", which would make each row of a list of metrics several lines long.
var shareUnit = regexp.MustCompile(` \(share of .*\)$`)

// putInWords spells the names of parameters and metrics as plots do. The names of schemes stay as they are.
func (t *Table) putInWords() {
	for c := range t.Columns {
		title := &t.Columns[c].Title
		_, isParam := sim.LookupParam(*title)
		_, isMetric := experiments.LookupMetric(*title)
		switch {
		case t.isOfScheme(c):
		case isMetric && t.quantity != "":
			*title = Words(*title) // the caption has the unit
		case isParam || isMetric:
			*title = Heading(*title)
		case *title == "from", *title == "to":
			*title = capitalised(*title) + " slot"
		case *title == "metric":
			for _, row := range t.Rows {
				row[c] = shareUnit.ReplaceAllString(Heading(row[c]), "")
			}
			fallthrough
		default:
			*title = capitalised(*title)
		}
	}
	if t.overTime { // the headings say so
		t.Caption, _ = t.SplitCaption()
		t.Titled = false
	}
	if t.quantity != "" {
		t.setTitle(t.quantity)
	}
}
