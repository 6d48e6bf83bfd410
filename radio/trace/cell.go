package trace

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseValue reads a cell as a number, with a decimal point or comma. True and
// false are 1 and 0, and a failed reading is NaN.
func parseValue(cell []byte) (float64, bool) {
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
	text := strings.ToLower(cleanName(bytes.ReplaceAll(cell, []byte("−"), []byte("-"))))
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

// parsePower reads a cell as a power in dB.
func parsePower(cell []byte) (float64, bool) {
	power, ok := parseValue(cell)
	return power, ok && !(power > largestPower)
}

const (
	notAPower = "is not a power in dB"
	notAState = "is neither 0 nor 1, unlike the other cells"
)

func isBit(value float64) bool { return value == 0 || value == 1 }

var stampPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(strings.Join([]string{
		`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}`, // 2026-03-02
		`\d:\d\d`,                          // 9:30
		`^\d{8}T\d`,                        // 20260302T0930
		`^\d{1,2}[- ]\pL{3,9}[- ]\d\d`,     // 2 March 26
		`^\pL{3,9}\.? \d{1,2},? \d{4}`,     // Mar. 2, 2026
	}, "|"))
})

type cellKind int

const (
	emptyCell cellKind = iota
	valueCell
	stampCell // a date or a time
	textCell
	cellKinds
)

func kindOf(cell []byte) cellKind {
	if len(cell) == 0 {
		return emptyCell
	}
	if _, ok := parseValue(cell); ok {
		return valueCell
	}
	if len(cell) < 64 && stampPattern().Match(cell) {
		return stampCell
	}
	return textCell
}

func countKinds(cells [][]byte) (counts [cellKinds]int) {
	for _, cell := range cells {
		counts[kindOf(cell)]++
	}
	return counts
}

// looksLikeData tells a row of data from a title or a header.
func looksLikeData(cells [][]byte) bool {
	hasValue := false
	for _, cell := range cells {
		kind := kindOf(cell)
		if kind == textCell {
			return false
		}
		hasValue = hasValue || kind == valueCell
	}
	return hasValue
}

// looksLikeLabelledData also lets up to half of the cells be text.
func looksLikeLabelledData(cells [][]byte) bool {
	kinds := countKinds(cells)
	return kinds[valueCell] > 0 && 2*kinds[textCell] <= len(cells)-kinds[emptyCell]
}

// holdsPowers tells powers from states, given the share of a table's values that are 0 or 1.
func (o Options) holdsPowers(bitShare float64) bool {
	return bitShare < 0.5 || bitShare < 1 && o.Threshold != nil
}

// checkValue says what is wrong with a value of a table of powers or of states, if anything.
func checkValue(value float64, powers bool) (problem string) {
	switch {
	case powers && value > largestPower:
		return notAPower
	case !powers && !isBit(value) && !math.IsNaN(value):
		return notAState
	}
	return ""
}

func isText(cell []byte) bool { return kindOf(cell) == textCell }
