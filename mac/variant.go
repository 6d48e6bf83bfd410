package mac

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// An OptionValue is one NAME=VALUE in a scheme's spelling, such as margin=0 in predictive:margin=0.
type OptionValue struct{ Name, Value string }

var optionStart = regexp.MustCompile(`:([A-Za-z_][\w-]*)=`)

// SplitOptions reads a scheme's spelling: its name, and then :NAME=VALUE for each option. A value may hold colons.
func SplitOptions(spelling string) (name string, options []OptionValue) {
	parts := optionStart.Split(spelling, -1)
	for i, match := range optionStart.FindAllStringSubmatch(spelling, -1) {
		options = append(options, OptionValue{match[1], parts[i+1]})
	}
	return parts[0], options
}

// JoinOptions is the inverse of [SplitOptions].
func JoinOptions(name string, options ...OptionValue) string {
	for _, o := range options {
		name += ":" + o.Name + "=" + o.Value
	}
	return name
}

// Variant returns the scheme with some options set, under a name that spells them,
// so that it can be compared with other variants.
func (s Scheme) Variant(options ...OptionValue) (Scheme, error) {
	variant := s
	var set []OptionValue
	for _, o := range options {
		o.Name = s.optionName(o.Name)
		switch {
		case variant.With == nil:
			return s, fmt.Errorf("%s has no options", s.Name)
		case slices.ContainsFunc(set, func(other OptionValue) bool { return other.Name == o.Name }):
			return s, fmt.Errorf("%s: the option %s is given twice", s.Name, o.Name)
		case len(s.Options) > 0 && !slices.Contains(s.optionNames(), o.Name):
			return s, fmt.Errorf("%s has no option %.60q; it has %s", s.Name, o.Name, strings.Join(s.optionNames(), " and "))
		}
		var err error
		variant, err = variant.With(o.Name, o.Value)
		if err != nil {
			return s, err
		}
		set = append(set, o)
	}
	variant.Name = JoinOptions(s.Name, set...)
	variant.Tuning = s.Tuning
	return variant, nil
}

func (s Scheme) optionNames() (names []string) {
	for _, o := range s.Options {
		names = append(names, o.Name)
	}
	return names
}

// optionName returns the option that a typed name means, whatever its case, hyphens and underscores.
func (s Scheme) optionName(typed string) string {
	for _, name := range s.optionNames() {
		if strings.EqualFold(strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(typed, "_", "-")) {
			return name
		}
	}
	return typed
}
