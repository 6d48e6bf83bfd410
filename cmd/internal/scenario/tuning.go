package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/mac"
	"handoffsim/sim"
)

// An axis scheme.NAME varies the option of the only scheme, or of each that is spelt with it.

// splitOptions returns the options that a scheme is named with, and those that the job varies for it.
// A varied option is taken out of the name. If the job has the same scheme more than once, it stays there as NAME=varied.
func (j *Job) splitOptions(scheme string, given []mac.OptionValue) (named []mac.OptionValue, varied []mac.Option) {
	used := j.usedSchemes()
	named = slices.Clone(given)
	isTwin := func(other string) bool { return other != scheme && baseOf(other) == baseOf(scheme) }
	hasTwin := slices.ContainsFunc(used, isTwin)
	for _, axis := range j.Vary {
		option, isOption := strings.CutPrefix(axis.Param, sim.OptionPrefix)
		sameName := func(o mac.OptionValue) bool { return hyphenated(o.Name) == hyphenated(option) }
		i := slices.IndexFunc(named, sameName)
		if !isOption || i < 0 && len(used) > 1 {
			continue
		}
		varied = append(varied, mac.Option{Name: option})
		if hasTwin {
			named[i].Value = "varied"
		} else {
			named = slices.DeleteFunc(named, sameName)
		}
	}
	return named, varied
}

func hyphenated(name string) string { return strings.ReplaceAll(name, "_", "-") }

// baseOf returns a scheme of a job without its options.
func baseOf(scheme string) string {
	if spec := specOf(scheme); spec != nil {
		return spec.File
	}
	name, _ := mac.SplitOptions(scheme)
	return name
}

// refuseSecondValue finds a list such as mine.py:eps=0.01,0.1, whose second item is a number and no scheme.
func refuseSecondValue(scheme, next string) error {
	_, options := mac.SplitOptions(scheme)
	if _, err := strconv.ParseFloat(strings.TrimSpace(next), 64); err != nil || len(options) == 0 {
		return nil
	}
	last := options[len(options)-1]
	return fmt.Errorf("an option takes one value; to try several, give --vary %s%s=%s,%s",
		sim.OptionPrefix, last.Name, last.Value, next)
}
