package program

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
)

// Digest sums up texts and the contents of files, in their order.
func Digest(texts []string, files ...string) (string, error) {
	all := sha256.New()
	fmt.Fprintf(all, "%q\n", texts)
	for _, path := range files {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		one := sha256.New()
		_, err = io.Copy(one, file)
		if err := cmp.Or(err, file.Close()); err != nil {
			return "", err
		}
		all.Write(one.Sum(nil))
	}
	return fmt.Sprintf("%x", all.Sum(nil)[:12]), nil
}

// inputDigest sums up the options and the files that they name.
func (s Spec) inputDigest() (string, error) {
	var files []string
	for _, o := range s.Options {
		path := s.resolve(o.Value)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files = append(files, path)
		}
	}
	return Digest([]string{s.optionText()}, files...)
}

// codeFiles returns the scheme's file, and then the others that the program says belong to it.
func (s Spec) codeFiles(reported []string) []string {
	var others []string
	for _, path := range reported {
		if path := s.resolve(path); path != s.File {
			others = append(others, path)
		}
	}
	slices.Sort(others)
	return append([]string{s.File}, slices.Compact(others)...)
}

func (s Spec) resolve(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(s.Dir, path)
}
