// Package scenario describes a job, whether it comes from flags or from a TOML file.
package scenario

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/experiments"
	"handoffsim/sim"
)

// A Job is what the user asked for. Each part is valid alone; [Job.Study] checks them together.
type Job struct {
	Setting   sim.Setting // without its scheme
	Scheme    string
	Schemes   []string // to compare
	Labels    []string // of the schemes, in their order
	Vary      []experiments.Axis
	Cases     []Case
	Metrics   []experiments.Metric
	Precision float64
	MaxRuns   int
	Look      Look
	// Stream is the version of the random streams that wrote the file, or 0.
	Stream int
	// Warnings are about the scenario file.
	Warnings []string

	given       map[string]bool     // the parameters that were set
	texts       values              // the text to which each parameter was last set
	loaded      []loadedFile        // the scenario files that have been read
	flagged     map[string]bool     // the parameters that a flag has set or varied
	lists       map[string]string   // NAME=LIST, for each parameter that was given a value for each channel
	own         []string            // names of schemes beside the built-in ones
	scenarioDir string              // the folder of the scenario that is being read, or "" while flags are
	respell     func(string) string // if set, it turns a file's absolute path into the path that [Job.TOML] writes
	asked       map[string]bool     // the programs that a flag has named
}

// New returns the job of all defaults, which knows some more schemes by name.
func New(own ...string) *Job {
	setting := sim.Default()
	return &Job{
		Setting: setting, Scheme: setting.Scheme.Name, texts: values{},
		own: own, given: map[string]bool{}, flagged: map[string]bool{}, asked: map[string]bool{}, lists: map[string]string{},
	}
}

// ParamNames returns the names of all parameters.
func ParamNames() (names []string) {
	for _, p := range sim.Params() {
		names = append(names, p.Name)
	}
	return names
}

func lookupParam(name string) (sim.Param, error) {
	standard := sim.StandardName(name)
	if strings.HasPrefix(standard, sim.OptionPrefix) { // an option is spelt as its scheme spells it
		_, option, _ := strings.Cut(strings.TrimSpace(name), ".")
		standard = sim.OptionPrefix + option
	}
	p, ok := sim.LookupParam(standard)
	if standard == sim.CaseParam {
		return p, errors.New("cases are given as --case FILE or as [[case]] tables, and are varied by themselves")
	}
	if group, key, isOfGroup := strings.Cut(standard, "."); !ok && isOfGroup && sim.IsGroupName(group) {
		return p, fmt.Errorf("%s: a group has no key %.60q that can be varied; use pairs, scheme, su-arrival or frames", standard, key)
	}
	if !ok {
		return p, spelling.Unknown("parameter", name, ParamNames())
	}
	return p, nil
}

// Set fixes a parameter, which is then no longer varied.
func (j *Job) Set(name, value string) error {
	p, err := lookupParam(name)
	if err != nil {
		return err
	}
	j.stopVarying(p.Name)
	if p.Name == "trace" && value != "" {
		value, err = j.readTrace(value)
	}
	return cmp.Or(err, j.put(p, value))
}

// put gives a parameter a value. The path of a recording must already be in the form of [Job.readTrace].
func (j *Job) put(p sim.Param, value string) error {
	j.texts[p.Name] = strings.TrimSpace(value)
	if p.PerChannel() && strings.Contains(value, "/") {
		return j.setList(p, value)
	}
	j.given[p.Name] = true
	switch {
	case p.Name == "scheme":
		return j.setScheme(value)
	case p.Name == "band" && len(j.lists) > 0:
		return errListBesideBand
	}
	return p.Set(&j.Setting, value)
}

