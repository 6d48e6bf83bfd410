package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"handoffsim/experiments/table"
)

// All lengths in this file are in points.
const (
	tableFontSize = 8 // the least that journals allow
	// The gap between two columns is as wide as there is room for, within these limits.
	leastGap, usualGap = 4, 12
	// shortText is the width up to which a cell of text, such as a scheme's name, is broken only as a last resort.
	shortText = 70
)

// A fittedTable is the text of a table, broken into the lines that LaTeX sets.
type fittedTable struct {
	caption         []string     // what goes into comments
	title, footnote []string     // the lines above and below the rules, which span all columns
	headings        [][]string   // by line and column
	rows            [][][]string // by row, line and column
	width           float64
	excess          float64 // by how much the table is too wide, if it is
}

// fitTable fits a table to a width in inches, or with 0 leaves it as wide as it is.
// It first wraps the text. If that is not enough, it takes the ± out of the cells, and gives the largest in a footnote.
func fitTable(t *table.Table, inches float64) fittedTable {
	room := math.Inf(1)
	if inches > 0 {
		room = 72 * inches
	}
	caption, title := t.SplitCaption()
	f := fittedTable{caption: caption}
	var footnote string
	f.wrapCells(t, room, shortText)
	if f.excess > 0 {
		bare := *t
		bare.Rows, footnote = withoutHalfWidths(t, title != "")
		f.wrapCells(&bare, room, shortText)
		if f.excess > 0 {
			f.wrapCells(&bare, room, 0)
		}
	}
	f.width = min(max(f.width, widest([]string{title})), room)
	f.title = wrapWords(title, f.width)
	f.footnote = wrapWords(footnote, f.width)
	return f
}

// wrapCells wraps the headings and the columns of text, the longest first, until the table fits.
// It leaves whole the cells that are no wider than unbroken.
func (f *fittedTable) wrapCells(t *table.Table, room, unbroken float64) {
	gaps := float64(max(len(t.Columns)-1, 1))
	// A column needs room for its numbers and for its longest word, and wants room for its longest text.
	needs, wants := make([]float64, len(t.Columns)), make([]float64, len(t.Columns))
	for r, row := range slices.Concat([][]string{t.Titles()}, t.Rows) {
		for c, text := range row {
			whole := textWidth(text, t.IsBest(r-1, c))
			wants[c] = max(wants[c], whole)
			least := whole
			if r == 0 {
				least = widest(wrapWords(text, 0))
			} else if !t.Columns[c].Numeric || hasEnds(text) {
				least = widest(wrapWords(text, unbroken))
			}
			needs[c] = max(needs[c], least)
		}
	}
	var width float64
	limits := make([]float64, len(t.Columns))
	for limit := min(slices.Max(wants), room); ; limit-- {
		width = 0
		for c := range limits {
			limits[c] = max(needs[c], min(wants[c], limit))
			width += limits[c]
		}
		if width+leastGap*gaps <= room || limit <= 0 {
			break
		}
	}
	f.width = width + usualGap*gaps
	f.excess = max(width+leastGap*gaps-room, 0)
	f.headings = wrapRow(t.Titles(), limits, true)
	f.rows = nil
	for _, row := range t.Rows {
		f.rows = append(f.rows, wrapRow(row, limits, false))
	}
}

// wrapRow returns the cells of a row by line and column. A heading ends on the last line, and other cells start on the first.
func wrapRow(cells []string, limits []float64, isHeading bool) [][]string {
	wrapped := make([][]string, len(cells))
	height := 1
	for c, text := range cells {
		wrapped[c] = wrapWords(text, limits[c])
		height = max(height, len(wrapped[c]))
	}
	lines := make([][]string, height)
	for i := range lines {
		lines[i] = make([]string, len(cells))
	}
	for c := range cells {
		first := 0
		if isHeading {
			first = height - len(wrapped[c])
		}
		for i, text := range wrapped[c] {
			lines[first+i][c] = text
		}
	}
	return lines
}

