package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// format is the newest version of scenario files that this release reads.
const format = 1

const maxBytes = 64 << 20

var (
	otherKeys = append([]string{
		"vary", "case", "schemes", "labels", "metric", "precision", "max-runs", "scenario-format", "random-stream",
	}, LookKeys...)
	flagsOnly = []string{"format", "plot", "out", "workers", "shard", "slurm", "per-run"}
)

// Load lets a scenario file, or standard input for "-", override the job.
func (j *Job) Load(path string) error {
	data, err := readFile(path)
	if err != nil {
		return err
	}
	entries, err := entriesOf(data)
	if err == nil {
		err = j.read(entries, filepath.Dir(paths.Joinable(path)))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	j.warnOfMixing(path, entries)
	return nil
}

func readFile(path string) ([]byte, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		file, err = os.Open(path)
		if err != nil {
			return nil, fmt.Errorf("scenario file: %w", err)
		}
		defer file.Close()
	}
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("scenario file: %w", err)
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s is too large for a scenario file; a recording goes after --trace", path)
	}
	return data, nil
}

// Parse reads a scenario. The paths of its recordings and scheme files are relative
// to dir. own names the schemes that there are beside the built-in ones.
func Parse(data []byte, dir string, own ...string) (*Job, error) {
	job := New(own...)
	entries, err := entriesOf(data)
	if err != nil {
		return job, err
	}
	return job, job.read(entries, dir)
}

func entriesOf(data []byte) ([]entry, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	return readEntries(text)
}

// read lets a scenario in dir override the job.
func (j *Job) read(entries []entry, dir string) error {
	if len(entries) == 0 {
		j.Warnings = append(j.Warnings, "the scenario file is empty, so it sets nothing")
	}
	// scenario-format is read first, so that a file from a newer release is refused for that reason and not for an unknown key.
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.name() == "scenario-format" }); i >= 0 {
		if err := New().apply(entries[i:i+1], dir); err != nil {
			return err
		}
	}
	entries, err := j.takeCases(entries, dir)
	if err != nil {
		return err
	}
	return j.apply(entries, dir)
}

