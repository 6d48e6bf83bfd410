package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"handoffsim/stats"
)

const missing = "-"

// decimals returns enough places for two digits of the half-width, or for five
// of the mean if there is none.
func decimals(e stats.Estimate) int {
	size, digits := e.HalfWidth(), 2
	if !(size > 1e-12) {
		size = math.Abs(e.Mean)
		digits = 5
		if !(size > 0) {
			return 4
		}
	}
	_, exponent, _ := strings.Cut(strconv.FormatFloat(size, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return max(0, min(digits-1-power, 12))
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

func interval(e stats.Estimate, places int) string {
	if math.IsNaN(e.StdErr) {
		return missing
	}
	return fmt.Sprintf("[%s, %s]", fixed(e.Low, places), fixed(e.High, places))
}

func plusMinus(e stats.Estimate) string {
	if math.IsNaN(e.StdErr) {
		return fixed(e.Mean, decimals(e))
	}
	longerArm := max(e.High-e.Mean, e.Mean-e.Low) // only a percentile's interval can be lopsided
	return fixed(e.Mean, decimals(e)) + " ± " + fixed(longerArm, decimals(e))
}

func signed(e stats.Estimate) string {
	if e.Mean > 0 {
		return "+" + plusMinus(e)
	}
	return plusMinus(e)
}

func signedPercent(share float64) string {
	if math.IsNaN(share) || math.IsInf(share, 0) {
		return missing
	}
	return fmt.Sprintf("%+.2f%%", 100*share)
}