// SetAll fixes the named parameters to the values of their flags. Several values of band, or of group, add up. All flags must
// come in one call, since together they override the scenarios. With an error, it returns the parameter's name.
func (j *Job) SetAll(names []string, valuesOf func(name string) []string) (refused string, err error) {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return len(valuesOf(name)) == 0 })
	for _, name := range names {
		j.makeWayFor(name)
	}
	for _, name := range names {
		j.flagged[name] = true
		given := valuesOf(name)
		if p, _ := sim.LookupParam(name); p.Repeated {
			given = []string{strings.Join(given, ";")}
		}
		for _, text := range given {
			if err := j.Set(name, text); err != nil {
				return name, err
			}
		}
	}
	return "", nil
}

var errListBesideBand = errors.New("band: a list of values for the channels is a band itself; put it into the band")

// setList gives a parameter a value for each channel.
func (j *Job) setList(p sim.Param, list string) error {
	if j.given["band"] && len(j.lists) == 0 {
		return errListBesideBand
	}
	j.lists[p.Name] = p.Name + "=" + list
	j.given["band"] = true
	err := j.joinLists()
	if inner := errors.Unwrap(err); inner != nil && strings.HasPrefix(inner.Error(), p.Name) {
		return inner
	}
	return err
}

// readTrace returns the form in which the job keeps a recording: its absolute path, or the spec of the program that makes it.
func (j *Job) readTrace(text string) (string, error) {
	spec, isRecorder, err := naming.ParseRecorder(text, j.scenarioDir)
	if !isRecorder {
		return paths.From(j.scenarioDir, text)
	}
	j.asked[spec.String()] = j.scenarioDir == ""
	return spec.String(), err
}

// ParseAxis reads NAME=VALUES.
func ParseAxis(text string) (experiments.Axis, error) {
	name, values, ok := strings.Cut(text, "=")
	if !ok {
		const examples = "pairs=2,6,10 or pu-arrival=0.01:0.1:0.01"
		return experiments.Axis{}, fmt.Errorf("%q is not NAME=VALUES, such as %s", text, examples)
	}
	p, err := lookupParam(name)
	if err != nil {
		if sim.StandardName(name) == sim.CaseParam || strings.Contains(name, ".") {
			return experiments.Axis{}, err
		}
		return experiments.Axis{}, fmt.Errorf("%w; an option of a scheme is varied as scheme.%s", err, name)
	}
	if p.Name == "band" {
		return experiments.Axis{}, errors.New("band cannot be varied here; " +
			"vary a parameter that a band leaves out, such as pu-arrival")
	}
	if p.Name == "group" {
		return experiments.Axis{}, errors.New("group cannot be varied here; vary one key of a group, as in legacy.pairs=0:4:1")
	}
	return experiments.ParseAxis(p.Name, values)
}

// SetAxis varies a parameter, in place of any earlier axis of it.
func (j *Job) SetAxis(axis experiments.Axis) (err error) {
	for i, value := range axis.Values {
		switch axis.Param {
		case "trace":
			axis.Values[i], err = j.readTrace(value)
		case "scheme":
			axis.Values[i], err = j.readScheme(value)
		}
		if err != nil {
			return fmt.Errorf("at the point %s=%s: %[1]s: %[3]w", axis.Param, value, err)
		}
	}
	if j.scenarioDir == "" {
		j.makeWayFor(axis.Param)
		j.flagged[axis.Param] = true
	}
	if i := j.axisOf(axis.Param); i >= 0 {
		j.Vary[i] = axis
	} else {
		j.Vary = append(j.Vary, axis)
	}
	return nil
}

func (j *Job) axisOf(name string) int {
	return slices.IndexFunc(j.Vary, func(axis experiments.Axis) bool { return axis.Param == name })
}

func (j *Job) stopVarying(name string) {
	j.Vary = slices.DeleteFunc(j.Vary, func(axis experiments.Axis) bool { return axis.Param == name })
}

// Varies reports whether the parameter is an axis of the job.
func (j *Job) Varies(name string) bool { return j.axisOf(name) >= 0 }

// Mentions reports whether the user gave or varied the parameter.
func (j *Job) Mentions(name string) bool { return j.given[name] || j.Varies(name) }

