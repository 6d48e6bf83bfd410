package scenario

import (
	"fmt"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/mac"
)

// SetLabels names the schemes from a comma-separated list. An empty item leaves a scheme its name.
func (j *Job) SetLabels(list string) error {
	j.Labels = SplitList(list)
	return nil
}

// label gives the job's schemes, in their order, its labels.
func (j *Job) label(schemes []mac.Scheme) error {
	if len(j.Labels) > 0 && len(j.Labels) != len(schemes) {
		return fmt.Errorf("labels: there are %d for %d schemes; give one for each, in their order",
			len(j.Labels), len(schemes))
	}
	for i, label := range j.Labels {
		scheme := &schemes[i]
		scheme.Label = strings.Join(strings.Fields(label), " ")
		looksAlike := func(other mac.Scheme) bool { return other.Title() == scheme.Title() && other.Name != scheme.Name }
		if slices.ContainsFunc(schemes[:i], looksAlike) {
			return fmt.Errorf("labels: two schemes would be called %q", scheme.Title())
		}
	}
	return nil
}

// Relabel is [Job.SetLabels] for a job that already has its plan.
func (j *Job) Relabel(plan *experiments.Plan, list string) error {
	var schemes []mac.Scheme
	places := map[string]int{}
	for i := range plan.Settings {
		scheme := plan.Settings[i].Scheme
		if _, known := places[scheme.Name]; !known {
			places[scheme.Name] = len(schemes)
			schemes = append(schemes, scheme)
		}
	}
	j.Labels = SplitList(list)
	if err := j.label(schemes); err != nil {
		return err
	}
	for i := range plan.Settings {
		scheme := &plan.Settings[i].Scheme
		scheme.Label = schemes[places[scheme.Name]].Label
	}
	return nil
}
