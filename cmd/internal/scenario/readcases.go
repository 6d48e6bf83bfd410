package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/sim"
)

// LoadCase adds the case in a file, whose stem is its name.
func (j *Job) LoadCase(path string) error {
	data, err := readFile(path)
	if err != nil {
		return err
	}
	name := filepath.Base(path)
	if _, err := strconv.ParseFloat(name, 64); err != nil { // the .5 of 0.5 is no extension
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	entries, err := entriesOf(data)
	if err == nil {
		err = j.readCase(name, entries, filepath.Dir(paths.Joinable(path)))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// AddCase adds a case whose parameters are given as flags, each as --NAME=VALUE.
func (j *Job) AddCase(name string, flags []string) error {
	given := map[string][]string{}
	for _, flag := range flags {
		key, value, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
		if err := checkKeyOfCase(key); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		given[sim.StandardName(key)] = append(given[sim.StandardName(key)], value)
	}
	alone := New()
	if _, err := alone.SetAll(ParamNames(), func(key string) []string { return given[key] }); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	maps.Copy(j.asked, alone.asked)
	return j.addCase(name, alone)
}

func (j *Job) addCase(name string, alone *Job) error {
	name = strings.Join(strings.Fields(name), " ")
	if name == "" {
		return errors.New(`a case needs a name, such as name = "rural"`)
	}
	j.Cases = append(j.Cases, Case{name, alone.fixedValues()})
	return nil
}

func checkKeyOfCase(key string) error {
	switch name := sim.StandardName(key); {
	case name == "scheme":
		return errors.New("scheme cannot be part of a case, since all cases have the same schemes")
	case slices.Contains(ParamNames(), name):
		return nil
	case name == "name":
		return errors.New("name cannot be a key here; the name of a case's file is the name of the case")
	case slices.Contains(slices.Concat(otherKeys, flagsOnly), name):
		return fmt.Errorf("%s cannot be part of a case, which holds only parameters", key)
	}
	return spelling.Unknown("parameter", key, ParamNames())
}

// readCase adds a case, whose entries are those of a scenario that has only parameters.
func (j *Job) readCase(name string, entries []entry, dir string) error {
	for _, e := range entries {
		if err := checkKeyOfCase(e.path[0]); err != nil {
			return fmt.Errorf("line %d: %w", e.line, err)
		}
	}
	alone := New()
	if err := alone.apply(entries, dir); err != nil {
		return err
	}
	return j.addCase(name, alone)
}

// A caseTable is one [[case]] of a scenario. The paths of its entries start below that heading.
type caseTable struct {
	line    int
	name    string
	entries []entry
}

// takeCases reads the [[case]] tables of a scenario, which replace any earlier cases. It returns the other entries.
func (j *Job) takeCases(entries []entry, dir string) (others []entry, err error) {
	var tables []caseTable
	for _, e := range entries {
		last := len(tables) - 1
		switch heading := sim.StandardName(e.path[0]); {
		case heading != sim.CaseParam:
			others = append(others, e)
			if last >= 0 && e.opens && slices.Contains(ParamNames(), heading) && e.isHeading {
				j.Warnings = append(j.Warnings, fmt.Sprintf("[[%s]] on line %d follows a case, but is for all cases; "+
					"write [[case.%[1]s]] for that case alone, or move it above the cases", heading, e.line))
			}
		case len(e.path) == 1 && e.opens:
			tables = append(tables, caseTable{line: e.line})
		case len(e.path) == 1 || last < 0:
			return nil, fmt.Errorf(`line %d: a case starts with the heading [[case]] and a line such as name = "rural"; `+
				"for a case in a file of its own, give --case FILE", e.line)
		case len(e.path) == 2 && sim.StandardName(e.path[1]) == "name" && !e.opens:
			tables[last].name = strings.Join(e.values, ",")
		default:
			e.path = e.path[1:]
			tables[last].entries = append(tables[last].entries, e)
		}
	}
	if len(tables) > 0 {
		j.Cases = nil
	}
	for _, t := range tables {
		if err := j.readCase(t.name, t.entries, dir); err != nil {
			return nil, fmt.Errorf("case %s: %w", cmp.Or(t.name, fmt.Sprint("on line ", t.line)), err)
		}
	}
	return others, nil
}

// A loadedFile is a scenario file that a job has read.
type loadedFile struct {
	path string
	keys []string // such as pairs, metric or vary.pairs
}

// warnOfMixing notes that a scenario has been read. It warns if that scenario and an earlier one look like cases,
// since they are mixed into one setting.
func (j *Job) warnOfMixing(path string, entries []entry) {
	later := loadedFile{path: path}
	for _, e := range entries {
		key := sim.StandardName(e.path[0])
		if key == "vary" {
			key = e.name()
		}
		later.keys = append(later.keys, key)
	}
	isReplaced := func(key string) bool {
		return slices.Contains(later.keys, key) || slices.Contains(later.keys, rivals[key])
	}
	isKept := func(key string) bool { return !isReplaced(key) }
	for i, earlier := range j.loaded {
		shared := slices.IndexFunc(earlier.keys, func(key string) bool { return checkKeyOfCase(key) == nil && isReplaced(key) })
		var finding string
		switch {
		case shared < 0:
			continue
		case !slices.ContainsFunc(earlier.keys, isKept):
			finding = fmt.Sprintf("%s replaces every value of %s", path, earlier.path)
		case i > 0:
			finding = fmt.Sprintf("%s replaces the %s of %s", path, earlier.keys[shared], earlier.path)
		default:
			continue
		}
		j.Warnings = append(j.Warnings, finding+", since scenarios are mixed into one setting; "+
			"to simulate each on its own, give it to sweep or compare as --case FILE")
		break
	}
	j.loaded = append(j.loaded, later)
}
