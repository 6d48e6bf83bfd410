// Package inputs keeps track of the files that a program reads, so that its runs are
// reused only while those files are unchanged, and never mix two versions of one.
package inputs

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"strings"
	"time"
)

// An Access is one thing that a program did to a path, and what it found there.
type Access struct {
	How   Kind   `json:"how"`
	Path  string `json:"path"`
	State string `json:"state"`
}

// A Kind is a way of using a path. It decides what the path's state is.
type Kind string

// The kinds of access. The Python side spells states the same way.
const (
	Read   Kind = "read"   // the state is the SHA-256 of a regular file, or empty
	Update Kind = "update" // the state is as for Read, but the program may also change the file
	Stat   Kind = "stat"   // the state is "exists", or empty
	List   Kind = "list"   // the state is the folder's sorted names, with slashes between them
	Write  Kind = "write"  // there is no state
)

func stateOf(how Kind, path string) string {
	switch how {
	case Stat:
		if _, err := os.Stat(path); err != nil {
			return ""
		}
		return "exists"
	case List:
		entries, _ := os.ReadDir(path) // a missing folder counts as an empty one
		names := make([]string, len(entries))
		for i, entry := range entries {
			names[i] = entry.Name()
		}
		return strings.Join(names, "/")
	}
	return FileDigest(path)
}

// FileDigest sums up the content of a regular file. It is empty if there is none to read.
func FileDigest(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// coarsestClock is how long a file can change without its time of modification changing.
const coarsestClock = 2 * time.Second

// A stateCache spares reading a file again while its size and time stay the same.
type stateCache map[use]cachedState

type use struct {
	how  Kind
	path string
}

type cachedState struct {
	state string
	info  os.FileInfo
}

func (c stateCache) stateOf(u use) string {
	info, err := os.Stat(u.path)
	if err != nil {
		return ""
	}
	known, ok := c[u]
	if ok && os.SameFile(known.info, info) && known.info.Size() == info.Size() &&
		known.info.ModTime().Equal(info.ModTime()) {
		return known.state
	}
	settled := time.Since(info.ModTime()).Abs() > coarsestClock
	state := stateOf(u.how, u.path)
	if settled {
		c[u] = cachedState{state, info}
	}
	return state
}
