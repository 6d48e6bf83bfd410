package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A sheet is the sample seen as a table.
type sheet struct {
	width     int
	columns   []int // where each is in the file, whose rows have fileWidth cells
	fileWidth int

	header          []string // nil if there is none
	headerRow       row
	headerIsNumbers bool
	mayLackIndex    bool // the header is one short

	roles []role  // of each column
	first int     // the index of the first row of data in the sample
	body  []row   // the rows from there on that are whole; none if the file has no data
	key   int     // the column that is named as a frequency or a channel; -1 if none is
	unit  float64 // the hertz in the frequencies' unit; 0 if the file does not say
}

func newSheet(sample []row, d dialect, wanted string) (s sheet, err error) {
	s.width, s.first = findData(sample)
	if s.first < 0 {
		return s, explainNoData(sample)
	}
	s.fileWidth = s.width
	s.findHeader(sample, d)
	if body := whole(sample[s.first:], s.width); s.mayLackIndex && s.header != nil && s.header[0] == "" &&
		len(trimEmpty(s.headerRow.cells, 0)) < s.width && !isLabelColumn(0, nil, body) && !isText(body[0].cells[0]) {
		s.header = nil
	}
	s.columns, err = chooseColumns(wanted, s.header, s.width)
	if err != nil {
		return s, err
	}
	s.width = len(s.columns)
	if s.header != nil {
		s.header = pick(s.header, s.columns)
	}
	s.body = s.rowsOf(sample[s.first:])
	if len(s.body) == 0 {
		return s, explainNoData(sample)
	}
	s.roles = append(rolesOf(s.header), make([]role, s.width)...)[:s.width]
	s.key = keyAmong(s.roles)
	if s.key >= 0 && s.holds(s.key, stampCell) {
		s.key = -1
	}
	s.findUnit(sample[:s.first])
	return s, nil
}

// rowsOf returns the chosen columns of those rows that are whole, and do not repeat the header.
func (s *sheet) rowsOf(rows []row) (body []row) {
	for _, r := range whole(rows, s.fileWidth) {
		if !bytes.Equal(r.text, s.headerRow.text) {
			body = append(body, row{r.line, pick(r.cells, s.columns)})
		}
	}
	return body
}

// explainNoData blames a cell only if the same column spoils the rows before it too.
func explainNoData(sample []row) error {
	last := sample[len(sample)-1]
	column := slices.IndexFunc(last.cells, isText)
	before := sample[max(0, len(sample)-2)]
	if column < 0 || len(last.cells) < 3 || !hasValue(last) || shapeOf(last, 0) != shapeOf(before, 0) {
		return fmt.Errorf("the file holds no data: no row up to line %d is all numbers", last.number)
	}
	first := sample[slices.IndexFunc(sample, func(r row) bool { return hasValue(r) && shapeOf(r, 0) == shapeOf(last, 0) })]
	return first.cellError(column, first.cells[column],
		"is not a number, and no row is all numbers; "+columnChoices+", or "+layoutChoices)
}

func rolesOf(names []string) (roles []role) {
	for _, name := range names[:min(len(names), maxNamedColumns)] {
		roles = append(roles, roleOf(name))
	}
	return roles
}

func keyAmong(roles []role) int {
	if key := slices.Index(roles, frequencyRole); key >= 0 {
		return key
	}
	return slices.Index(roles, channelRole)
}

// describe names a column as the file has it.
func (s *sheet) describe(column int) string { return describeColumn(s.columns, s.header, column) }

// maxNamedColumns bounds the work on a header with a name for each of a million slots.
const maxNamedColumns = 64

// columnNames cleans a header's cells. Between spaces, a unit in brackets belongs to the name before it.
func columnNames(cells [][]byte, d dialect) (names []string) {
	for _, cell := range cells {
		name := cleanName(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)))
		if d == spaces && len(names) > 0 && strings.IndexAny(name, "([") == 0 {
			names[len(names)-1] += " " + name
		} else {
			names = append(names, name)
		}
	}
	return names
}

// findUnit looks in the key's name, and then in the rows above the data that have no number in them.
func (s *sheet) findUnit(above []row) {
	if s.key >= 0 {
		s.unit = unitIn(wordsOf(s.header[s.key]))
	}
	for _, r := range slices.Backward(above) {
		cell := r.text
		if s.key >= 0 && s.columns[s.key] < len(r.cells) {
			cell = r.cells[s.columns[s.key]]
		}
		if s.unit == 0 && !bytes.ContainsFunc(r.text, unicode.IsDigit) {
			s.unit = unitIn(wordsOf(cleanName(cell)))
		}
	}
}

// holds reports whether most cells of a column are of a kind.
func (s *sheet) holds(column int, kind cellKind) bool {
	return 2*countKinds(cellsOf(s.body, column))[kind] > len(s.body)
}

// whole returns the rows that have all their columns. Reading reports the others.
func whole(rows []row, width int) (kept []row) {
	for _, r := range rows {
		r.cells = trimEmpty(r.cells, width)
		if len(r.cells) == width {
			kept = append(kept, r)
		}
	}
	return kept
}

// commonWidth returns the number of columns that most rows have, less any at the
// end that have neither a value nor a name.
func commonWidth(above, rows []row) int {
	votes := map[int]int{}
	var header [][]byte
	if len(above) > 0 {
		header = above[len(above)-1].cells
		votes[len(header)]++ // it settles a tie
	}
	width, used := len(rows[0].cells), 0
	for _, r := range rows {
		votes[len(r.cells)]++
		if votes[len(r.cells)] > votes[width] {
			width = len(r.cells)
		}
		used = max(used, len(trimEmpty(r.cells, 0)))
	}
	if len(header) == width {
		used = max(used, len(trimEmpty(header, 0)))
	}
	return min(width, used)
}

// widthError describes a row with too few or too many cells.
func (l line) widthError(cells, width int) error {
	return fmt.Errorf("line %d, column %d: the row has %d cells, but the others have %d",
		l.number, min(cells, width)+1, cells, width)
}
