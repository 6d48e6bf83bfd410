package textfile

import (
	"bytes"
	"math"
	"regexp"
	"slices"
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
	if strings.Trim(text, "0123456789+-.,e") != "" || strings.ContainsAny(text, "_x") || strings.Trim(text, ",") != text {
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

// Errors end in these words to say what is wrong with a cell.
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

// stateWords says whether each word for a state means busy.
var stateWords = map[string]bool{"busy": true, "occupied": true, "idle": false, "free": false}

// TranslateWords replaces each word for a state by true or false, which are 1 and 0, and returns how many it replaced.
// It writes the value that the user has said to mean busy, so that words are never inverted.
func TranslateWords(cells [][]byte, zeroIsBusy bool) (count int) {
	for i, cell := range cells {
		if isBusy, isWord := stateWords[string(bytes.ToLower(cell))]; isWord {
			cells[i] = []byte(strconv.FormatBool(isBusy != zeroIsBusy))
			count++
		}
	}
	return count
}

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

// KindOf says what a cell holds. True, false and failed readings count as values.
func KindOf(cell []byte) CellKind {
	if len(cell) == 0 {
		return EmptyCell
	}
	if _, ok := ParseValue(cell); ok {
		return ValueCell
	}
	// Several separators show a row that was split at its decimal comma, and merely starts with a time.
	if len(cell) < 64 && stampPattern().Match(cell) && bytes.IndexAny(cell, ";\t|") == bytes.LastIndexAny(cell, ";\t|") {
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

// LooksLikeData reports whether a row has a value and no text, unlike a title or a header.
func LooksLikeData(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, IsText) && slices.ContainsFunc(cells, IsValue)
}

// looksLikeLabelledData reports whether a row has a value, and text in at most half of its cells.
func looksLikeLabelledData(cells [][]byte) bool {
	kinds := CountKinds(cells)
	return kinds[ValueCell] > 0 && 2*kinds[TextCell] <= len(cells)-kinds[EmptyCell]
}

// IsValue reports whether a cell is a number, a state or a failed reading.
func IsValue(cell []byte) bool { return KindOf(cell) == ValueCell }

// IsText reports whether a cell is neither empty, a number nor a time.
func IsText(cell []byte) bool { return KindOf(cell) == TextCell }

// IsNumberOrTime reports whether a cell is neither empty nor text.
func IsNumberOrTime(cell []byte) bool { return len(cell) > 0 && !IsText(cell) }

// CommonDecimals returns how many decimals all numbers among the cells have, or 0 if they differ.
func CommonDecimals(cells [][]byte) (common int) {
	for _, cell := range cells {
		decimals, ok := decimalsOf(cell)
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

// BreaksOff reports whether a cell is no value, or a number with fewer decimals than those around it have.
func BreaksOff(cell []byte, usualDecimals int) bool {
	decimals, isNumber := decimalsOf(cell)
	return isNumber && decimals < usualDecimals || KindOf(cell) != ValueCell
}

// decimalsOf returns how many digits follow the point, if the cell is a finite number.
func decimalsOf(cell []byte) (decimals int, ok bool) {
	if value, ok := ParseValue(cell); !ok || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	if point := bytes.IndexAny(cell, ".,"); point >= 0 {
		return len(cell) - 1 - point, true
	}
	return 0, true
}

// ParseAll returns the numbers among the cells, and reports whether all cells are numbers.
func ParseAll(cells [][]byte) (values []float64, ok bool) {
	values = NumbersIn(cells)
	return values, len(values) == len(cells)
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
