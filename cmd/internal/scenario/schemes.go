package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A job holds each scheme as text: its name, or for a file the full spelling of its spec.
// Reading a job therefore runs no program. Only [Job.Study] turns the texts into schemes.

// A Finder makes a scheme that is not built in. For a scheme of the user's Go program, spec is nil,
// and the Finder need not set the options in the name.
type Finder func(name string, spec *naming.Spec) (mac.Scheme, error)

var schemeParam, _ = sim.LookupParam("scheme")

func builtIn(text string) (mac.Scheme, error) {
	var s sim.Setting
	err := schemeParam.Set(&s, text)
	return s.Scheme, cmp.Or(errors.Unwrap(err), err)
}

func isBuiltIn(name string) bool {
	return slices.ContainsFunc(mac.AllSchemes(), func(s mac.Scheme) bool { return s.Name == sim.StandardName(name) })
}

// specOf returns the spec of a scheme of a job, or nil if it is no file.
func specOf(scheme string) *naming.Spec {
	if !filepath.IsAbs(scheme) {
		return nil
	}
	spec, _ := naming.Parse(scheme, filepath.Dir(scheme)) // it was checked when it entered the job
	return &spec
}

// SchemeName returns what outputs call a scheme of a job.
func SchemeName(scheme string) string {
	if spec := specOf(scheme); spec != nil {
		return spec.Name()
	}
	return scheme
}

// readScheme returns a scheme as the job holds it.
func (j *Job) readScheme(text string) (string, error) {
	text = strings.TrimSpace(text)
	if name, options, isOwn := j.splitOwn(text); isOwn {
		return mac.JoinOptions(name, options...), nil
	}
	if base, _, _ := strings.Cut(text, ":"); isBuiltIn(base) {
		scheme, err := builtIn(text)
		return scheme.Name, err
	}
	if !naming.IsSpec(text, j.scenarioDir) {
		allowed := strings.Join(append(slices.Clone(j.own), schemeParam.Allowed()), ", ")
		return "", fmt.Errorf("%.60q is not allowed; use %s, or a file such as mine.py", text, allowed)
	}
	spec, err := naming.Parse(text, j.scenarioDir)
	if err != nil {
		return "", err
	}
	j.asked[spec.String()] = j.scenarioDir == ""
	return spec.String(), nil
}

// splitOwn finds the scheme that text names among those of the user's Go program, and the options that it is given.
func (j *Job) splitOwn(text string) (name string, options []mac.OptionValue, isOwn bool) {
	typed, options := mac.SplitOptions(text)
	for _, own := range j.own {
		if sim.StandardName(own) == sim.StandardName(text) {
			return own, nil, true
		}
	}
	for _, own := range j.own {
		// A stored job knows its schemes only by names that have their options.
		if base, _ := mac.SplitOptions(own); sim.StandardName(base) == sim.StandardName(typed) {
			return base, options, true
		}
	}
	return "", nil, false
}

func (j *Job) setScheme(text string) (err error) {
	if first, rest, isList := strings.Cut(text, ","); isList && !naming.IsSpec(baseOf(first), j.scenarioDir) {
		err = refuseSecondValue(first, strings.Split(rest, ",")[0])
	}
	if err == nil {
		j.Scheme, err = j.readScheme(text)
	}
	if err != nil {
		return fmt.Errorf("scheme: %w", err)
	}
	return nil
}

// SetSchemes chooses the schemes to compare from a comma-separated list.
func (j *Job) SetSchemes(list string) error { return j.setSchemes(SplitList(list)) }

func (j *Job) setSchemes(texts []string) error {
	j.Schemes = nil
	if j.scenarioDir == "" {
		j.Labels = nil // they were those of a scenario's schemes
	}
	for i, text := range texts {
		if i > 0 {
			if err := refuseSecondValue(texts[i-1], text); err != nil {
				return fmt.Errorf("schemes: %w", err)
			}
		}
		scheme, err := j.readScheme(text)
		if err != nil {
			return fmt.Errorf("schemes: %w", err)
		}
		j.Schemes = append(j.Schemes, scheme)
	}
	return nil
}

