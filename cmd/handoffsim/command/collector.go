package command

import (
	"os"
	"runtime"
	"runtime/debug"
)

// ballast is never touched, so it takes no memory, but the collector counts it.
var ballast []byte //nolint:unused // Only the collector reads it.

// calmCollector keeps garbage collection, which slows the engine while it runs,
// from starting after every few runs. Short jobs end before the first one, and
// large heaps are collected as usual.
func calmCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	runtime.AddCleanup(new([64]byte), func(percent int) {
		ballast = make([]byte, 12<<20)
		debug.SetGCPercent(percent)
	}, usual)
}
