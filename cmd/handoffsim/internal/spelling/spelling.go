// Package spelling is kind to names that people type.
package spelling

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Standard returns a name in lower case, with hyphens for underscores and spaces.
func Standard(name string) string {
	return strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(name)))
}

// Unknown returns the error for a name of some kind, with the nearest of the known names.
func Unknown(kind, name string, known []string) error {
	typed := Standard(fmt.Sprintf("%.60s", name))
	nearest, least := "", 0
	for _, candidate := range known {
		standard := Standard(candidate)
		distance := 2 * levenshtein.ComputeDistance(typed, standard)
		if strings.Contains(standard, typed) {
			distance = min(distance, 3)
		}
		if nearest == "" || distance < least {
			nearest, least = candidate, distance
		}
	}
	return fmt.Errorf("unknown %s %.60q; the nearest is %s", kind, name, nearest)
}
