package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A sheet is the sample seen as a table whose rows may have text in them, for
// the forms in which one column, the key, says which channel a row is about.
type sheet struct {
	width  int
	header []string // nil if there is none
	roles  []role   // of each column
	first  int      // the index of the first row of data in the sample
	body   []row    // the rows from there on that are whole
	key    int      // the column that is named as a frequency or a channel; -1 if none is
	unit   float64  // the hertz in the frequencies' unit; 0 if the file does not say
}

// headerRows is how far down a header is looked for.
const headerRows = 100

func newSheet(sample []row, d dialect) sheet {
	s := sheet{key: -1}
	s.first = slices.IndexFunc(sample, func(r row) bool { return looksLikeLabelledData(r.cells) })
	if s.first < 0 {
		return s
	}
	s.width = commonWidth(sample[:s.first], sample[s.first:])
	s.roles = make([]role, s.width)
	s.findHeader(sample, d)
	// Skip titles, and a row of units.
	for s.first < len(sample) && !s.isData(sample[s.first]) {
		s.first++
	}
	s.body = whole(sample[s.first:], s.width)
	if len(s.body) == 0 {
		return sheet{key: -1}
	}
	if s.key >= 0 && s.holds(s.key, stampCell) {
		s.key = -1
	}
	s.findUnit(sample[:s.first])
	return s
}

func (s *sheet) isData(r row) bool {
	if s.header != nil {
		return countKinds(r.cells)[valueCell] > 0
	}
	cells := trimEmpty(r.cells, s.width)
	return len(cells) == s.width && looksLikeLabelledData(cells) && !isText(cells[s.width-1])
}

// findHeader takes the first row that names a key, or else the row of names just above the data.
func (s *sheet) findHeader(sample []row, d dialect) {
	for i, r := range sample[:min(len(sample), headerRows)] {
		if s.tryHeader(d.split(r.comment, nil), d) {
			s.first = i
			return
		}
		if s.tryHeader(r.cells, d) {
			s.first = i + 1
			return
		}
		if looksLikeData(r.cells) && len(trimEmpty(r.cells, s.width)) == s.width {
			return
		}
	}
}

func (s *sheet) tryHeader(cells [][]byte, d dialect) bool {
	names := columnNames(trimEmpty(cells, s.width), d)
	if len(names) == s.width-1 && len(names) > 1 { // R leaves out the name of its index column
		names = slices.Insert(names, 0, "")
	}
	if len(names) != s.width || 2*len(trimEmpty(cells, 0)) <= s.width {
		return false
	}
	roles := make([]role, s.width)
	for i, name := range names[:min(s.width, maxNamedColumns)] {
		roles[i] = roleOf(name)
	}
	key := slices.Index(roles, frequencyRole)
	if key < 0 {
		key = slices.Index(roles, channelRole)
	}
	if key < 0 {
		return false
	}
	s.header = names
	s.roles = roles
	s.key = key
	return true
}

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
		if s.key >= 0 && s.key < len(r.cells) {
			cell = r.cells[s.key]
		}
		if s.unit == 0 && !bytes.ContainsFunc(r.text, unicode.IsDigit) {
			s.unit = unitIn(wordsOf(cleanName(cell)))
		}
	}
}

func (s *sheet) columnsOf(r role) (columns []int) {
	for column, has := range s.roles {
		if has == r {
			columns = append(columns, column)
		}
	}
	return columns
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
