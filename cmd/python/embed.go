// Package python carries the Python side of scheme files inside the command, so
// that a scheme needs no package installed.
package python

import (
	"embed"
	"encoding/json"
	"sync"
)

// Bootstrap is a program for python -c. It reads the line of [Modules], answers it, and
// then speaks the line protocol for the file that is its argument.
//
//go:embed bootstrap.py
var Bootstrap string

// Host is the module that loads a scheme file and speaks the line protocol for it.
//
//go:embed handoffsim/host.py
var Host string

//go:embed handoffsim/link.py handoffsim/view.py handoffsim/reads.py handoffsim/loading.py handoffsim/playing.py
//go:embed handoffsim/library.py handoffsim/hosted.py handoffsim/tables.py handoffsim/arrays.py handoffsim/batched.py
//go:embed handoffsim/carried.py handoffsim/restoring.py handoffsim/objects.py handoffsim/parts.py
//go:embed handoffsim/bulk.py handoffsim/finding.py handoffsim/repeating.py
var modules embed.FS

// Modules returns a JSON line with the source of each module that [Bootstrap] needs, by its file name.
func Modules() []byte { return append([]byte(nil), modulesLine()...) }

var modulesLine = sync.OnceValue(func() []byte {
	// Nothing that is embedded can fail to be read.
	sources := map[string]string{"host.py": Host}
	entries, _ := modules.ReadDir("handoffsim")
	for _, entry := range entries {
		source, _ := modules.ReadFile("handoffsim/" + entry.Name())
		sources[entry.Name()] = string(source)
	}
	line, _ := json.Marshal(sources)
	return line
})
