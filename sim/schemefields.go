package sim

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"handoffsim/mac"
)

func schemeNames() (names []string) {
	for _, scheme := range mac.AllSchemes() {
		names = append(names, scheme.Name)
	}
	return names
}

func schemeDraws() []string {
	return append(schemeNames(), "mctopm:index=kl", "selfish:index=kl:window=20", "predictive:margin=0:floor=0.5")
}

// schemeField reads a built-in scheme with its options, as in mctopm:index=kl.
func schemeField() field {
	names := schemeNames()
	return field{
		allowed: oneOf(names),
		parse: func(s *Setting, text string) (err error) {
			parts := strings.Split(text, ":")
			i := slices.Index(names, StandardName(parts[0]))
			if i < 0 {
				return errNotAllowed
			}
			s.Scheme, err = withOptions(mac.AllSchemes()[i], parts[1:])
			return err
		},
		text:  func(s *Setting) string { return s.Scheme.Name },
		valid: always,
	}
}

func withOptions(scheme mac.Scheme, options []string) (mac.Scheme, error) {
	spelt := scheme.Name
	for _, option := range options {
		name, value, ok := strings.Cut(option, "=")
		name = StandardName(name)
		switch {
		case scheme.With == nil:
			return scheme, fmt.Errorf("%s has no options", scheme.Name)
		case !ok:
			return scheme, errors.New("an option is written as :NAME=VALUE")
		case strings.Contains(spelt, ":"+name+"="):
			return scheme, fmt.Errorf("%s: the option %s is given twice", scheme.Name, name)
		}
		var err error
		scheme, err = scheme.With(name, value)
		if err != nil {
			return scheme, err
		}
		spelt += ":" + name + "=" + value
	}
	scheme.Name = spelt
	return scheme, nil
}

// OptionPrefix makes a parameter that can be varied out of the name of a scheme's option.
const OptionPrefix = "scheme."

// optionParam only notes the value. Package experiments gives it to the schemes that have the option.
func optionParam(option string) Param {
	return Param{
		Name: OptionPrefix + option, Help: "the option " + option + " of the scheme", Group: Traffic,
		field: field{
			allowed: "a number; to compare other values, give the scheme once with each",
			numeric: true,
			parse: func(s *Setting, text string) error {
				value, err := parseNumber(text)
				options := map[string]string{}
				maps.Copy(options, s.SchemeOptions)
				options[option] = FormatNumber(value)
				s.SchemeOptions = options
				return err
			},
			text:  func(s *Setting) string { return s.SchemeOptions[option] },
			valid: always,
		},
	}
}

// Params returns every parameter of the setting: those of [Params], and one for each of its SchemeOptions.
func (s *Setting) Params() []Param {
	all := Params()
	for _, option := range slices.Sorted(maps.Keys(s.SchemeOptions)) {
		all = append(all, optionParam(option))
	}
	return all
}
