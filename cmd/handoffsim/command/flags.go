package command

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/sim"
)

const maxWorkers = 4096

// texts collects a flag's values as they were typed. The parameter table reads
// them, since the cli package would take 010 for 8, accept NaN and split at commas.
type texts []string

func (t *texts) String() string { return "" }

func (t *texts) Set(value string) error {
	*t = append(*t, value)
	return nil
}

// textFlag makes a flag. A word in backquotes in its usage names its value.
func textFlag(group, name, usage string) cli.Flag {
	return &cli.GenericFlag{Category: group, Name: name, Usage: usage, Value: new(texts)}
}

func switchFlag(group, name, usage string) cli.Flag {
	return &cli.BoolFlag{Category: group, Name: name, Usage: usage, DisableDefaultText: true}
}

// values returns every value given for a flag, which the command need not have.
func values(c *cli.Context, name string) []string {
	if given, ok := c.Generic(name).(*texts); ok {
		return *given
	}
	if isOn, isSwitch := c.Value(name).(bool); isSwitch && c.IsSet(name) {
		return []string{strconv.FormatBool(isOn)}
	}
	return nil
}

// value returns the last value given for a flag.
func value(c *cli.Context, name string) (text string, given bool) {
	all := values(c, name)
	if len(all) == 0 {
		return "", false
	}
	return all[len(all)-1], true
}

// count reads a flag that holds a whole number.
func count(c *cli.Context, name string, fallback, low, high int64) (int64, error) {
	text, given := value(c, name)
	if !given {
		return fallback, nil
	}
	n, err := scenario.ParseCount(name, text, low, high)
	return n, flagError(err)
}

// flagError makes bad input of an error, which may be nil, that starts with a flag's name.
func flagError(err error) error {
	if err == nil {
		return nil
	}
	return badInputf("--%w", err)
}

// paramFlags returns the flags of the named parameters, or of all.
func paramFlags(names ...string) (flags []cli.Flag) {
	for _, p := range sim.Params() {
		if len(names) > 0 && !slices.Contains(names, p.Name) {
			continue
		}
		help, _, _ := strings.Cut(p.Help, " (in Go") // that advice is for users of the library
		usage, specialCase, hasSpecialCase := strings.Cut(help, "; with ")
		if p.Symbol != "" {
			usage = fmt.Sprintf("%s: %s", p.Symbol, usage)
		}
		if p.Name == "scheme" {
			usage += ": a name from handoffsim schemes, or a file such as mine.py"
		}
		if p.Default != "" {
			usage += " (default: " + p.Default + ")"
		}
		usage += moreDetail + "Use " + p.Allowed()
		if p.Name == "scheme" {
			usage += ". Options follow the name or the file, as in mine.py:patience=3"
		}
		if p.Name == "trace" {
			usage += ", or a file with a record function, such as hopping.py:order=0.9"
		}
		usage += "."
		if hasSpecialCase {
			usage += " With " + specialCase + "."
		}
		if p.Boolean() {
			flags = append(flags, switchFlag(headingOf(p), p.Name, p.Help))
		} else {
			flags = append(flags, textFlag(headingOf(p), p.Name, usage))
		}
	}
	return flags
}

// headingOf returns the heading under which the help lists a parameter.
func headingOf(p sim.Param) string {
	switch {
	case p.Name == "scheme":
		return studyGroup
	case p.Symbol != "":
		return parameterGroup
	case p.Group == sim.Sampling:
		return samplingGroup
	case p.Group == sim.Traffic, p.Group == sim.Assumptions:
		return rulesGroup
	}
	return spectrumGroup
}

func workersFlag() cli.Flag {
	return textFlag(samplingGroup, "workers",
		"do `N` runs at once; the results are the same for any (default: all cores)")
}

func workers(c *cli.Context) (int, error) {
	n, err := count(c, "workers", 0, 1, maxWorkers)
	return int(n), err
}

// loadJob reads the scenario files, of which a later one overrides an earlier, and lets the flags override them all.
func loadJob(c *cli.Context) (*scenario.Job, error) {
	job := scenario.New(catalogOf(c).ownNames()...)
	for _, path := range c.Args().Slice() {
		if err := job.Load(path); err != nil {
			return nil, badInput(err)
		}
	}
	return job, applyFlags(c, job)
}

func applyFlags(c *cli.Context, job *scenario.Job) error {
	if err := applyParams(c, job, scenario.ParamNames()); err != nil {
		return err
	}
	for _, option := range []struct {
		name string
		read func(c *cli.Context, name string) (text string, given bool)
		set  func(string) error
	}{
		{"schemes", list, job.SetSchemes},
		{"labels", list, job.SetLabels},
		{"metric", list, job.SetMetrics},
		{"precision", value, job.SetPrecision},
		{"max-runs", value, job.SetMaxRuns},
	} {
		if text, given := option.read(c, option.name); given {
			if err := option.set(text); err != nil {
				return flagError(err)
			}
		}
	}
	return cmp.Or(applyCases(c, job), applyAxes(c, job), applyLook(c, &job.Look))
}

func applyLook(c *cli.Context, look *scenario.Look) error {
	for _, key := range scenario.LookKeys {
		given := values(c, key)
		if len(given) == 0 {
			continue
		}
		if err := look.Set(key, given); err != nil {
			return flagError(err)
		}
		format, _ := value(c, "format")
		isForTables := key == "digits" || key == "plot-width" && strings.EqualFold(format, "latex")
		if !isForTables && !c.IsSet("plot") && !c.IsSet("out") && !caller.isThere && c.Command.Name != "reproduce" {
			warn("--" + key + " has no effect without --plot or --out")
		}
	}
	return nil
}

// list returns all values of a repeatable flag, with commas between them.
func list(c *cli.Context, name string) (text string, given bool) {
	all := values(c, name)
	return strings.Join(all, ","), len(all) > 0
}

func applyParams(c *cli.Context, job *scenario.Job, names []string) error {
	refused, err := job.SetAll(names, func(name string) []string { return values(c, name) })
	if err != nil {
		return badInputf("--%w%s", err, varyHint(c, refused))
	}
	return nil
}

// varyHint returns the end of the error for a parameter that was given a list or a range, or else "".
func varyHint(c *cli.Context, name string) string {
	text, _ := value(c, name)
	axis, err := scenario.ParseAxis(name + "=" + text)
	if err != nil || len(axis.Values) < 2 {
		return ""
	}
	if slices.Contains(flagNames(c.Command), "--vary") {
		return fmt.Sprintf(". For several values, use --vary %s=%s", name, text)
	}
	return fmt.Sprintf(". For several values, use sweep with --vary %s=%s", name, text)
}

func applyAxes(c *cli.Context, job *scenario.Job) error {
	var varied []string
	for _, text := range values(c, "vary") {
		axis, err := scenario.ParseAxis(text)
		switch {
		case err != nil:
			return badInputf("--vary: %w", err)
		case slices.Contains(varied, axis.Param):
			return badInputf("--vary: %s is varied twice; give all its values in one list", axis.Param)
		case len(values(c, axis.Param)) > 0:
			return badInputf("--vary: %s is also fixed by --%[1]s; give only one", axis.Param)
		}
		if err := job.SetAxis(axis); err != nil {
			return badInput(err)
		}
		varied = append(varied, axis.Param)
	}
	return nil
}