// apply sets what the entries of a scenario in dir say. They hold no cases.
func (j *Job) apply(entries []entry, dir string) error {
	r := reader{job: j, lines: map[string]int{}, parts: map[string][]string{}}
	has := func(key string) bool {
		return slices.ContainsFunc(entries, func(e entry) bool { return e.name() == key || e.name() == "vary."+key })
	}
	j.makeWayForScenario(has)
	r.job.scenarioDir = cmp.Or(dir, ".")
	for _, e := range entries {
		if err := r.apply(e); err != nil {
			return fmt.Errorf("line %d: %w", e.line, err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.parts)) {
		if err := r.job.Set(name, strings.Join(r.parts[name], ";")); err != nil {
			return err
		}
	}
	for _, axis := range r.axes {
		if err := r.job.SetAxis(axis); err != nil {
			return err
		}
	}
	j.tieLabels(has)
	r.job.scenarioDir = ""
	return nil
}

func (e entry) name() string { return sim.StandardName(strings.Join(e.path, ".")) }

type reader struct {
	job   *Job
	lines map[string]int // where each key was given
	axes  []experiments.Axis
	parts map[string][]string // for band and for group, the text of each table
}

func (r *reader) apply(e entry) error {
	if len(e.path) == 3 && sim.StandardName(e.path[0]) == "vary" { // a key such as scheme.eps or legacy.pairs
		e.path = []string{e.path[0], e.path[1] + "." + e.path[2]}
	}
	table, key := sim.StandardName(e.path[0]), e.path[len(e.path)-1]
	p, _ := sim.LookupParam(table)
	switch nested := len(e.path) > 1; {
	case (nested || e.opens) && table != "vary" && !p.Repeated:
		return spelling.Unknown("table", e.path[0], []string{"vary", "band", "group", "case"})
	case len(e.path) > 2 || nested && e.opens:
		return fmt.Errorf("%s is nested too deeply", e.name())
	case e.opens && p.Repeated:
		r.parts[table] = append(r.parts[table], "")
		return nil
	case e.opens:
		return nil
	case nested && slices.Contains(otherKeys, sim.StandardName(key)):
		return fmt.Errorf("%s belongs above the [%s] heading", key, table)
	case p.Repeated:
		return r.addToPart(table, e)
	}
	if line, given := r.lines[e.name()]; given {
		return fmt.Errorf("%s is already given on line %d", key, line)
	}
	r.lines[e.name()] = e.line
	if len(e.values) == 0 {
		return fmt.Errorf("%s has no values", key)
	}
	if len(e.path) > 1 {
		return r.addAxis(key, e)
	}
	return r.set(table, e)
}

// addToPart adds a key to the last table of a repeated parameter, or adds parts that are spelled as on the command line.
func (r *reader) addToPart(param string, e entry) error {
	parts := e.values
	if len(e.path) > 1 {
		value := strings.Join(e.values, "/")
		last := len(r.parts[param]) - 1
		switch isBad := last < 0 || value == "" || strings.ContainsAny(value, ",;"); {
		case param == "group" && (isBad || e.isList):
			return fmt.Errorf("%s takes one value, under a [[group]] heading; to try several, put NAME.%[1]s under [vary]", e.path[1])
		case isBad:
			return fmt.Errorf("%s takes one value or a list, under a [[band]] heading", e.path[1])
		case e.isList && sim.StandardName(e.path[1]) != "channels":
			value += "/" // so that one value is a list too
		}
		extended := r.parts[param][last] + "," + e.path[1] + "=" + value
		parts = []string{strings.TrimPrefix(extended, ",")}
		r.parts[param] = r.parts[param][:last]
	}
	r.parts[param] = append(r.parts[param], parts...)
	return New().Set(param, strings.Join(parts, ";"))
}

// settingWith returns a setting in which a parameter applies, so that its values can be checked and spelt on their own.
func settingWith(p sim.Param) sim.Setting {
	s := sim.Default()
	if p.Group == sim.Replay || p.Group == sim.Reading {
		s.Trace.File = "recording"
	}
	if group, _, isOfGroup := strings.Cut(p.Name, "."); isOfGroup {
		s.Groups = []mac.Group{{Name: group}}
	}
	return s
}

func (r *reader) addAxis(key string, e entry) error {
	p, err := lookupParam(key)
	if err != nil {
		return err
	}
	axis := experiments.Axis{Param: p.Name, Values: e.values}
	if !e.isList || p.Numeric() {
		if e.isList && slices.ContainsFunc(e.values, func(v string) bool { return strings.Contains(v, ",") }) {
			return fmt.Errorf("%s: an item of the list holds a comma; numbers are written as 0.05", p.Name)
		}
		axis, err = ParseAxis(p.Name + "=" + strings.Join(e.values, ","))
		if err != nil {
			return err
		}
	}
	scratch := New(r.job.own...)
	scratch.Setting = settingWith(p)
	scratch.scenarioDir = r.job.scenarioDir
	for _, value := range axis.Values {
		if err := scratch.Set(p.Name, value); err != nil {
			return fmt.Errorf("at the point %s=%s: %w", p.Name, value, err)
		}
	}
	r.axes = append(r.axes, axis)
	return nil
}

func (r *reader) set(key string, e entry) error {
	value := strings.Join(e.values, ",")
	_, isParam := sim.LookupParam(key)
	switch {
	case strings.HasPrefix(key, sim.OptionPrefix):
		return fmt.Errorf("%s belongs under [vary]; to fix an option, spell the scheme with it", key)
	case isParam && strings.Contains(key, "."):
		return fmt.Errorf("%s belongs under [vary]; to fix it, give it in the table of its [[group]]", key)
	case key == "links" && len(e.rows) > 0:
		return r.job.Set(key, strings.Join(e.rows, ";"))
	case key == "trace-columns":
		return r.job.Set(key, value)
	case isParam && len(e.values) > 1:
		return fmt.Errorf("%s takes one value; to try several, put it under [vary]", key)
	case isParam:
		return r.job.Set(key, value)
	case slices.Contains(LookKeys, key):
		return r.job.Look.Set(key, e.values)
	case slices.Contains(flagsOnly, key):
		return fmt.Errorf("%s is not part of a scenario: give --%s on the command line", key, key)
	}
	switch key {
	case "schemes":
		return r.job.setSchemes(e.items(isFullSpelling))
	case "metric", "metrics":
		return r.job.setMetrics(e.items(isOwnMetric))
	case "labels":
		r.job.Labels = e.values
		if !e.isList {
			r.job.Labels = SplitList(value)
		}
		return nil
	case "precision":
		return r.job.SetPrecision(value)
	case "max-runs":
		return r.job.SetMaxRuns(value)
	case "vary":
		return errors.New(`vary is a heading: write [vary], and under it lines such as pairs = [2, 6, 10]`)
	case "random-stream":
		stream, err := ParseCount(key, value, 1, 1<<30)
		r.job.Stream = int(stream)
		return err
	case "scenario-format":
		version, err := ParseCount(key, value, 1, 1<<30)
		if version > format {
			return fmt.Errorf("the file has scenario format %d, but this release reads up to %d: upgrade handoffsim",
				version, format)
		}
		return err
	}
	return spelling.Unknown("key", e.path[0], slices.Concat(ParamNames(), otherKeys))
}

// isFullSpelling reports whether a scheme is a path as handoffsim writes it into a scenario. Such a path may hold a comma.
func isFullSpelling(scheme string) bool {
	return filepath.IsAbs(scheme) || strings.Contains(filepath.FromSlash(scheme), naming.DirMark)
}

// items returns the entry's values, split further at commas. An item of a list stays whole if mayHaveComma says so.
func (e entry) items(mayHaveComma func(string) bool) (items []string) {
	for _, value := range e.values {
		if e.isList && mayHaveComma(value) {
			items = append(items, value)
		} else {
			items = append(items, strings.Split(value, ",")...)
		}
	}
	return items
}
