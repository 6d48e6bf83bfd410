package scenario

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/mac"
	"handoffsim/sim"
)

// TunedCommand returns the command that runs the job's setting on the next seed, with the options
// that it varies fixed. tunings has the chosen options of each scheme, in the job's order, as in ":eps=0.1".
func (j *Job) TunedCommand(tunings []string) string {
	var schemes []string
	for i, text := range j.usedSchemes() {
		name, options := mac.SplitOptions(nearby(text))
		_, chosen := mac.SplitOptions(tunings[i])
		options = slices.DeleteFunc(options, func(o mac.OptionValue) bool {
			return slices.ContainsFunc(chosen, func(c mac.OptionValue) bool { return hyphenated(c.Name) == hyphenated(o.Name) })
		})
		schemes = append(schemes, mac.JoinOptions(name, append(options, chosen...)...))
	}
	schemes = slices.Compact(schemes)
	words := []string{"handoffsim", "run", "--scheme", schemes[0]}
	if len(schemes) > 1 {
		words = []string{"handoffsim", "compare", "--schemes", strings.Join(schemes, ",")}
	}
	setting := j.Setting
	setting.Seed++
	setting.Trace.File = nearby(setting.Trace.File)
	for _, p := range sim.Params() {
		value := p.Get(&setting)
		if p.Name == "trace" {
			value = setting.Trace.File
		}
		switch isSet := j.given[p.Name] || p.Name == "seed"; {
		case !isSet || value == "" || value == j.defaultOf(p) || p.Name == "scheme":
		case p.Boolean():
			words = append(words, "--"+p.Name)
		default:
			words = append(words, "--"+p.Name, value)
		}
	}
	if len(j.Metrics) > 0 {
		words = append(words, "--metric", strings.Join(names(j.Metrics), ","))
	}
	if j.Precision > 0 {
		words = append(words, "--precision", sim.FormatNumber(j.Precision))
	}
	if j.MaxRuns > 0 {
		words = append(words, "--max-runs", strconv.Itoa(j.MaxRuns))
	}
	return spelling.ForShell(words...)
}

// defaultOf returns the value that a parameter would have in the job if it were not given, or "" if a recording or groups decide that.
func (j *Job) defaultOf(p sim.Param) string {
	switch {
	case p.Name == "warmup" && j.Setting.OverTime > 1:
		return "0"
	case p.Name == "slots" && j.Mentions("trace"), p.Name == "pairs" && j.Mentions("group"):
		return ""
	}
	return p.Default
}

// nearby returns the path of a job's file relative to the working directory, if the file lies inside that directory.
func nearby(text string) string {
	here, _ := paths.Real(".")
	inside, isInside := strings.CutPrefix(text, here+string(filepath.Separator))
	if !isInside || strings.Contains(inside, naming.DirMark) { // a program that runs in another folder
		return text
	}
	return inside
}
