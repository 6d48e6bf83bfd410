package naming

import (
	"encoding/json"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// OptionValues returns the options as the program gets them.
func (s Spec) OptionValues() map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for _, o := range s.Options {
		values[o.Name] = json.RawMessage(asJSON(o.Value))
	}
	return values
}

// decimal takes underscores only between groups of three digits, so that 2024_01_15 stays text.
var decimal = regexp.MustCompile(`^[+-]?(\d*|\d{1,3}(_\d{3})+)(\.\d*)?([eE][+-]?\d+)?$`)

// asJSON keeps whole numbers, other numbers, true and false what they are. The rest is text.
func asJSON(value string) string {
	if whole, ok := new(big.Int).SetString(value, 10); ok {
		return whole.String()
	}
	number, err := strconv.ParseFloat(value, 64)
	if err == nil && decimal.MatchString(value) {
		return strconv.FormatFloat(number, 'e', -1, 64)
	}
	if lower := strings.ToLower(value); lower == "true" || lower == "false" {
		return lower
	}
	return Quoted(value)
}

// IsText reports whether an option's value reaches the program as text.
func IsText(value string) bool { return asJSON(value) == Quoted(value) }

// Quoted returns text as JSON.
func Quoted(text string) string {
	encoded, _ := json.Marshal(text) // a string cannot fail
	return string(encoded)
}
