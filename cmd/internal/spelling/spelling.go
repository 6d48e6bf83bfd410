// Package spelling suggests the name that a user meant, and spells names for the shell and for Python.
package spelling

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"handoffsim/sim"

	"github.com/agnivade/levenshtein"
)

// Unknown returns the error for a name of some kind, with the nearest of the known names.
func Unknown(kind, name string, known []string) error {
	typed := sim.StandardName(fmt.Sprintf("%.60s", name))
	nearest, least := "", 0
	for _, candidate := range known {
		standard := sim.StandardName(candidate)
		distance := 2 * levenshtein.ComputeDistance(typed, standard)
		if strings.Contains(standard, typed) {
			distance = min(distance, 3)
		}
		if nearest == "" || distance < least {
			nearest = candidate
			least = distance
		}
	}
	return fmt.Errorf("unknown %s %.60q; the nearest is %s", kind, name, nearest)
}

// ForShell spells words so that the shell passes them on unchanged.
func ForShell(words ...string) string {
	plain := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
