// Package build says which source a binary was built from, so that the command uses
// only a library that simulates exactly as it does.
package build

import (
	"runtime/debug"
	"sync"
)

// sourceDigest is set by the linker when the wheel is built.
var sourceDigest string

// IsOfWheel reports whether the binary was built for the Python package.
func IsOfWheel() bool { return sourceDigest != "" }

// IDs returns identifiers of the source from which this binary was built. Two binaries that share one have the same source.
var IDs = sync.OnceValue(func() (ids []string) {
	if IsOfWheel() {
		ids = append(ids, sourceDigest)
	}
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Path != "handoffsim" {
		return ids
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	if settings["vcs.modified"] == "false" {
		ids = append(ids, settings["vcs.revision"])
	}
	return ids
})
