package sim

import (
	"errors"
	"maps"
	"regexp"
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

var spaceInOptions = regexp.MustCompile(`\s*([:=])\s*`)

// schemeField reads a built-in scheme with its options, as in mctopm:index=kl.
func schemeField() field {
	names := schemeNames()
	return field{
		allowed: oneOf(names),
		parse: func(s *Setting, text string) (err error) {
			name, options := mac.SplitOptions(spaceInOptions.ReplaceAllString(text, "$1"))
			i := slices.Index(names, StandardName(name))
			switch {
			case strings.Contains(name, ":"):
				return errors.New("an option is written as :NAME=VALUE")
			case i < 0:
				return errNotAllowed
			}
			s.Scheme, err = mac.AllSchemes()[i].Variant(options...)
			return err
		},
		text:  func(s *Setting) string { return s.Scheme.Name },
		valid: always,
	}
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

// Params returns every parameter of the setting: those of [Params], one for each of its SchemeOptions,
// one for each key of a group that was set as NAME.KEY, and any Case.
func (s *Setting) Params() []Param {
	all := Params()
	for _, option := range slices.Sorted(maps.Keys(s.SchemeOptions)) {
		all = append(all, optionParam(option))
	}
	for _, name := range s.variedKeys {
		p, _ := groupKeyParam(name)
		all = append(all, p)
	}
	if s.Case != "" {
		all = append(all, caseParam)
	}
	return all
}
