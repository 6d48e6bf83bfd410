// Package paths makes paths absolute without changing which file they name.
//
// filepath.Abs and filepath.Join drop ".." as text, which names another file after a symbolic link.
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

// Abs returns an absolute path without "..", of the file that the system would open.
func Abs(path string) (string, error) {
	if runtime.GOOS == "windows" { // which itself drops ".." as text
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

// From is [Abs] for a path that was given in dir.
func From(dir, path string) (string, error) {
	if dir == "" || filepath.IsAbs(path) {
		return Abs(path)
	}
	return Abs(dir + separator + path)
}

// Real returns the absolute path of a folder, without symbolic links as far as it exists.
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

// Joinable returns the path itself, unless filepath.Join would change its meaning.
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

// Nearby returns the way from dir to an absolute path that lies in the present folder, and "" for any other. dir need not exist.
func Nearby(path, dir string) string {
	typed, typedErr := os.Getwd()
	here, hereErr := Real(typed)
	from, fromErr := Real(dir)
	if errors.Join(typedErr, hereErr, fromErr) != nil {
		return ""
	}
	for _, folder := range []string{typed, here} {
		if inside, err := filepath.Rel(folder, path); err == nil && filepath.IsLocal(inside) {
			way, _ := filepath.Rel(from, filepath.Join(here, inside)) // "" on another drive
			return way
		}
	}
	return ""
}
