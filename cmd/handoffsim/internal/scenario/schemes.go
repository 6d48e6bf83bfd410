package scenario

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/handoffsim/internal/program"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A job holds each scheme as text: its name, or for a file the full spelling of its
// spec. Reading a job runs nothing. Only Study makes schemes of them.

// A Finder makes a scheme that is not built in. spec is nil if it is no file.
type Finder func(name string, spec *program.Spec) (mac.Scheme, error)

var schemeParam, _ = sim.LookupParam("scheme")

func builtIn(name string) (mac.Scheme, bool) {
	var s sim.Setting
	err := schemeParam.Set(&s, name)
	return s.Scheme, err == nil
}

// specOf returns the spec of a scheme of a job, or nil if it is no file.
func specOf(scheme string) *program.Spec {
	if !filepath.IsAbs(scheme) {
		return nil
	}
	spec, _ := program.ParseSpec(scheme, filepath.Dir(scheme)) // it was checked when it entered the job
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
	if scheme, ok := builtIn(text); ok {
		return scheme.Name, nil
	}
	for _, name := range j.own {
		if sim.StandardName(name) == sim.StandardName(text) {
			return name, nil
		}
	}
	if !program.IsSpec(text, j.scenarioDir) {
		allowed := strings.Join(append(slices.Clone(j.own), schemeParam.Allowed()), ", ")
		return "", fmt.Errorf("%.60q is not allowed; use %s, or a file such as mine.py", text, allowed)
	}
	spec, err := program.ParseSpec(text, j.scenarioDir)
	if err != nil {
		return "", err
	}
	j.asked[spec.String()] = j.scenarioDir == ""
	return spec.String(), nil
}

func (j *Job) setScheme(text string) (err error) {
	j.Scheme, err = j.readScheme(text)
	if err != nil {
		return fmt.Errorf("scheme: %w", err)
	}
	return nil
}

// SetSchemes chooses the schemes to compare from a comma-separated list.
func (j *Job) SetSchemes(list string) error { return j.setSchemes(strings.Split(list, ",")) }

func (j *Job) setSchemes(texts []string) error {
	j.Schemes = nil
	for _, text := range texts {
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

// Programs returns the scheme files that the job runs.
func (j *Job) Programs() (specs []program.Spec) {
	for _, scheme := range j.usedSchemes() {
		if spec := specOf(scheme); spec != nil {
			specs = append(specs, *spec)
		}
	}
	return specs
}

// UnaskedPrograms returns those of the [Job.Programs] that only a scenario file names, and no flag.
func (j *Job) UnaskedPrograms() []program.Spec {
	return slices.DeleteFunc(j.Programs(), func(spec program.Spec) bool { return j.asked[spec.String()] })
}

// addSchemes gives the study the schemes that the job runs.
func (j *Job) addSchemes(study *experiments.Study, find Finder) error {
	made := map[string]mac.Scheme{}
	for _, text := range j.usedSchemes() {
		scheme, ok := builtIn(text)
		if !ok {
			var err error
			scheme, err = find(SchemeName(text), specOf(text))
			if err != nil {
				return err
			}
		}
		made[scheme.Name] = scheme
		study.Setting.Scheme = scheme
	}
	for _, text := range j.Schemes {
		study.Schemes = append(study.Schemes, made[SchemeName(text)])
	}
	if i := j.axisOf("scheme"); i >= 0 {
		study.Vary = slices.Clone(j.Vary)
		study.Vary[i].Values = nil
		for _, text := range j.Vary[i].Values {
			study.Vary[i].Values = append(study.Vary[i].Values, SchemeName(text))
		}
		study.OwnSchemes = slices.Collect(maps.Values(made))
	}
	return nil
}
