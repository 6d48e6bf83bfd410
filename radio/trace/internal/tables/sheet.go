package tables

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A sheet is what the first lines of a file show of its table: the title, the header and the first rows of data.
type sheet struct {
	form.Selection
	width     int // the number of columns that are read
	fileWidth int

	title           map[string]bool // the lines above the data, and any row of frequencies, which may recur
	headerRow       textfile.Row
	headerIsNumbers bool

	roles []role         // what the header says that each column holds
	first int            // the index of the first row of data in the sample
	body  []textfile.Row // the sample's whole rows of data, with only the columns that are read
	key   int            // the column that is named as a frequency or a channel; -1 if none is
	unit  float64        // the hertz in the frequencies' unit; 0 if the file does not say
}

func (f *tableFile) findSheet() (err error) {
	s, sample := &f.sheet, f.Lines.Sample
	s.width, s.first = findData(sample)
	if s.first < 0 {
		return f.explainNoData()
	}
	s.fileWidth = s.width
	f.passSettings()
	f.findHeader()
	s.Columns, err = form.ChooseColumns(f.Options.Columns, s.Header, s.width)
	if err != nil {
		return err
	}
	s.width = len(s.Columns)
	if s.Header != nil {
		s.Header = form.Pick(s.Header, s.Columns)
	}
	s.body = f.rowsOf(sample[s.first:])
	if len(s.body) == 0 {
		return f.explainNoData()
	}
	s.FirstValues = f.firstValues
	s.roles = append(rolesOf(s.Header), make([]role, s.width)...)[:s.width]
	s.key = keyAmong(s.roles)
	if s.key >= 0 && s.holds(s.key, textfile.StampCell) {
		s.key = -1
	}
	s.HasKey = s.key >= 0 && !s.keyIsStates()
	// A user lists the time first, whatever the header calls it.
	if f.Options.Columns != "" && s.width == 3 && s.key == 1 && s.roles[0] == noRole && s.roles[2] != timeRole && !s.holds(2, textfile.StampCell) {
		s.roles[0] = timeRole
	}
	s.findUnit(sample[:s.first])
	return nil
}

// firstValues returns the top of a column as the file spells it.
func (f *tableFile) firstValues(column int) string {
	var values []string
	for _, r := range f.sheet.body[:min(len(f.sheet.body), form.ShownRows)] {
		values = append(values, fmt.Sprintf("%.30s", textfile.CleanName(f.Lines.Dialect.Split(r.Text, nil)[f.sheet.Columns[column]])))
	}
	return strings.Join(values, ", ")
}

// rowsOf returns the chosen columns of the rows of data. It leaves out notes, incomplete rows and repeats of the title.
func (f *tableFile) rowsOf(rows []textfile.Row) (body []textfile.Row) {
	for _, r := range whole(rows, f.sheet.fileWidth) {
		f.translate(r.Cells)
		if !f.sheet.title[string(r.Text)] && hasValue(r) {
			body = append(body, textfile.Row{Line: r.Line, Cells: form.Pick(r.Cells, f.sheet.Columns)})
		}
	}
	return body
}

// explainNoData returns the error for a file in which no row is all numbers. It blames a cell of the last row only if the
// row before has text in the same columns.
func (f *tableFile) explainNoData() error {
	sample := f.Lines.Sample
	last := sample[len(sample)-1]
	column := slices.IndexFunc(last.Cells, textfile.IsText)
	before := sample[max(0, len(sample)-2)]
	if column < 0 || len(last.Cells) < 3 || !hasValue(last) || shapeOf(last, 0) != shapeOf(before, 0) {
		return fmt.Errorf("the file holds no data: no row up to line %d is all numbers", last.Number)
	}
	first := sample[slices.IndexFunc(sample, func(r textfile.Row) bool { return hasValue(r) && shapeOf(r, 0) == shapeOf(last, 0) })]
	return first.CellError(column, first.Cells[column], "is not a number, and no row is all numbers")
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

// maxNamedColumns bounds the work on a header with a name for each of a million slots.
const maxNamedColumns = 64

// columnNames cleans a header's cells. Between spaces, a unit in brackets belongs to the name before it.
func columnNames(cells [][]byte, d textfile.Dialect) (names []string) {
	for _, cell := range cells {
		name := textfile.CleanName(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)))
		if d == textfile.Spaces && len(names) > 0 && strings.IndexAny(name, "([") == 0 {
			names[len(names)-1] += " " + name
		} else {
			names = append(names, name)
		}
	}
	return names
}

// findUnit finds the unit of the frequencies. It looks in their column's name, and then in the title's rows that have no
// digit.
func (s *sheet) findUnit(above []textfile.Row) {
	if s.key >= 0 {
		s.unit = unitIn(textfile.WordsOf(s.Header[s.key]))
	}
	for _, r := range slices.Backward(above) {
		cell := r.Text
		if s.key >= 0 && s.Columns[s.key] < len(r.Cells) {
			cell = r.Cells[s.Columns[s.key]]
		}
		if s.unit == 0 && !bytes.ContainsFunc(r.Text, unicode.IsDigit) {
			s.unit = unitIn(textfile.WordsOf(textfile.CleanName(cell)))
		}
	}
}

// holds reports whether most cells of a column are of a kind.
func (s *sheet) holds(column int, kind textfile.CellKind) bool {
	return 2*textfile.CountKinds(cellsOf(s.body, column))[kind] > len(s.body)
}

// names returns the names of the columns from one on. They are empty if there is no header.
func (s *sheet) names(from int) []string {
	return slices.Concat(s.Header, make([]string, s.width))[from:s.width]
}

// numbers returns the numbers that the sample has in a column.
func (s *sheet) numbers(column int) []float64 { return textfile.NumbersIn(cellsOf(s.body, column)) }

// whole returns the rows that have all their columns. The others are reported later, when the file is read in full.
func whole(rows []textfile.Row, width int) (kept []textfile.Row) {
	for _, r := range rows {
		r.Cells = textfile.TrimEmpty(r.Cells, width)
		if len(r.Cells) == width {
			kept = append(kept, r)
		}
	}
	return kept
}

// commonWidth returns the number of columns that most rows have, less any at the
// end that have neither a value nor a name.
func commonWidth(above, rows []textfile.Row) int {
	votes := map[int]int{}
	var header [][]byte
	if len(above) > 0 {
		header = above[len(above)-1].Cells
		votes[len(header)]++ // The header settles a tie.
	}
	width, used := len(rows[0].Cells), 0
	for _, r := range rows {
		votes[len(r.Cells)]++
		// Where cells are separated at all, a lone one is no row, however many there are.
		if len(r.Cells) > 1 && (width == 1 || votes[len(r.Cells)] > votes[width]) {
			width = len(r.Cells)
		}
		used = max(used, len(textfile.TrimEmpty(r.Cells, 0)))
	}
	if len(header) == width {
		used = max(used, len(textfile.TrimEmpty(header, 0)))
	}
	return min(width, used)
}

// shareOf returns the share of the rows' numbers, from a column on, that pass a test.
func shareOf(rows []textfile.Row, column int, test func(float64) bool) float64 {
	var values []float64
	for _, r := range rows {
		values = append(values, textfile.NumbersIn(r.Cells[column:])...)
	}
	return numeric.Share(values, test)
}

func cellsOf(rows []textfile.Row, column int) [][]byte {
	cells := make([][]byte, len(rows))
	for i, r := range rows {
		cells[i] = r.Cells[column]
	}
	return cells
}
