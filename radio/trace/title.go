package trace

import (
	"bytes"
	"slices"
	"unicode"
)

// What stands above the data is a title, whatever its shape. The last of it may be a header.

// A shape is a row's number of cells, and which of its first 64 are text.
type shape struct {
	width int
	text  uint64
}

func shapeOf(r row, width int) shape {
	cells := trimEmpty(r.cells, width)
	s := shape{width: len(cells)}
	for i, cell := range cells[:min(len(cells), 64)] {
		if isText(cell) {
			s.text |= 1 << i
		}
	}
	return s
}

func hasValue(r row) bool {
	return slices.ContainsFunc(r.cells, func(cell []byte) bool { return kindOf(cell) == valueCell })
}

// steadyRows is how many rows of numbers in a row are surely data.
const steadyRows = 12

// findData returns the data's width and its first row, or -1 if no row has a number.
func findData(sample []row) (width, first int) {
	end, run := 0, 0
	for ; end < len(sample) && run < steadyRows; end++ {
		run++
		if !looksLikeData(sample[end].cells) {
			run = 0
		}
	}
	valued := slices.DeleteFunc(slices.Clone(sample[:end]), func(r row) bool { return !hasValue(r) })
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
	isData := func(r row) bool { return hasValue(r) && shapeOf(r, width) == data }
	first = slices.IndexFunc(sample, isData)
	// Settings may look like data, but then a line without numbers ends them. One as wide as the data may be damage.
	for i := first + 1; i < end; i++ {
		next := slices.IndexFunc(sample[i:], isData)
		endsTitle := len(trimEmpty(sample[i].cells, 0)) < width || namesKey(sample[i]) && !recurs(sample[:i+1])
		if !hasValue(sample[i]) && endsTitle && next > 0 && i-first < steadyRows {
			first = i + next
		}
	}
	return width, first
}

func namesKey(r row) bool { return keyAmong(rolesOf(columnNames(r.cells, commas))) >= 0 }

func recurs(rows []row) bool {
	last := len(rows) - 1
	return slices.ContainsFunc(rows[:last], func(r row) bool { return bytes.Equal(r.text, rows[last].text) })
}

// endsInDamagedData reports whether the last row of a title is more like a spoilt row of the data.
func endsInDamagedData(title []row, data [][]byte) bool {
	cells := trimEmpty(title[len(title)-1].cells, len(data))
	numbers := numbersIn(cells)
	if len(numbers) == 0 {
		return false
	}
	arePowers := slices.ContainsFunc(numbers, isNegative) && slices.ContainsFunc(numbersIn(data), isNegative)
	isAlike := arePowers || isBit(numbers[len(numbers)-1])
	if looksLikeData(cells) {
		return isAlike
	}
	// A setting is a name and a number, unless it stands under a header.
	kinds := countKinds(cells)
	isSetting := len(numbers)+kinds[stampCell] == 1 && isText(cells[0]) && bytes.IndexAny(cells[0], "0123456789#") != 0
	if len(title) > 1 && namesKey(title[len(title)-2]) {
		isSetting = isSetting && !slices.Contains(rolesOf(columnNames(title[len(title)-2].cells, commas)), valueRole)
	}
	return isAlike && len(cells) == len(data) && 2*kinds[textCell] <= len(cells) && !isSetting
}

// findHeader takes the nearest row above the data that names its columns, and any rows of data under that.
func (s *sheet) findHeader(sample []row, d dialect) {
	if first := sample[s.first]; s.numbersAreNames(first, sample[s.first+1:]) {
		s.header = columnNames(trimEmpty(first.cells, s.width), commas)
		s.headerRow = first
		s.headerIsNumbers = !isText(first.cells[0])
		s.first++
		return
	}
	data := trimEmpty(sample[s.first].cells, s.width)
	for s.first > 0 && endsInDamagedData(sample[:s.first], data) && !namesKey(sample[s.first-1]) &&
		!s.numbersAreNames(sample[s.first-1], sample[s.first:]) {
		s.first-- // so that reading reports it
	}
	var candidates []row
	for _, r := range sample[:s.first+1] {
		candidates = append(candidates, row{cells: d.split(r.comment, nil)}, r)
	}
	isAdjacent := true // nothing but units or a rule stands between the candidate and the data
	for _, r := range slices.Backward(candidates[:len(candidates)-1]) {
		names := s.namesIn(r, d)
		roles := rolesOf(names)
		hasKey := keyAmong(roles) >= 0 && !hasValue(r)
		// Names that repeat are probably units. So is a row without a key, under one that has it.
		isBetter := s.header == nil || hasKey && keyAmong(rolesOf(s.header)) < 0 ||
			countDistinct(s.header) < len(s.header) && countDistinct(names) == len(names)
		isKeyOfPowers := hasKey && s.width == 2 && share(numbersIn(data[keyAmong(roles):][:1]), isNegative) > 0
		if names != nil && isBetter && !isKeyOfPowers && (isAdjacent || hasKey && slices.Contains(roles, valueRole)) {
			s.header = names
			s.headerRow = r
		}
		isAdjacent = isAdjacent && (names != nil || !bytes.ContainsFunc(r.text, unicode.IsLetter))
	}
}

// namesIn returns the names that a row gives the columns, or nil if it is no header.
func (s *sheet) namesIn(r row, d dialect) []string {
	cells := trimEmpty(r.cells, s.width)
	names := columnNames(cells, d)
	if len(names) == s.width-1 && len(names) > 1 { // R leaves out the name of its index column
		names = slices.Insert(names, 0, "")
		s.mayLackIndex = true
	}
	kinds := countKinds(cells)
	isSetting := kinds[valueCell] == 1 && kinds[textCell] > 0 && (s.width == 2 || kindOf(cells[len(cells)-1]) != valueCell)
	if len(names) != s.width || 2*kinds[emptyCell] > len(cells) || isSetting {
		return nil
	}
	return names
}

// numbersAreNames reports whether a row of numbers, after any corner, is a header all the
// same: slots, channels or frequencies, which rise and are unlike the data.
func (s *sheet) numbersAreNames(first row, below []row) bool {
	cells := trimEmpty(first.cells, 0)
	body := slices.DeleteFunc(whole(below, s.width), func(r row) bool { return bytes.Equal(r.text, first.text) })
	if len(body) == 0 || len(cells) != s.width {
		return false
	}
	isName := func(cell []byte) bool { return kindOf(cell) == valueCell && !bytes.EqualFold(cell, []byte("nan")) }
	corner := slices.IndexFunc(cells, isName)
	names, ok := parseAll(cells[max(corner, 0):])
	if !ok || len(names) < 2 || names[0] < 0 || !risesStrictly(names) || countKinds(cells)[stampCell] > 0 {
		return false
	}
	last := len(cells) - 1
	switch {
	case corner > 0 && namesKey(first):
		return true
	case shareOf(body, last, isBit) == 1:
		// A lone number among 0s and 1s is damage, unless it continues 0, 1, 2.
		overIndex := corner > 0 && isLabelColumn(0, nil, body)
		endsInNumbers := !slices.ContainsFunc(names[len(names)-2:], isBit)
		return overIndex || endsInNumbers || slices.Equal(names, []float64{0, 1, 2})
	case shareOf(body, last, isNegative) > 0.9:
		return true
	case names[0] > largestPower:
		return shareOf(body, last, func(v float64) bool { return v > largestPower }) == 0
	}
	return len(names) > 3 && names[0] <= 1 && evenlySpaced(names) && names[1]-names[0] == 1
}
