// Package paths makes paths absolute without changing which file they name.
//
// filepath.Abs and filepath.Join shorten "link/.." without looking at the disk.
// If link is a symbolic link, the shorter path names another file.
package paths

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const separator = string(filepath.Separator)

// Abs returns an absolute path without ".." that names the file which the system would open for path.
func Abs(path string) (string, error) {
	if runtime.GOOS == "windows" { // Windows itself shortens ".." without following links
		return filepath.Abs(path)
	}
	if !filepath.IsAbs(path) {
		dir, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = dir + separator + path
	}
	parts := strings.Split(path, separator)
	for i, part := range slices.Backward(parts) {
		if part != ".." {
			continue
		}
		folder, err := filepath.EvalSymlinks(strings.Join(parts[:i+1], separator))
		if err != nil {
			return "", err
		}
		return filepath.Join(folder, filepath.Join(parts[i+1:]...)), nil
	}
	return filepath.Clean(path), nil
}

// From is like [Abs], but takes a relative path to start in dir. An empty dir is the working directory.
func From(dir, path string) (string, error) {
	if dir == "" || filepath.IsAbs(path) {
		return Abs(path)
	}
	return Abs(dir + separator + path)
}

// Real returns the absolute path of a folder, with its symbolic links resolved.
// The folder need not exist: the part of the path that does not exist is kept as it is.
func Real(dir string) (string, error) {
	dir, err := Abs(dir)
	if err != nil {
		return "", err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved, nil
	}
	if filepath.Dir(dir) == dir {
		return dir, nil
	}
	parent, err := Real(filepath.Dir(dir))
	return filepath.Join(parent, filepath.Base(dir)), err
}

// Joinable returns a form of the path that is safe to pass to filepath.Join. That is the
// path itself if cleaning it names the same file, and else the result of [Abs].
func Joinable(path string) string {
	truly, err := Abs(path)
	if err != nil {
		return path
	}
	if cleaned, err := Abs(filepath.Clean(path)); err == nil && cleaned == truly {
		return path
	}
	return truly
}

// Nearby returns an absolute path as a path relative to dir, which need not exist.
// It returns "" if the path does not lie within the working directory.
func Nearby(path, dir string) string {
	typed, typedErr := os.Getwd()
	here, hereErr := Real(typed)
	from, fromErr := Real(dir)
	if errors.Join(typedErr, hereErr, fromErr) != nil {
		return ""
	}
	for _, folder := range []string{typed, here} {
		if inside, err := filepath.Rel(folder, path); err == nil && filepath.IsLocal(inside) {
			way, _ := filepath.Rel(from, filepath.Join(here, inside)) // this is "" if dir is on another drive
			return way
		}
	}
	return ""
}
