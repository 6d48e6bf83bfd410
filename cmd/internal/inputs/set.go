package inputs

import (
	"maps"
	"slices"
	"strings"
)

// A Set is the state of each of a program's inputs, by a name such as "read ../model.zip".
type Set map[string]string

// workingFolder names an input whose state is where the program ran, which gives relative paths their meaning.
const workingFolder = "in the working folder"

// Conflict returns an input that both sets have, in different states, or "".
func (s Set) Conflict(other Set) string {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if state, shared := other[name]; shared && state != s[name] {
			_, path, _ := strings.Cut(name, " ")
			return path
		}
	}
	return ""
}

// Found returns all that the program has read so far.
func (w *Watch) Found() Set {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	set := Set{}
	for u, f := range w.found {
		if !w.counts(u) {
			continue
		}
		set[w.name(u)] = w.visible(u, f.state)
		if !strings.HasSuffix(u.path, ".py") { // modules are found from the program's own folder
			set[workingFolder] = w.name(use{Stat, w.dir})
		}
	}
	return set
}

// Now returns the present state of the inputs of a set.
func (w *Watch) Now(set Set) Set {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	now := Set{}
	for name := range set {
		u := w.useOf(name)
		now[name] = w.visible(u, w.cache.stateOf(u))
	}
	if _, matters := set[workingFolder]; matters {
		now[workingFolder] = w.name(use{Stat, w.dir})
	}
	return now
}

// Adopt watches the inputs of runs that are reused, so that new runs cannot find them changed.
func (w *Watch) Adopt(set Set) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for name, state := range set {
		if name != workingFolder {
			w.add(w.useOf(name), state)
		}
	}
}