// usedSchemes returns the schemes that the job runs.
func (j *Job) usedSchemes() []string {
	if i := j.axisOf("scheme"); i >= 0 {
		return slices.Concat(j.Vary[i].Values, j.Schemes)
	}
	if len(j.Schemes) > 0 {
		return j.Schemes
	}
	return []string{j.Scheme}
}

// Programs returns the files that the job runs: schemes, and those that make recordings.
func (j *Job) Programs() (specs []naming.Spec) {
	for _, scheme := range j.usedSchemes() {
		if spec := specOf(scheme); spec != nil {
			specs = append(specs, *spec)
		}
	}
	traces := []string{j.Setting.Trace.File}
	if len(j.Cases) > 0 {
		traces = j.tracesOfCases()
	}
	if i := j.axisOf("trace"); i >= 0 {
		traces = j.Vary[i].Values
	}
	for _, text := range traces {
		if spec, isRecorder, _ := naming.ParseRecorder(text, ""); isRecorder {
			specs = append(specs, spec)
		}
	}
	return specs
}

// UnaskedPrograms returns those of the [Job.Programs] that only a scenario file names, and no flag.
func (j *Job) UnaskedPrograms() []naming.Spec {
	return slices.DeleteFunc(j.Programs(), func(spec naming.Spec) bool { return j.asked[spec.String()] })
}

// addSchemes gives the study the schemes that the job runs.
func (j *Job) addSchemes(study *experiments.Study, find Finder) error {
	used := j.usedSchemes()
	made := make([]mac.Scheme, len(used))
	for i, text := range used {
		scheme, err := j.makeScheme(text, find)
		if err != nil {
			return err
		}
		made[i] = scheme
	}
	if err := j.label(made); err != nil {
		return err
	}
	study.Setting.Scheme = made[0]
	for i := range study.Cases {
		study.Cases[i].Setting.Scheme = made[0]
	}
	study.Schemes = made[len(used)-len(j.Schemes):]
	if i := j.axisOf("scheme"); i >= 0 {
		study.OwnSchemes = made[:len(j.Vary[i].Values)]
		study.Vary = slices.Clone(j.Vary)
		study.Vary[i].Values = nil
		for _, scheme := range study.OwnSchemes {
			study.Vary[i].Values = append(study.Vary[i].Values, scheme.Name)
		}
	}
	return nil
}

// makeScheme returns the scheme that text spells. The options that the job varies are left out of its Name,
// and they alone are its Options.
func (j *Job) makeScheme(text string, find Finder) (scheme mac.Scheme, err error) {
	if spec := specOf(text); spec != nil {
		var varied []mac.Option
		spec.Options, varied = j.splitOptions(text, spec.Options)
		scheme, err = find(spec.Name(), spec)
		scheme.Options = varied
		return scheme, err
	}
	base, given := mac.SplitOptions(text)
	named, varied := j.splitOptions(text, given)
	name := mac.JoinOptions(base, named...)
	if _, _, isOwn := j.splitOwn(text); isOwn {
		scheme, err = makeOwn(name, given, find)
	} else {
		scheme, err = builtIn(text)
	}
	scheme.Name = name
	scheme.Options = varied
	return scheme, err
}

// makeOwn finds a scheme of the user's Go program, and sets its options.
// If the program has registered it under a name with options, those are already set.
func makeOwn(name string, options []mac.OptionValue, find Finder) (mac.Scheme, error) {
	found, err := find(name, nil)
	if err != nil || strings.Contains(found.Name, ":") {
		return found, err
	}
	scheme, err := found.Variant(options...)
	if err != nil {
		return scheme, fmt.Errorf("scheme %s: %w", name, err)
	}
	scheme.Digest = found.Digest
	return scheme, nil
}

// Unasked returns the refusal to run one of the [Job.UnaskedPrograms].
func Unasked(spec naming.Spec) error {
	return fmt.Errorf("the scenario names the program %s, which can do anything that you can; "+
		"if you trust it, give --allow-programs", spec.File)
}
