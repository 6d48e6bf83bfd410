package mac

import (
	"fmt"
	"strconv"
	"strings"
)

// An Option describes a parameter of a scheme, such as index in mctopm:index=kl.
type Option struct{ Name, Default, Help string }

// settings are the values of the built-in schemes' options.
type settings struct {
	margin, floor float64
	kl            bool
	window        int // how many of a pair's last picks count; 0 for all
}

// An option is an Option of a built-in scheme, with the means to check and store its value.
type option struct {
	Option
	allowed string // the valid values, in words for an error message
	set     func(s *settings, value string) (ok bool)
}

var (
	marginOption = shareOption(func(s *settings) *float64 { return &s.margin },
		Option{"margin", "0.1", "how much likelier another channel must be to stay free for a pair to leave"})
	floorOption = shareOption(func(s *settings) *float64 { return &s.floor },
		Option{"floor", "0", "the least chance to stay free at which a channel is used"})
	indexOption = option{
		Option{"index", "ucb", "ucb or kl, for the kl-UCB index"}, "ucb or kl",
		func(s *settings, value string) bool {
			s.kl = value == "kl"
			return s.kl || value == "ucb"
		},
	}
	windowOption = option{
		Option{"window", "0", "how many of a pair's last picks count; 0 for all"}, "a whole number from 0 to 1000000000",
		func(s *settings, value string) bool {
			picks, err := strconv.ParseFloat(value, 64)
			s.window = int(picks)
			return err == nil && 0 <= picks && picks <= 1e9 && float64(s.window) == picks
		},
	}
)

// shareOption returns an option whose value is a number from 0 to 1. at says where to store it.
func shareOption(at func(*settings) *float64, described Option) option {
	return option{described, "a number from 0 to 1", func(s *settings, value string) bool {
		share, err := strconv.ParseFloat(value, 64)
		*at(s) = share
		return err == nil && 0 <= share && share <= 1
	}}
}

// withOptions fills in New, With and Options for a built-in scheme whose selector takes options.
func withOptions(scheme Scheme, newSelector func(Setup, settings) Selector, options ...option) Scheme {
	var defaults settings
	for _, o := range options {
		o.set(&defaults, o.Default)
		scheme.Options = append(scheme.Options, o.Option)
	}
	return withSettings(builtIn(scheme), defaults, newSelector, options)
}

// withSettings returns the scheme with a New that uses these settings, and a With that changes one of them.
func withSettings(scheme Scheme, s settings, newSelector func(Setup, settings) Selector, options []option) Scheme {
	scheme.New = func(setup Setup) Selector { return newSelector(setup, s) }
	scheme.With = func(name, value string) (Scheme, error) {
		for _, o := range options {
			if o.Name != name {
				continue
			}
			changed := s
			if !o.set(&changed, strings.ToLower(value)) {
				return scheme, fmt.Errorf("%s:%s: %.60q is not allowed; use %s", scheme.Name, name, value, o.allowed)
			}
			tuned := scheme
			tuned.Tuning += JoinOptions("", OptionValue{name, value})
			return withSettings(tuned, changed, newSelector, options), nil
		}
		return scheme, fmt.Errorf("%s has no option %.60q; it has %s", scheme.Name, name, strings.Join(scheme.optionNames(), " and "))
	}
	return scheme
}
