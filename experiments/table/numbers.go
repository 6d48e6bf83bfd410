package table

import (
	"fmt"
	"math"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/stats"
)

const missing = "-"

// negligible is the size up to which a number is taken for an error of rounding.
const negligible = 1e-12

// decimals returns enough places for two significant digits of the half-width.
// An estimate without an interval gets five significant digits of its mean.
func decimals(e stats.Estimate) int {
	size, digits := e.HalfWidth(), 2
	if !(size > negligible) {
		size = math.Abs(e.Mean)
		digits = 5
		if !(size > 0) {
			return 4
		}
	}
	return min(placesFor(size, digits), 12)
}

// fixed writes whole numbers, such as a median of 1 or an idle share of 0, without decimals.
func fixed(value float64, places int) string {
	switch {
	case math.IsNaN(value):
		return missing
	case value == math.Trunc(value):
		places = 0
	}
	return strconv.FormatFloat(value, 'f', places, 64)
}

// A cell is the text of one place in a table. One that shows an estimate keeps it, so that
// [Table.ForPaper] can write it with other decimals and need not round twice.
type cell struct {
	text     string
	estimate stats.Estimate
	places   int // the decimals of text
	spell    spelling
}

// A spelling writes an estimate, and uses digits to write each number of it.
type spelling func(e stats.Estimate, digits func(float64) string) string

// numberCell writes an estimate with so many decimals.
func numberCell(e stats.Estimate, places int, spell spelling) cell {
	return cell{spell(e, func(value float64) string { return fixed(value, places) }), e, places, spell}
}

// estimateCell writes a mean ± its half-width, or with the ends of its interval if that is lopsided.
func estimateCell(e stats.Estimate) cell { return numberCell(e, decimals(e), plusMinus) }

// modelCell writes the model's value with the decimals of the estimate that it stands beside.
func modelCell(p *experiments.Point, m experiments.Metric) cell {
	return numberCell(stats.Estimate{Mean: p.Model(m)}, decimals(p.Estimate(m)), meanAlone)
}

func textCells(texts ...string) []cell {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i].text = text
	}
	return cells
}

func meanAlone(e stats.Estimate, digits func(float64) string) string { return digits(e.Mean) }

func interval(e stats.Estimate, digits func(float64) string) string {
	if math.IsNaN(e.StdErr) {
		return missing
	}
	return fmt.Sprintf("[%s, %s]", digits(e.Low), digits(e.High))
}

func plusMinus(e stats.Estimate, digits func(float64) string) string {
	if math.IsNaN(e.StdErr) {
		return digits(e.Mean)
	}
	if isLopsided(e) {
		return digits(e.Mean) + " " + interval(e, digits)
	}
	longerArm := max(e.High-e.Mean, e.Mean-e.Low) // the two differ only by rounding
	return digits(e.Mean) + " ± " + digits(longerArm)
}

// isLopsided reports whether the mean lies off the middle of its interval, as that of a percentile can.
func isLopsided(e stats.Estimate) bool {
	const rounding = 1e-12
	offCentre := math.Abs((e.High - e.Mean) - (e.Mean - e.Low))
	return e.StdErr > 0 && offCentre > rounding*max(math.Abs(e.Low), math.Abs(e.High))
}

func signed(e stats.Estimate, digits func(float64) string) string {
	if e.Mean > 0 {
		return "+" + plusMinus(e, digits)
	}
	return plusMinus(e, digits)
}

func signedPercent(share float64) string {
	if math.IsNaN(share) || math.IsInf(share, 0) {
		return missing
	}
	return fmt.Sprintf("%+.2f%%", 100*share)
}
