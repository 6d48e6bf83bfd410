package tables

import (
	"bytes"
	"slices"
	"unicode"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// findHeader names the columns by a row of the title, or else by a first row of frequencies.
func (f *tableFile) findHeader() {
	s, sample := &f.sheet, f.Lines.Sample
	first := sample[s.first]
	isNumbered := s.numbersAreNames(first, sample[s.first+1:])
	data := textfile.TrimEmpty(first.Cells, s.width)
	for !isNumbered && s.first > 0 && endsInDamagedData(sample[:s.first], data) && !namesKey(sample[s.first-1]) &&
		!s.numbersAreNames(sample[s.first-1], sample[s.first:]) {
		s.first-- // The row is then refused or skipped, as it would be further down.
	}
	s.findNames(sample, f.Lines.Dialect, data)
	hasRealHeader := s.Header != nil && !hasValue(s.headerRow) && numeric.CountDistinct(s.Header) == s.width
	switch {
	case !isNumbered:
	case hasRealHeader && !s.endsInTwoChannels(sample[s.first+1:]) && string(bytes.Join(data, nil)) != "01":
		// The row is data with one high reading. The exception is "0,1", by which pandas names two columns.
	case hasRealHeader:
		f.Skipped.Add(first.Number)
		s.first++
	default:
		s.Header = columnNames(data, textfile.Commas)
		s.headerRow = first
		s.headerIsNumbers = !textfile.IsText(first.Cells[0])
		s.first++
	}
	switch above := whole(sample[max(0, s.first-1):s.first], s.width); {
	case f.Options.Columns != "":
	case s.headerIsNumbers:
		f.Warn("line %d is all numbers, but unlike the rows below: it is read as the header", first.Number)
	case !isNumbered && len(above) > 0 && textfile.IsNumberOrTime(above[0].Cells[0]) &&
		textfile.KindOf(above[0].Cells[0]) == textfile.KindOf(data[0]):
		f.Suspect("line %d starts with a number or a time, as the data does, but is not read as data because it has text in it", above[0].Number)
	}
	s.title = map[string]bool{}
	for _, r := range sample[:s.first] {
		s.title[string(r.Text)] = !textfile.LooksLikeData(r.Cells) || r.Number == first.Number || r.Number == s.headerRow.Number
	}
	if r, recurs := recurringFrequencies(whole(sample[s.first:], s.width)); recurs {
		s.title[string(r.Text)] = true
	}
}

// endsInTwoChannels reports whether the last column but one holds powers or states, and so no time or key.
func (s *sheet) endsInTwoChannels(below []textfile.Row) bool {
	values := textfile.NumbersIn(cellsOf(whole(below, s.width), s.width-2))
	return numeric.Share(values, numeric.IsNegative) > 0.5 || numeric.Share(values, numeric.IsBit) == 1
}

// findNames takes the nearest row above the data that names its columns. data is its first sound row.
func (s *sheet) findNames(sample []textfile.Row, d textfile.Dialect, data [][]byte) {
	var candidates []textfile.Row
	for _, r := range sample[:s.first+1] {
		candidates = append(candidates, textfile.Row{Cells: d.Split(r.Comment, nil)}, r)
	}
	isAdjacent := true // nothing but units, a rule or a note stands between the candidate and the data
	for _, r := range slices.Backward(candidates[:len(candidates)-1]) {
		names := s.namesIn(r, d)
		roles := rolesOf(names)
		hasKey := keyAmong(roles) >= 0 && !hasValue(r)
		// Names that repeat are probably units. So is a row without a key, under one that has it.
		isBetter := s.Header == nil || hasKey && keyAmong(rolesOf(s.Header)) < 0 ||
			numeric.CountDistinct(s.Header) < len(s.Header) && numeric.CountDistinct(names) == len(names)
		isKeyOfPowers := hasKey && s.width == 2 && numeric.Share(textfile.NumbersIn(data[keyAmong(roles):][:1]), numeric.IsNegative) > 0
		lacksIndex := names != nil && names[0] == "" && len(textfile.TrimEmpty(r.Cells, 0)) < s.width
		if lacksIndex && !isLabelColumn(0, nil, whole(sample[s.first:], s.width)) && !textfile.IsText(data[0]) {
			names = nil
		}
		if names != nil && isBetter && !isKeyOfPowers && (isAdjacent || hasKey && slices.Contains(roles, valueRole)) {
			s.Header = names
			s.headerRow = r
		}
		// Above a table of two columns, every setting would pass for a header.
		isPassed := s.width > 2 && s.Header == nil && isNote(r.Cells, s.width)
		isAdjacent = isAdjacent && (names != nil || isPassed || !bytes.ContainsFunc(r.Text, unicode.IsLetter))
	}
}

// namesIn returns the names that a row gives the columns, or nil if it is no header.
func (s *sheet) namesIn(r textfile.Row, d textfile.Dialect) []string {
	cells := textfile.TrimEmpty(r.Cells, s.width)
	names := columnNames(cells, d)
	if len(names) == s.width-1 && len(names) > 1 { // R leaves out the name of its index column
		names = slices.Insert(names, 0, "")
	}
	kinds := textfile.CountKinds(cells)
	isSetting := kinds[textfile.ValueCell] == 1 && kinds[textfile.TextCell] > 0 && (s.width == 2 || textfile.KindOf(cells[len(cells)-1]) != textfile.ValueCell)
	if len(names) != s.width || 2*kinds[textfile.EmptyCell] > len(cells) || isSetting {
		return nil
	}
	return names
}

// numbersAreNames reports whether a row of numbers is a header, because it holds slots, channels or
// frequencies that are unlike the data. The row may start with a corner, which is a cell that is no number.
func (s *sheet) numbersAreNames(first textfile.Row, below []textfile.Row) bool {
	cells := textfile.TrimEmpty(first.Cells, 0)
	body := slices.DeleteFunc(whole(below, s.width), func(r textfile.Row) bool { return bytes.Equal(r.Text, first.Text) })
	if len(body) == 0 || len(cells) != s.width {
		return false
	}
	isName := func(cell []byte) bool {
		return textfile.KindOf(cell) == textfile.ValueCell && !bytes.EqualFold(cell, []byte("nan"))
	}
	corner := slices.IndexFunc(cells, isName)
	names, ok := textfile.ParseAll(cells[max(corner, 0):])
	last := len(cells) - 1
	switch {
	case !ok || len(names) < 2 || textfile.CountKinds(cells)[textfile.StampCell] > 0:
		return false
	case isAboveAll(first, body):
		return true
	case names[0] < 0 || !numeric.RisesStrictly(names):
		return false
	case corner > 0 && namesKey(first):
		return true
	case shareOf(body, last, numeric.IsBit) == 1:
		// A lone number among 0s and 1s is damage, unless it continues 0, 1, 2.
		overIndex := corner > 0 && isLabelColumn(0, nil, body)
		endsInNumbers := !slices.ContainsFunc(names[len(names)-2:], numeric.IsBit)
		return overIndex || endsInNumbers || slices.Equal(names, []float64{0, 1, 2})
	case shareOf(body, last, numeric.IsNegative) > 0.9:
		return true
	case names[0] > numeric.LargestPower:
		return shareOf(body, last, func(v float64) bool { return v > numeric.LargestPower }) == 0
	}
	return len(names) > 3 && names[0] <= 1 && numeric.EvenlySpaced(names) && names[1]-names[0] == 1
}

// isAboveAll reports whether a row's values are above all those of the other rows, as frequencies are above powers. With
// three columns or more, the first is ignored, since it may hold a time.
func isAboveAll(r textfile.Row, others []textfile.Row) bool {
	from := min(1, max(0, len(others[0].Cells)-2))
	var rows [][]float64
	for _, other := range others {
		rows = append(rows, textfile.NumbersIn(other.Cells[from:]))
	}
	values, ok := textfile.ParseAll(r.Cells[from:len(others[0].Cells)])
	return ok && len(values) > 1 && numeric.Outranks(values, rows)
}

// recurringFrequencies returns the row with the highest last value, and reports whether it is a row of frequencies that
// recurs.
func recurringFrequencies(rows []textfile.Row) (highest textfile.Row, recurs bool) {
	top := 0.0
	for _, r := range rows {
		value, _ := textfile.ParseValue(r.Cells[len(r.Cells)-1])
		recurs = recurs || bytes.Equal(r.Text, highest.Text)
		if value > top {
			top = value
			highest = r
			recurs = false
		}
	}
	return highest, recurs && isAboveAll(highest, rows)
}
