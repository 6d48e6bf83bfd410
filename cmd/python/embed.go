// Package python carries the Python side of scheme files inside the command, so
// that a scheme needs no package installed.
package python

import _ "embed"

// Host is the program that loads a scheme file and speaks the line protocol for it.
//
//go:embed handoffsim/host.py
var Host string
