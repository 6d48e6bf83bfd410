package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// A Case is a named set of parameters, which overrides those of its job.
type Case struct {
	Name   string
	values values
}

// values has the text of some parameters, by their names. A case's job is made of such texts alone, and a stored
// scenario has the same texts. So it gives each case the defaults that the case had at first.
type values map[string]string

// fixedValues returns the parameters that the job was given and does not vary, except the scheme.
func (j *Job) fixedValues() values {
	_, channelsMatter := j.countsChannels()
	fixed := maps.Clone(j.texts)
	maps.DeleteFunc(fixed, func(name, _ string) bool {
		isFromLists := name == "band" && len(j.lists) > 0
		// A list that has been replaced leaves its number of channels behind.
		isCurrent := j.given[name] || j.lists[name] != "" || name == "channels" && channelsMatter
		return !isCurrent || isFromLists || j.Varies(name) || name == "scheme"
	})
	return fixed
}

func (v values) isList(name string) bool {
	p, _ := sim.LookupParam(name)
	return p.PerChannel() && strings.Contains(v[name], "/")
}

// hasBands reports whether the values give bands, or a list for the channels, which is a band itself.
func (v values) hasBands() bool {
	return v["band"] != "" || slices.ContainsFunc(ParamNames(), v.isList)
}

// contradict reports whether a case's values drop the earlier value of another parameter.
func (v values) contradict(earlier values, name string) bool {
	p, _ := sim.LookupParam(name)
	ofRecording := p.Group == sim.Replay || p.Group == sim.Reading
	switch {
	case v["trace"] != "" && (p.Group == sim.PUModel || earlier.isList(name)):
		return true
	case v.hasBands() && (ofRecording || name == "channels" || name == "band"):
		return true
	case v["band"] != "" && earlier.isList(name):
		return true
	}
	return v["links"] != "" && (name == "pairs" || name == "channels" && !earlier.hasBands())
}

// inherited returns the values of the job that a case does not contradict.
func (j *Job) inherited(c Case) values {
	fixed := j.fixedValues()
	kept := maps.Clone(fixed)
	maps.DeleteFunc(kept, func(name, _ string) bool { return c.values.contradict(fixed, name) })
	return kept
}

// override sets the values as a later scenario would.
func (j *Job) override(v values) error {
	names := slices.DeleteFunc(ParamNames(), func(name string) bool { return v[name] == "" })
	for _, name := range names {
		j.makeWayFor(name)
	}
	for _, name := range names {
		p, _ := sim.LookupParam(name)
		if err := j.put(p, v[name]); err != nil {
			return err
		}
	}
	return nil
}

// OfCase returns the job that has only the setting of a case, and the varied parameters.
func (j *Job) OfCase(c Case) (*Job, error) {
	alone := New(j.own...)
	if err := alone.override(j.inherited(c)); err != nil {
		return nil, err
	}
	if err := alone.override(c.values); err != nil {
		return nil, err
	}
	for _, axis := range j.Vary {
		p, _ := sim.LookupParam(axis.Param)
		isKeyOfItsGroup := strings.Contains(p.Name, ".") && c.values["group"] != "" && p.Get(&alone.Setting) != ""
		if c.values[p.Name] != "" || isKeyOfItsGroup {
			return nil, fmt.Errorf("%s is both varied and set by this case; give only one", axis.Param)
		}
	}
	alone.Vary = j.Vary
	alone.Precision = j.Precision
	alone.MaxRuns = j.MaxRuns
	alone.flagged = maps.Clone(j.flagged)
	for name := range c.values {
		alone.flagged[name] = true
	}
	return alone, nil
}

// addCases checks each case as a job of its own, and gives it to the study.
func (j *Job) addCases(study *experiments.Study) error {
	var jobs []*Job
	for _, c := range j.Cases {
		alone, err := j.OfCase(c)
		if err == nil {
			err = alone.check()
		}
		if err != nil {
			return fmt.Errorf("case %s: %w", c.Name, err)
		}
		jobs = append(jobs, alone)
		study.Cases = append(study.Cases, experiments.Case{Name: c.Name, Setting: alone.settingWithDefaults()})
	}
	for _, name := range ParamNames() {
		j.warnIfUnused(name, jobs)
	}
	return nil
}

// warnIfUnused warns of each case whose value of a parameter plays no part, and of the job's value if it plays a part in no case.
// jobs has the job of each case.
func (j *Job) warnIfUnused(name string, jobs []*Job) {
	const byBands = " has no effect: every band sets its own"
	replaced, hidden := 0, 0 // the numbers of cases that replace or drop the job's value, and whose bands hide it
	for i, c := range j.Cases {
		isOwn, isHidden := c.values[name] != "", slices.Contains(jobs[i].Overridden(), name)
		if isOwn && isHidden {
			j.Warnings = append(j.Warnings, "case "+c.Name+": "+name+byBands)
		}
		if isOwn || jobs[i].fixedValues()[name] == "" {
			replaced++
		} else if isHidden {
			hidden++
		}
	}
	switch {
	case j.fixedValues()[name] == "":
	case hidden == len(jobs):
		j.Warnings = append(j.Warnings, name+byBands)
	case hidden+replaced == len(jobs) && j.flagged[name]:
		j.Warnings = append(j.Warnings, "--"+name+" has no effect: every case overrides it")
	}
}

// tracesOfCases returns the recording of each case, or "" where it has none.
func (j *Job) tracesOfCases() (traces []string) {
	for _, c := range j.Cases {
		trace, isOwn := c.values["trace"]
		if !isOwn {
			trace = j.inherited(c)["trace"]
		}
		traces = append(traces, trace)
	}
	return traces
}

// writeValues writes a line of a scenario for each value.
func (j *Job) writeValues(out *strings.Builder, v values) {
	for _, p := range sim.Params() {
		switch value := v[p.Name]; {
		case v.isList(p.Name):
			fmt.Fprintf(out, "%s = %s\n", p.Name, quote(value))
		case value != "":
			fmt.Fprintf(out, "%s = %s\n", p.Name, j.literal(p, value))
		}
	}
}

func (j *Job) writeCases(out *strings.Builder) {
	for _, c := range j.Cases {
		fmt.Fprintf(out, "\n[[case]]\nname = %s\n", quote(c.Name))
		j.writeValues(out, c.values)
	}
}
