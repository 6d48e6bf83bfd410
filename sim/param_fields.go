package sim

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

var errNotAllowed = errors.New("not allowed")

func (f field) described(allowed string) field {
	f.allowed = allowed
	return f
}

// parseNumber reads a finite decimal number. strconv alone would also take NaN and hexadecimal.
func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil || strings.ContainsAny(text, "xXnN") {
		return 0, errNotAllowed
	}
	return value + 0, nil // -0 becomes 0
}

// ParseWhole reads a count exactly, however it is spelled: 010 is ten, and 1e6 a million.
func ParseWhole(text string) (uint64, error) {
	if value, err := parseNumber(text); err != nil || value < 0 || value > 0x1p64 {
		return 0, errNotAllowed
	}
	exact, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	if !ok || !exact.IsInt() || !exact.Num().IsUint64() {
		return 0, errNotAllowed
	}
	return exact.Num().Uint64(), nil
}

// FormatNumber spells a number with the fewest digits that read back exactly,
// and with an exponent only if it is very large or very small.
func FormatNumber(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func whole[T int | int64 | uint64](at func(*Setting) *T, low, high T) field {
	return field{
		allowed: fmt.Sprintf("a whole number from %d to %d", low, high),
		numeric: true,
		parse: func(s *Setting, text string) error {
			value, err := ParseWhole(text)
			if value > uint64(high) {
				return errNotAllowed
			}
			*at(s) = T(value)
			return err
		},
		text: func(s *Setting) string {
			if *at(s) < 0 {
				return strconv.FormatInt(int64(*at(s)), 10)
			}
			return strconv.FormatUint(uint64(*at(s)), 10)
		},
		valid: func(s *Setting) bool { return low <= *at(s) && *at(s) <= high },
	}
}

func number(at func(*Setting) *float64, low, high float64) field {
	return field{
		allowed: fmt.Sprintf("a number from %s to %s", FormatNumber(low), FormatNumber(high)),
		numeric: true,
		parse: func(s *Setting, text string) (err error) {
			*at(s), err = parseNumber(text)
			return err
		},
		text:  func(s *Setting) string { return FormatNumber(*at(s)) },
		valid: func(s *Setting) bool { return low <= *at(s) && *at(s) <= high },
	}
}

func probability(at func(*Setting) *float64) field { return number(at, 0, 1) }

func choice[T ~string](at func(*Setting) *T, options ...T) field {
	names := make([]string, len(options))
	for i, option := range options {
		names[i] = string(option)
	}
	return field{
		allowed: oneOf(names),
		parse: func(s *Setting, text string) error {
			*at(s) = T(strings.ToLower(text))
			return nil
		},
		text:  func(s *Setting) string { return string(*at(s)) },
		valid: func(s *Setting) bool { return slices.Contains(options, *at(s)) },
	}
}

func oneOf(names []string) string {
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

func truth(at func(*Setting) *bool) field {
	return field{
		allowed: "true or false",
		boolean: true,
		parse: func(s *Setting, text string) error {
			value, err := strconv.ParseBool(text)
			if err != nil {
				return errNotAllowed
			}
			*at(s) = value
			return nil
		},
		text:  func(s *Setting) string { return strconv.FormatBool(*at(s)) },
		valid: always,
	}
}

// orUnset lets a field also have the zero value of its type, which only Go code can give it, and which is spelt "".
func orUnset[T comparable](at func(*Setting) *T, f field) field {
	isUnset := func(s *Setting) bool { return *at(s) == *new(T) }
	optional := f
	optional.parse = func(s *Setting, text string) error {
		err := f.parse(s, text)
		if err == nil && isUnset(s) {
			return errNotAllowed
		}
		return err
	}
	optional.text = func(s *Setting) string {
		if isUnset(s) {
			return ""
		}
		return f.text(s)
	}
	optional.valid = func(s *Setting) bool { return isUnset(s) || f.valid(s) }
	return optional
}

// always accepts every value. It is the valid function of a field that its parser or Resolve checks instead.
func always(*Setting) bool { return true }

// StandardName forgives how people type the name of a parameter or a scheme. It
// returns the name in lower case, with hyphens for underscores and spaces.
func StandardName(name string) string {
	return hyphenator.Replace(strings.ToLower(strings.TrimSpace(name)))
}

var hyphenator = strings.NewReplacer("_", "-", " ", "-")