// wrapWords breaks text into lines of at most a width, where it can: at a space, or after a hyphen, colon or slash within a name.
// It never breaks inside brackets, so that an interval stays whole, nor before the arrow that ends a heading.
func wrapWords(text string, width float64) (lines []string) {
	start, end := 0, 0 // the line so far, which ends where a break is allowed
	for i := 1; i <= len(text); i++ {
		mayBreak := i == len(text) || text[i] == ' ' || i-end > 3 && strings.ContainsRune("-:/", rune(text[i-1]))
		inBrackets := i < len(text) && strings.Count(text[:i], "[") > strings.Count(text[:i], "]")
		beforeArrow := text[i:] == " ↑" || text[i:] == " ↓"
		if !mayBreak || inBrackets || beforeArrow {
			continue
		}
		if end > start && textWidth(strings.TrimSpace(text[start:i]), false) > width {
			lines = append(lines, strings.TrimSpace(text[start:end]))
			start = end
		}
		end = i
	}
	if start < len(text) {
		lines = append(lines, strings.TrimSpace(text[start:]))
	}
	return lines
}

func widest(lines []string) (width float64) {
	for _, line := range lines {
		width = max(width, textWidth(line, false))
	}
	return width
}

// hasEnds reports whether the text of a number is a mean with the two ends of a lopsided interval.
// No ± describes such an interval, so a narrow table keeps it, and sets it under its mean.
func hasEnds(text string) bool { return strings.Contains(text, " [") }

// withoutHalfWidths returns the rows with their means alone, and a sentence that gives the largest ±.
// It gives that of each column, unless all columns measure the same quantity.
func withoutHalfWidths(t *table.Table, isOneQuantity bool) (rows [][]string, sentence string) {
	halves := make([][]string, len(t.Columns))
	opening := "The widest"
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for c := range row {
			if mean, half, found := strings.Cut(row[c], " ± "); found && t.Columns[c].Numeric {
				row[c] = mean
				halves[c] = append(halves[c], half)
			}
			if t.Columns[c].Numeric && hasEnds(row[c]) {
				opening = "Apart from those in brackets, the widest"
			}
		}
		rows = append(rows, row)
	}
	var parts []string
	for c, column := range t.Columns {
		if name, _, _ := strings.Cut(column.Title, " ("); halves[c] != nil {
			parts = append(parts, fmt.Sprintf("%s ±%s", name, largest(halves[c])))
		}
	}
	switch {
	case len(parts) == 0:
		return rows, ""
	case isOneQuantity:
		return rows, fmt.Sprintf("%s 95%% interval is ±%s.", opening, largest(slices.Concat(halves...)))
	}
	return rows, opening + " 95% intervals: " + strings.Join(parts, "; ") + "."
}

func largest(numbers []string) string {
	value := func(text string) float64 {
		number, _ := strconv.ParseFloat(text, 64) // the table has written it
		return number
	}
	return slices.MaxFunc(numbers, func(a, b string) int { return cmp.Compare(value(a), value(b)) })
}

// textWidth returns no less than the width of text in LaTeX's default font, Computer Modern, at [tableFontSize].
// Times, which most journals use, is narrower.
func textWidth(text string, isBold bool) float64 {
	ems := 0.0
	for _, letter := range minusSign.ReplaceAllString(text, "−$1") {
		switch {
		case strings.ContainsRune("il.,:;!'[]", letter):
			ems += 0.28
		case strings.ContainsRune(" -fj", letter):
			ems += 0.34
		case strings.ContainsRune("rst()I", letter):
			ems += 0.4
		case strings.ContainsRune("cez", letter):
			ems += 0.45
		case strings.ContainsRune("ago0123456789", letter):
			ems += 0.5
		case strings.ContainsRune("bdhknpquvxy", letter):
			ems += 0.56
		case strings.ContainsRune("MW…—", letter):
			ems += 1.03
		default:
			ems += 0.84
		}
	}
	if isBold {
		ems *= 1.16
	}
	return ems * tableFontSize * 1.0625 // the font's 8-point design is that much wider than its 10-point one
}
