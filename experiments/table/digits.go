package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// startBlock makes the next row the first of a block: rows whose numbers are read together, so that they
// are rounded alike in each column. A table that never calls it is one block.
func (t *Table) startBlock() { t.blockStarts = append(t.blockStarts, len(t.Rows)) }

// StartsBlock reports whether a row is the first of a block, such as those of [OneTable]. The tables of [Table.ForPaper] have none.
func (t *Table) StartsBlock(row int) bool { return slices.Contains(t.blockStarts, row) }

// Round gives each block of a column as many decimals as its largest mean needs for so many significant digits.
// No value becomes 0 by that: a small mean gets more decimals, and a small half-width is rounded up. Parameters stay as they are.
func (t *Table) Round(digits int) {
	t.respell(func(cells []*cell) {
		largest := 0.0
		for _, c := range cells {
			if size := math.Abs(c.estimate.Mean); size > max(largest, negligible) && !math.IsInf(size, 0) {
				largest = size
			}
		}
		for _, c := range cells {
			if isWidened := c.round(placesFor(largest, digits)); isWidened {
				t.Notes = withNew(t.Notes, "A half-width that would be 0 with these digits is rounded up.")
			}
		}
	})
}

// respell lets a function rewrite the numbers of each block of each column. [Table.ForPaper] then leaves them as they are.
func (t *Table) respell(rewrite func([]*cell)) {
	t.isRounded = true
	rows := min(len(t.Rows), len(t.cells))
	bounds := slices.Concat([]int{0}, t.blockStarts, []int{rows})
	for column := range t.Columns {
		for i, from := range bounds[:len(bounds)-1] {
			rewrite(t.numbersIn(from, min(bounds[i+1], rows), column, column+1))
		}
		t.showCells(column)
	}
}

// showCells copies the numbers of a column from its cells into the Rows.
func (t *Table) showCells(column int) {
	for r, row := range t.cells[:min(len(t.Rows), len(t.cells))] {
		if column < len(row) && row[column].spell != nil {
			t.Rows[r][column] = row[column].text
		}
	}
}

// numbersIn returns the cells that show an estimate, in a range of rows and a range of columns.
func (t *Table) numbersIn(fromRow, toRow, fromColumn, toColumn int) (numbers []*cell) {
	for r := fromRow; r < toRow; r++ {
		for c := fromColumn; c < min(toColumn, len(t.cells[r])); c++ {
			if t.cells[r][c].spell != nil {
				numbers = append(numbers, &t.cells[r][c])
			}
		}
	}
	return numbers
}

// placesFor returns the decimals that give a size so many significant digits.
func placesFor(size float64, digits int) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(size, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return max(0, digits-1-power)
}

// round writes the cell with so many decimals, or with more if its mean would be 0. It reports whether it has rounded the half-width up.
func (c *cell) round(places int) (isWidened bool) {
	vanishes := func(size float64) bool {
		return size > negligible && strings.Trim(strconv.FormatFloat(size, 'f', places, 64), "0.") == ""
	}
	e := c.estimate
	if math.Abs(e.Mean) <= negligible {
		e.Mean = 0 // or it could be written as -0
	}
	if vanishes(math.Abs(e.Mean)) {
		places = placesFor(math.Abs(e.Mean), 1)
	}
	isWidened = vanishes(e.HalfWidth()) && !isLopsided(c.estimate)
	if isWidened {
		e.Low = e.Mean - math.Pow10(-places)
		e.High = e.Mean + math.Pow10(-places)
	}
	c.text = c.spell(e, withDecimals(places))
	return isWidened
}

// alignToIntervals writes the cells with their [commonDecimals].
func alignToIntervals(cells []*cell) {
	digits := withDecimals(commonDecimals(cells))
	for _, c := range cells {
		c.text = c.spell(c.estimate, digits)
	}
}

// commonDecimals returns the fewest decimals that give the widest interval of some cells two significant digits,
// and the narrowest at least one. Whole numbers ask for none.
func commonDecimals(cells []*cell) int {
	var asked []int
	for _, c := range cells {
		if strings.Contains(c.text, ".") {
			asked = append(asked, c.places)
		}
	}
	if len(asked) == 0 {
		return 0
	}
	return max(slices.Min(asked), slices.Max(asked)-1)
}

func withDecimals(places int) func(float64) string {
	return func(value float64) string {
		if math.IsNaN(value) {
			return missing
		}
		return strconv.FormatFloat(value, 'f', places, 64)
	}
}
