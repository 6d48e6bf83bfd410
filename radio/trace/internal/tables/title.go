package tables

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A title is what stands above the first row that has the shape of the data.

// A shape is a row's number of cells, and which of its first 64 are text.
type shape struct {
	width int
	text  uint64
}

func shapeOf(r textfile.Row, width int) shape {
	cells := textfile.TrimEmpty(r.Cells, width)
	s := shape{width: len(cells)}
	for i, cell := range cells[:min(len(cells), 64)] {
		if textfile.IsText(cell) {
			s.text |= 1 << i
		}
	}
	return s
}

func hasValue(r textfile.Row) bool { return slices.ContainsFunc(r.Cells, textfile.IsValue) }

// steadyRows is the number of consecutive rows of numbers that are surely data, and no part of a title.
const steadyRows = 12

// findData returns the data's width and its first row, or -1 if no row has a number.
func findData(sample []textfile.Row) (width, first int) {
	end, run := 0, 0
	for ; end < len(sample) && run < steadyRows; end++ {
		run++
		if !textfile.LooksLikeData(sample[end].Cells) {
			run = 0
		}
	}
	valued := slices.DeleteFunc(slices.Clone(sample[:end]), func(r textfile.Row) bool { return !hasValue(r) })
	if len(valued) == 0 {
		return 0, -1
	}
	typical := valued[max(0, len(valued)-steadyRows):]
	above := sample[:slices.IndexFunc(sample, hasValue)]
	width = commonWidth(above, slices.Concat(typical, sample[end:]))
	votes := map[shape]int{}
	data := shapeOf(typical[len(typical)-1], width)
	for _, r := range slices.Backward(whole(typical, width)) {
		s := shapeOf(r, width)
		votes[s]++
		if votes[s] > votes[data] {
			data = s
		}
	}
	return width, slices.IndexFunc(sample, func(r textfile.Row) bool { return hasValue(r) && shapeOf(r, width) == data })
}

// passSettings moves the start of the data past a few rows that have its shape but are an instrument's settings.
// A line of words must follow such rows. Also, that line must be the first header, or the rows must be unlike
// those below it. A warning names the first row that is passed.
func (f *tableFile) passSettings() {
	s, sample := &f.sheet, f.Lines.Sample
	data := shapeOf(sample[s.first], s.width)
	isOther := func(r textfile.Row) bool { return !hasValue(r) || shapeOf(r, s.width) != data }
	for i := s.first + 1; i < len(sample); i++ {
		if hasValue(sample[i]) {
			continue
		}
		above := whole(slices.DeleteFunc(slices.Clone(sample[s.first:i]), isOther), s.width)
		if len(above) >= steadyRows {
			return
		}
		below := whole(slices.DeleteFunc(slices.Clone(sample[i:]), isOther), s.width)
		isHeader := shapeOf(sample[i], 0).width == s.width && (namesKey(sample[i]) || f.Options.Columns != "" && s.width > 2) &&
			!slices.ContainsFunc(sample[:s.first], func(r textfile.Row) bool { return bytes.Equal(r.Text, sample[i].Text) })
		valued := slices.DeleteFunc(whole(sample[s.first:i], s.width), func(r textfile.Row) bool { return !hasValue(r) })
		isOnlyAbove := func(is func(textfile.Row) bool) bool {
			return slices.ContainsFunc(valued, is) && !slices.ContainsFunc(below, is)
		}
		if len(above) > 0 && len(below) > 0 && (isHeader || areUnlike(above, below) || isOnlyAbove(isSwitch) || isOnlyAbove(startsEmpty)) {
			f.Warn("line %d has the shape of the data, but is taken as part of a title that goes on in line %d",
				above[0].Number, sample[i].Number)
			s.first = slices.IndexFunc(sample, func(r textfile.Row) bool { return r.Number == below[0].Number })
			i = s.first
		}
	}
}

