// Package scenario describes a job, whether it comes from flags or from a TOML file.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/handoffsim/internal/spelling"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A Job is what the user asked for. Each part is valid alone; [Job.Study] checks them together.
type Job struct {
	Setting   sim.Setting
	Vary      []experiments.Axis
	Schemes   []mac.Scheme
	Metrics   []experiments.Metric
	Precision float64
	MaxRuns   int
	// Stream is the version of the random streams that wrote the file, or 0.
	Stream int

	given map[string]bool
}

// New returns the job of all defaults.
func New() *Job { return &Job{Setting: sim.Default(), given: map[string]bool{}} }

// ParamNames returns the names of all parameters.
func ParamNames() (names []string) {
	for _, p := range sim.Params() {
		names = append(names, p.Name)
	}
	return names
}

func lookupParam(name string) (sim.Param, error) {
	p, ok := sim.LookupParam(spelling.Standard(name))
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
	if p.Name == "trace" && value != "" {
		if value, err = filepath.Abs(value); err != nil {
			return err
		}
	}
	j.given[p.Name] = true
	j.Vary = slices.DeleteFunc(j.Vary, func(axis experiments.Axis) bool { return axis.Param == p.Name })
	return p.Set(&j.Setting, value)
}

// ParseAxis reads NAME=VALUES.
func ParseAxis(text string) (experiments.Axis, error) {
	name, values, ok := strings.Cut(text, "=")
	if !ok {
		return experiments.Axis{}, fmt.Errorf("%q is not NAME=VALUES, such as pairs=2,6,10 or pu-arrival=0.01:0.1:0.01", text)
	}
	p, err := lookupParam(name)
	if err != nil {
		return experiments.Axis{}, err
	}
	if p.Name == "band" {
		return experiments.Axis{}, errors.New("band cannot be varied here; vary a parameter that a band leaves out, such as pu-arrival")
	}
	return experiments.ParseAxis(p.Name, values)
}

// SetAxis varies a parameter, in place of any earlier axis of it.
func (j *Job) SetAxis(axis experiments.Axis) (err error) {
	for i := 0; axis.Param == "trace" && i < len(axis.Values); i++ {
		if axis.Values[i], err = filepath.Abs(axis.Values[i]); err != nil {
			return err
		}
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

// Varies reports whether the parameter is an axis of the job.
func (j *Job) Varies(name string) bool { return j.axisOf(name) >= 0 }

// mentions reports whether the user gave or varied the parameter.
func (j *Job) mentions(name string) bool { return j.given[name] || j.Varies(name) }

// SetSchemes chooses the schemes to compare from a comma-separated list.
func (j *Job) SetSchemes(list string) error {
	scheme, _ := sim.LookupParam("scheme")
	j.Schemes = nil
	for name := range strings.SplitSeq(list, ",") {
		var s sim.Setting
		if err := scheme.Set(&s, name); err != nil {
			return fmt.Errorf("schemes: %q is not allowed; use %s", name, scheme.Allowed())
		}
		j.Schemes = append(j.Schemes, s.Scheme)
	}
	return nil
}

// SetMetrics chooses what tables and plots show from a comma-separated list. The
// name "all" adds every metric, goodput first so that a comparison ranks by it.
func (j *Job) SetMetrics(list string) error {
	j.Metrics = nil
	for name := range strings.SplitSeq(list, ",") {
		standard := strings.ReplaceAll(spelling.Standard(name), "-", "_")
		m, known := experiments.LookupMetric(standard)
		switch {
		case standard == "all":
			j.addMetrics(experiments.Goodput)
			j.addMetrics(experiments.Metrics()...)
		case known:
			j.addMetrics(m)
		default:
			return fmt.Errorf("metric: %w", spelling.Unknown("metric", name, names(experiments.Metrics())))
		}
	}
	return nil
}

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
func (j *Job) SetPrecision(text string) (err error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if j.Precision, err = strconv.ParseFloat(strings.TrimSpace(number), 64); percent {
		// Rounding makes 0.7% the very number 0.007.
		j.Precision, _ = strconv.ParseFloat(strconv.FormatFloat(j.Precision/100, 'g', 12, 64), 64)
	}
	if err != nil || !(j.Precision > 0 && j.Precision < 1) {
		return fmt.Errorf("precision: %q is not allowed; use a share between 0 and 1, such as 0.5%% or 0.005", text)
	}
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
	var s sim.Setting
	widest, _ := sim.LookupParam("seed")
	if widest.Set(&s, text) != nil || s.Seed < uint64(low) || s.Seed > uint64(high) {
		return 0, fmt.Errorf("%s: %.60q is not allowed; use a whole number from %d to %d", name, text, low, high)
	}
	return int64(s.Seed), nil
}

var (
	modelParams     = []string{"channels", "pu-arrival", "pu-length", "pu-law", "pu-shape", "band"}
	recordingParams = []string{"trace-start", "trace-busy", "threshold", "channel-width", "freq-range", "trace-layout"}
)

// Study returns the job as a study, or says which of its parts do not go together.
func (j *Job) Study() (experiments.Study, error) {
	study := experiments.Study{
		Setting: j.Setting, Vary: j.Vary, Schemes: j.Schemes,
		Precision: experiments.Precision{Share: j.Precision, Metrics: j.Metrics, MaxRuns: j.MaxRuns},
	}
	study.Setting.Warmup = j.warmup()
	if j.Varies("over-time") && !j.mentions("warmup") {
		return study, errors.New("vary: the default of warmup depends on over-time; give warmup too")
	}
	if j.MaxRuns != 0 && j.Precision == 0 {
		return study, errors.New("max-runs has no effect without precision; to fix the number of runs, use runs")
	}
	if !j.mentions("trace") {
		if i := slices.IndexFunc(recordingParams, j.mentions); i >= 0 {
			return study, fmt.Errorf("%s needs a recording: give trace too", recordingParams[i])
		}
		return study, j.checkBands()
	}
	if i := slices.IndexFunc(modelParams, j.mentions); i >= 0 {
		return study, fmt.Errorf("%s cannot be given beside trace: the recording decides the channels and their PU activity", modelParams[i])
	}
	if !j.given["slots"] {
		study.Setting.Slots = 0
	}
	return study, nil
}

// warmup is 0 by default over time, since learning happens early.
func (j *Job) warmup() int64 {
	if j.Setting.OverTime > 1 && !j.given["warmup"] {
		return 0
	}
	return j.Setting.Warmup
}

// countsChannels reports whether the channels parameter matters: it does not if every band has its own count.
func (j *Job) countsChannels() (total int, matters bool) {
	for _, band := range j.Setting.Bands {
		total, matters = total+cmp.Or(band.Channels, j.Setting.Channels), matters || band.Channels == 0
	}
	return total, matters || len(j.Setting.Bands) == 0
}

func (j *Job) checkBands() error {
	if total, matters := j.countsChannels(); !matters && j.given["channels"] && total != j.Setting.Channels {
		return fmt.Errorf("channels is %d, but the bands have %d together: leave channels out", j.Setting.Channels, total)
	}
	return nil
}

// Overridden returns the PU parameters that were given but that every band sets for itself.
func (j *Job) Overridden() (names []string) {
	for _, p := range sim.Params() {
		if len(j.Setting.Bands) > 0 && j.given[p.Name] && slices.Contains(modelParams, p.Name) && p.Get(&j.Setting) == "" {
			names = append(names, p.Name)
		}
	}
	return names
}
