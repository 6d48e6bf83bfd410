package command

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

// setInPython returns the file of a results directory that names the values which the scheme files of its
// scenario got from a Python script. It has the digest of each value's module. The Python package writes it.
func setInPython(dir string) string { return filepath.Join(dir, "inputs", "set-in-python.json") }

// warnOfValuesLeftBehind names the values that the study of a scenario got from Python, and that this one lacks.
func (k *catalog) warnOfValuesLeftBehind(scenarios []string) {
	if len(k.programs) == 0 {
		return
	}
	for _, path := range scenarios {
		var lacking map[string]string
		text, _ := os.ReadFile(setInPython(filepath.Dir(path))) // most scenarios have no such file
		_ = json.Unmarshal(text, &lacking)
		for _, p := range k.programs {
			maps.DeleteFunc(lacking, func(_, digest string) bool { return p.Inputs().Carries(digest) })
		}
		if len(lacking) > 0 {
			warn(fmt.Sprintf("the study of %s was run from a Python script that had changed %s; a scenario does not "+
				"hold such values, so the results may differ; to repeat the study, run that script again",
				path, strings.Join(slices.Sorted(maps.Keys(lacking)), ", ")))
		}
	}
}

// copyValuesSetInPython gives a merged directory the names that the first of its sources has, if any has some.
func copyValuesSetInPython(sources []string, dir string) error {
	for _, source := range sources {
		if text, err := os.ReadFile(setInPython(source)); err == nil {
			return cmp.Or(os.MkdirAll(filepath.Dir(setInPython(dir)), 0o777), atomicfile.WriteBytes(setInPython(dir), text))
		}
	}
	return nil
}

// forgetValuesSetInPython is for a results directory that has a new scenario. A Python caller then names its own.
func forgetValuesSetInPython(dir string) {
	_ = os.Remove(setInPython(dir)) // at worst, a repeat gets a needless warning
}
