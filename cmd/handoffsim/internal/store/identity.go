package store

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"handoffsim/sim"
)

// A pointKey identifies everything that decides the counts of a setting's runs.
type pointKey [12]byte

// identify returns the key of each setting, and the values that each parameter takes.
func (j PlannedJob) identify() (keys []pointKey, values map[string][]string) {
	settings := j.Plan.Settings
	params := sim.Params()
	slices.SortFunc(params, func(a, b sim.Param) int { return strings.Compare(a.Name, b.Name) })
	seen := make([]map[string]bool, len(params))
	for i := range seen {
		seen[i] = map[string]bool{}
	}
	var text []byte
	for i := range settings {
		text = fmt.Appendf(text[:0], "random-stream=%d\n", j.Stream)
		if revision := lastCorrection(&settings[i], j.Revision); revision > 0 {
			text = fmt.Appendf(text, "revision=%d\n", revision)
		}
		for k, p := range params {
			value := p.Identity(&settings[i])
			seen[k][value] = true
			// Defaults are left out, so that a parameter added later changes no key.
			if value != "" && value != p.Default {
				text = append(text, p.Name+"="+value+"\n"...)
			}
		}
		if digest := settings[i].Scheme.Digest; digest != "" {
			text = append(text, "scheme-digest="+digest+"\n"...)
		}
		if recording := settings[i].Trace.Recording; recording != nil && recording.ForRun != nil {
			text = append(text, "recorder-digest="+recording.Digest+"\n"...)
		}
		sum := sha256.Sum256(text)
		keys = append(keys, pointKey(sum[:]))
	}
	values = map[string][]string{}
	for k, p := range params {
		values[p.Name] = slices.Sorted(maps.Keys(seen[k]))
	}
	return keys, values
}

// conflicts describes the parameters that keep a job out of the directory of a stored one. A job may
// extend or narrow the stored job, so a parameter conflicts only if the two share no value of it and do not both vary it.
func conflicts(stored, wanted map[string][]string) (differences []string) {
	for _, p := range sim.Params() {
		was, is := valuesOf(p, stored, wanted), valuesOf(p, wanted, stored)
		shared := slices.ContainsFunc(is, func(value string) bool {
			_, found := slices.BinarySearch(was, value)
			return found
		})
		if !shared && (len(was) == 1 || len(is) == 1 || p.Name == "trace") {
			differences = append(differences,
				fmt.Sprintf("%s is %s there and %s here", p.Name, summarise(was), summarise(is)))
		}
	}
	return differences
}

// valuesOf returns the values that a parameter takes in a job. If the job was stored before the parameter existed,
// it counts as off. Off is spelt as the other job spells it: as the default, or as "" where the parameter plays no part.
func valuesOf(p sim.Param, job, other map[string][]string) []string {
	if values, known := job[p.Name]; known {
		return values
	}
	if values, known := other[p.Name]; !known || slices.Contains(values, "") {
		return []string{""}
	}
	return []string{p.Default}
}

func summarise(values []string) string {
	switch {
	case len(values) == 1 && values[0] == "":
		return "not set"
	case len(values) > 3:
		return strings.Join(values[:3], ",") + ",…"
	}
	return strings.Join(values, ",")
}
