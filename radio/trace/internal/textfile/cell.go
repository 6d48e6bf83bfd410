package textfile

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"handoffsim/radio/trace/internal/numeric"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ParseValue reads a cell as a number, with a decimal point or comma. True and
// false are 1 and 0, and a failed reading is NaN.
func ParseValue(cell []byte) (float64, bool) {
	// Short plain decimals are nearly all of any file, and are exact this way.
	digits, sign := cell, 1.0
	if len(cell) > 1 && cell[0] == '-' {
		digits = cell[1:]
		sign = -1
	}
	if len(digits) == 0 || len(digits) >= len(powersOfTen) {
		return parseUnusual(cell)
	}
	mantissa, decimals := int64(0), 0
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + int64(c-'0')
		case (c == '.' || c == ',') && decimals == 0 && i > 0 && i < len(digits)-1:
			decimals = len(digits) - 1 - i
		default:
			return parseUnusual(cell)
		}
	}
	return sign * float64(mantissa) / powersOfTen[decimals], true
}

func parseUnusual(cell []byte) (float64, bool) {
	if len(cell) == 0 || len(cell) > 400 {
		return 0, false
	}
	text := strings.ToLower(CleanName(bytes.ReplaceAll(cell, []byte("−"), []byte("-"))))
	switch strings.TrimLeft(text, "+-") {
	case "nan", "nan(ind)", "1.#j", "1.#r", "1.#io", "1.#ind", "1.#qnan":
		return math.NaN(), true
	}
	switch text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	case "-inf", "-infinity", "-1.#inf":
		return math.Inf(-1), true
	}
	if strings.Trim(text, "0123456789+-.,e") != "" || strings.ContainsAny(text, "_x") {
		return 0, false
	}
	if strings.Trim(text, ",") != text {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil
}

// ParsePower reads a cell as a power in dB.
func ParsePower(cell []byte) (float64, bool) {
	power, ok := ParseValue(cell)
	return power, ok && !(power > numeric.LargestPower)
}

// What can be wrong with a cell.
const (
	NotAPower = "is not a power in dB"
	NotAState = "is neither 0 nor 1, unlike the other cells"
)

var stampPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(strings.Join([]string{
		`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}`, // 2026-03-02
		`\d:\d\d`,                          // 9:30
		`^\d{8}T\d`,                        // 20260302T0930
		`^\d{1,2}[- ]\pL{3,9}[- ]\d\d`,     // 2 March 26
		`^\pL{3,9}\.? \d{1,2},? \d{4}`,     // Mar. 2, 2026
	}, "|"))
})

// A CellKind is what a cell holds.
type CellKind int

// The kinds of cell.
const (
	EmptyCell CellKind = iota
	ValueCell
	StampCell // a date or a time
	TextCell
	cellKinds
)

// KindOf takes true, false and failed readings for values.
func KindOf(cell []byte) CellKind {
	if len(cell) == 0 {
		return EmptyCell
	}
	if _, ok := ParseValue(cell); ok {
		return ValueCell
	}
	if len(cell) < 64 && stampPattern().Match(cell) {
		return StampCell
	}
	return TextCell
}

// CountKinds returns how many cells there are of each kind.
func CountKinds(cells [][]byte) (counts [cellKinds]int) {
	for _, cell := range cells {
		counts[KindOf(cell)]++
	}
	return counts
}

// LooksLikeData tells a row of data from a title or a header.
func LooksLikeData(cells [][]byte) bool {
	hasValue := false
	for _, cell := range cells {
		kind := KindOf(cell)
		if kind == TextCell {
			return false
		}
		hasValue = hasValue || kind == ValueCell
	}
	return hasValue
}

// looksLikeLabelledData also lets up to half of the cells be text.
func looksLikeLabelledData(cells [][]byte) bool {
	kinds := CountKinds(cells)
	return kinds[ValueCell] > 0 && 2*kinds[TextCell] <= len(cells)-kinds[EmptyCell]
}

// IsText reports whether a cell is neither empty, a number nor a time.
func IsText(cell []byte) bool { return KindOf(cell) == TextCell }

// CommonDecimals returns how many decimals all numbers among the cells have, or 0 if they differ.
func CommonDecimals(cells [][]byte) (common int) {
	for _, cell := range cells {
		decimals, ok := DecimalsOf(cell)
		if !ok {
			continue
		}
		if decimals == 0 || common != 0 && decimals != common {
			return 0
		}
		common = decimals
	}
	return common
}

// DecimalsOf returns how many digits follow the point, if the cell is a finite number.
func DecimalsOf(cell []byte) (decimals int, ok bool) {
	if value, ok := ParseValue(cell); !ok || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	if point := bytes.IndexAny(cell, ".,"); point >= 0 {
		return len(cell) - 1 - point, true
	}
	return 0, true
}

// ParseAll returns the cells as numbers, if all are.
func ParseAll(cells [][]byte) (values []float64, ok bool) {
	for _, cell := range cells {
		value, ok := ParseValue(cell)
		if !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}

// NumbersIn returns those of the cells that are numbers.
func NumbersIn(cells [][]byte) (values []float64) {
	for _, cell := range cells {
		if value, ok := ParseValue(cell); ok {
			values = append(values, value)
		}
	}
	return values
}