// isSwitch reports whether a row has true or false in it, as the settings of an instrument often have.
func isSwitch(r textfile.Row) bool {
	return namesAny(textfile.WordsOf(string(r.Text)), "true", "false")
}

func startsEmpty(r textfile.Row) bool { return len(r.Cells[0]) == 0 }

// areUnlike reports whether, in half of the columns, all rows below have a kind of value that none above has.
func areUnlike(above, below []textfile.Row) bool {
	isLarge := func(value float64) bool { return value > numeric.LargestPower }
	unlike := 0
	for column := range above[0].Cells {
		upper, lower := textfile.NumbersIn(cellsOf(above, column)), textfile.NumbersIn(cellsOf(below, column))
		differs := func(kind func(float64) bool) bool {
			return math.Abs(numeric.Share(upper, kind)-numeric.Share(lower, kind)) == 1
		}
		if differs(numeric.IsNegative) || differs(isLarge) || numeric.Share(lower, numeric.IsBit) == 1 && differs(numeric.IsBit) {
			unlike++
		}
	}
	return 2*unlike >= len(above[0].Cells)
}

func rolesIn(r textfile.Row) []role { return rolesOf(columnNames(r.Cells, textfile.Commas)) }

func namesKey(r textfile.Row) bool { return keyAmong(rolesIn(r)) >= 0 }

// missingWords are what programs and people write for a value that they do not have.
var missingWords = []string{"na", "n/a", "n.a.", "#n/a", "<na>", "nat", "null", "none", "nil", "missing", "err", "error", "?", "-", "--"}

func isMissing(cell []byte) bool { return slices.Contains(missingWords, strings.ToLower(string(cell))) }

// isDataWithText reports whether the last row of a title is a row of the data with text in place of some values.
// The text must be a word for a missing value, or else the only text that is out of place in a row under a header.
func isDataWithText(title []textfile.Row, cells, data [][]byte) bool {
	extraText := textfile.CountKinds(cells)[textfile.TextCell] - textfile.CountKinds(data)[textfile.TextCell]
	missing := len(cells) - len(slices.DeleteFunc(slices.Clone(cells), isMissing))
	isRule := len(bytes.Trim(bytes.Join(cells, nil), "-")) == 0
	header := title[max(0, len(title)-2)]
	hasHeader := textfile.CountKinds(header.Cells)[textfile.TextCell] == len(data) && !isLabelName(string(cells[0]))
	mayBeSetting := len(data) == 2 && textfile.IsText(cells[0]) && (!namesKey(header) || !slices.Contains(rolesIn(header), valueRole))
	return missing > 0 && missing >= extraText && !isRule ||
		hasHeader && extraText == 1 && slices.ContainsFunc(cells, textfile.IsNumberOrTime) && !mayBeSetting
}

// endsInDamagedData reports whether the last row of a title is more like a spoilt row of the data.
// data is the first sound row.
func endsInDamagedData(title []textfile.Row, data [][]byte) bool {
	cells := textfile.TrimEmpty(title[len(title)-1].Cells, len(data))
	if len(cells) == len(data) && isDataWithText(title, cells, data) {
		return true
	}
	numbers := textfile.NumbersIn(cells)
	arePowers := slices.ContainsFunc(numbers, numeric.IsNegative) && slices.ContainsFunc(textfile.NumbersIn(data), numeric.IsNegative)
	isAlike := arePowers || len(numbers) > 0 && numeric.IsBit(numbers[len(numbers)-1])
	if textfile.LooksLikeData(cells) {
		return isAlike
	}
	// A setting is a name and a number.
	kinds := textfile.CountKinds(cells)
	isSetting := len(numbers)+kinds[textfile.StampCell] == 1 && textfile.IsText(cells[0]) && bytes.IndexAny(cells[0], "0123456789#") != 0
	return isAlike && len(cells) == len(data) && 2*kinds[textfile.TextCell] <= len(cells) && !isSetting
}
