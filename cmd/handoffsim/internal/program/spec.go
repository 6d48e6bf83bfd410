// Package program runs schemes that live in other processes: Python files, and
// any executable that speaks the line protocol of docs/protocol.md.
package program

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"handoffsim/mac"
)

// A Spec names a scheme file and its options, as in quietest.py:patience=3.
type Spec struct {
	File    string // absolute
	Dir     string // where it was named. The program runs there, so relative paths in options keep their meaning.
	Options []Option
}

// An Option is one NAME=VALUE after the file's name.
type Option struct{ Name, Value string }

// dirMark stands between the folder and the file in a spec's full spelling, which stays a valid path.
const dirMark = string(filepath.Separator) + "." + string(filepath.Separator)

var optionStart = regexp.MustCompile(`:([A-Za-z_][\w-]*)=`)

// IsSpec reports whether text, given in dir, is meant as a file rather than as a scheme's name.
func IsSpec(text, dir string) bool {
	path := optionStart.Split(text, 2)[0]
	info, err := os.Stat(filepath.Join(dir, path))
	return strings.ContainsAny(path, `./\`) || err == nil && info.Mode().IsRegular()
}

// ParseSpec reads a spec that was given in dir. It does not look at the file.
func ParseSpec(text, dir string) (Spec, error) {
	parts := optionStart.Split(text, -1)
	path := parts[0]
	if before, after, marked := strings.Cut(path, dirMark); marked && filepath.IsAbs(path) {
		dir = cmp.Or(before, string(filepath.Separator))
		path = after
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Spec{}, err
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	spec := Spec{File: filepath.Clean(path), Dir: dir}
	for i, match := range optionStart.FindAllStringSubmatch(text, -1) {
		name := match[1]
		if slices.ContainsFunc(spec.Options, func(o Option) bool { return o.Name == name }) {
			return spec, fmt.Errorf("%s: the option %s is given twice", filepath.Base(path), name)
		}
		spec.Options = append(spec.Options, Option{name, parts[i+1]})
	}
	return spec, nil
}

// String spells the spec so that it means the same from any folder.
func (s Spec) String() string {
	relative, err := filepath.Rel(s.Dir, s.File)
	if err != nil { // on another drive
		return s.File + s.optionText()
	}
	return strings.TrimSuffix(s.Dir, string(filepath.Separator)) + dirMark + relative + s.optionText()
}

// Name returns what outputs call the scheme: the file's name with the options.
func (s Spec) Name() string {
	name := filepath.Base(s.File) + s.optionText()
	if slices.ContainsFunc(mac.AllSchemes(), func(builtIn mac.Scheme) bool { return builtIn.Name == name }) {
		return "./" + name
	}
	return name
}

func (s Spec) optionText() string {
	var text strings.Builder
	for _, o := range s.Options {
		text.WriteString(":" + o.Name + "=" + o.Value)
	}
	return text.String()
}

// IsPython reports whether the file needs a Python interpreter.
func (s Spec) IsPython() bool { return strings.EqualFold(filepath.Ext(s.File), ".py") }
