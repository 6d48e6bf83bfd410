package trace

import "slices"

// findHeader returns the column names from the lines above the first row of
// data, or nil. They may be one short.
func (m *matrix) findHeader(above []row, first row) (header []string) {
	candidates := [][][]byte{m.dialect.split(first.comment, nil)}
	for _, r := range above {
		candidates = append(candidates, r.cells)
	}
	for _, cells := range slices.Backward(candidates) {
		cells = trimEmpty(cells, m.width)
		fits := len(cells) == m.width || len(cells) == m.width-1 && len(cells) >= 2
		if !fits || 2*countKinds(cells)[emptyCell] > len(cells) {
			continue
		}
		names := columnNames(cells, commas)
		// Names that repeat are probably a row of units under the real ones.
		if countDistinct(names) == len(names) {
			return names
		}
		if header == nil {
			header = names
		}
	}
	return header
}

// numbersAreNames reports whether a first row without text is a header all the
// same: channel numbers or frequencies, which rise and are unlike the data.
func numbersAreNames(first row, body []row) bool {
	cells := trimEmpty(first.cells, 0)
	if len(body) == 0 || len(cells) != len(body[0].cells) {
		return false
	}
	corner := slices.IndexFunc(cells, func(cell []byte) bool { return len(cell) > 0 })
	names, ok := parseAll(cells[corner:])
	if !ok || len(names) < 2 || names[0] < 0 || !risesStrictly(names) {
		return false
	}
	last := len(cells) - 1
	switch {
	case shareOf(body, last, isBit) == 1:
		// A lone number among 0s and 1s is damage, unless it continues 0, 1, 2.
		overIndex := corner > 0 && isLabelColumn(0, nil, body)
		twoNumbers := isNoBit(names[len(names)-1]) && isNoBit(names[len(names)-2])
		return overIndex || twoNumbers || slices.Equal(names, []float64{0, 1, 2})
	case shareOf(body, last, isNegative) > 0.9:
		return true
	case names[0] > largestPower:
		return shareOf(body, last, func(v float64) bool { return v > largestPower }) == 0
	}
	return len(names) > 3 && names[0] <= 1 && evenlySpaced(names) && names[1]-names[0] == 1
}

// checkAbove refuses to skip, as a title or header, what looks like a damaged row of data.
func (m *matrix) checkAbove(above []row) error {
	for _, r := range whole(above, m.width) {
		cells := r.cells[m.labels:]
		numbers := numbersIn(cells)
		column := slices.IndexFunc(cells, isText)
		areNames := risesStrictly(numbers) && len(numbers) > 1 && share(numbers, isNegative) == 0
		if !m.powers {
			numbers = slices.DeleteFunc(numbers, isNoBit)
		}
		switch {
		case column >= 0 && 2*len(numbers) >= len(cells) && areNames && m.powers:
			return r.cellError(m.labels+column, cells[column],
				"stands among numbered channels, but is neither one of them nor a time; remove its column")
		case 2*len(numbers) < len(cells), areNames && column < 0, len(numbers) == 1 && len(cells) == 1:
		case slices.ContainsFunc(r.cells, isText):
			column = slices.IndexFunc(r.cells, isText)
			return r.cellError(column, r.cells[column], "is not a number, though the rest of the row looks like data")
		}
	}
	return nil
}

// checkCommas refuses what may be powers such as -70,5 among separating commas.
func (m *matrix) checkCommas(header []string, body []row) error {
	if m.dialect != commas || header != nil || !m.powers || (m.width-m.labels)%2 != 0 || len(body) == 0 {
		return nil
	}
	for _, r := range body {
		for i, cell := range r.cells[m.labels:] {
			isWholePart := i%2 == 0
			if len(cell) == 0 || slices.Contains(cell, '.') || (cell[0] == '-') != isWholePart {
				return nil
			}
		}
	}
	return body[0].errorf("the commas may be decimal commas or separators: " +
		"save the file with decimal points, or with semicolons between the cells")
}