// SetMetrics chooses what tables and plots show from a comma-separated list. The
// name "all" adds every metric, goodput first so that a comparison ranks by it.
func (j *Job) SetMetrics(list string) error { return j.setMetrics(SplitList(list)) }

func (j *Job) setMetrics(list []string) error {
	j.Metrics = nil
	for _, name := range list {
		standard := strings.TrimLeft(name, " ")
		if !isOwnMetric(standard) {
			standard = strings.ReplaceAll(sim.StandardName(name), "-", "_")
		}
		m, known := experiments.LookupMetric(standard)
		switch {
		case standard == "all":
			j.addMetrics(experiments.Goodput)
			j.addMetrics(experiments.Metrics()...)
		case standard == "budget":
			j.Metrics = slices.DeleteFunc(j.Metrics, func(m experiments.Metric) bool { return slices.Contains(experiments.Budget(), m) })
			j.addMetrics(experiments.Budget()...)
		case known:
			j.addMetrics(m)
		case strings.Contains(standard, "."):
			return fmt.Errorf("metric: %w", unknownOfGroup(standard))
		default:
			return fmt.Errorf("metric: %w", spelling.Unknown("metric", name, append(names(experiments.Metrics()), "budget", "all")))
		}
	}
	return nil
}

// unknownOfGroup says what is wrong with a name of the form GROUP.METRIC.
func unknownOfGroup(name string) error {
	group, metric, _ := strings.Cut(name, ".")
	if !sim.IsGroupName(group) {
		return fmt.Errorf("%.60q: a group's metric is written as NAME.METRIC, such as legacy.goodput", name)
	}
	if _, known := experiments.LookupMetric(metric); known || metric == "budget" || metric == "all" {
		return fmt.Errorf("%s: %s is not measured for each group; leave out %q", name, metric, group+".")
	}
	return spelling.Unknown("metric", metric, names(experiments.Metrics()))
}

func isOwnMetric(name string) bool { return strings.HasPrefix(name, "own.") }

func (j *Job) addMetrics(metrics ...experiments.Metric) {
	for _, m := range metrics {
		if !slices.Contains(j.Metrics, m) {
			j.Metrics = append(j.Metrics, m)
		}
	}
}

func names(metrics []experiments.Metric) (names []string) {
	for _, m := range metrics {
		names = append(names, m.String())
	}
	return names
}

// SetPrecision reads a share such as 0.5% or 0.005.
func (j *Job) SetPrecision(text string) error {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		// Rounding makes 0.7% the very number 0.007.
		share, _ = strconv.ParseFloat(strconv.FormatFloat(share/100, 'g', 12, 64), 64)
	}
	if err != nil || !(share > 0 && share < 1) {
		return fmt.Errorf("precision: %q is not allowed; use a share between 0 and 1, such as 0.5%% or 0.005", text)
	}
	j.Precision = share
	return nil
}

// SetMaxRuns reads the most runs that a precision may take.
func (j *Job) SetMaxRuns(text string) error {
	runs, err := ParseCount("max-runs", text, 1, sim.MaxRuns)
	j.MaxRuns = int(runs)
	return err
}

// ParseCount reads a whole number that is no parameter, in the spellings that parameters allow.
func ParseCount(name, text string, low, high int64) (int64, error) {
	count, err := sim.ParseWhole(strings.TrimSpace(text))
	if err != nil || count < uint64(low) || count > uint64(high) {
		return 0, fmt.Errorf("%s: %.60q is not allowed; use a whole number from %d to %d", name, text, low, high)
	}
	return int64(count), nil
}

// SplitList splits at commas, except within an item that stands in double quotes, as in CSV.
func SplitList(text string) []string {
	reader := csv.NewReader(strings.NewReader(text))
	reader.LazyQuotes = true
	if rows, err := reader.ReadAll(); err == nil && len(rows) == 1 {
		return rows[0]
	}
	return strings.Split(text, ",")
}
