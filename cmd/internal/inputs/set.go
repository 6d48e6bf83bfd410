package inputs

import (
	"maps"
	"path/filepath"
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

// SetCarried gives the digests of the values that the program's Python modules get from the caller, by the real
// path of each module's file. Runs that have imported such a module are reused only while it gets the same values.
func (w *Watch) SetCarried(digests map[string]string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.carried = digests
}

// Carries reports whether one of the program's modules gets the values that have this digest.
func (w *Watch) Carries(digest string) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return slices.Contains(slices.Collect(maps.Values(w.carried)), digest)
}

// carriedTo returns what the caller's values add to the state of a file, which for most files is nothing.
func (w *Watch) carriedTo(u use) string {
	if len(w.carried) == 0 || u.how != Read {
		return ""
	}
	path, _ := filepath.EvalSymlinks(u.path) // a missing file gets no values
	return w.carried[path]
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
		set[w.name(u)] = w.visible(u, f.state) + w.carriedTo(u)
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
		now[name] = w.visible(u, w.cache.stateOf(u)) + w.carriedTo(u)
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
			u := w.useOf(name)
			w.add(u, strings.TrimSuffix(state, w.carriedTo(u)))
		}
	}
}
