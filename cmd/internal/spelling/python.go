package spelling

import (
	"regexp"
	"slices"
	"strings"
)

var wordsAndPaths = regexp.MustCompile(`[\w./\\-]*[\w/\\]`)

// ForPython respells the flags in the first line of a message as keywords: pu_arrival for
// --pu-arrival, and for pu-arrival if that is among the names. Further lines are a traceback.
func ForPython(message string, names []string) string {
	line, rest, hasRest := strings.Cut(message, "\n")
	line = wordsAndPaths.ReplaceAllStringFunc(line, func(word string) string {
		name, isFlag := strings.CutPrefix(word, "--")
		if !isFlag && !slices.Contains(names, name) {
			return word
		}
		return strings.ReplaceAll(name, "-", "_")
	})
	line = strings.Replace(line, "unknown flag", "unknown keyword", 1)
	if hasRest {
		return line + "\n" + rest
	}
	return line
}
