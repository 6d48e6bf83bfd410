// Package naming reads and spells the name of a program with its options. It runs nothing.
package naming

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/mac"
)

// A Spec names a scheme file and its options, as in quietest.py:patience=3.
type Spec struct {
	File    string // absolute
	Dir     string // the folder in which the file was named. The program runs there, so relative paths in options keep their meaning.
	Options []mac.OptionValue
}

// DirMark stands between the folder and the file in a spec's full spelling.
// That spelling is a valid path, unless the two are on different drives.
const DirMark = string(filepath.Separator) + "." + string(filepath.Separator)

// A test replaces these functions, to have drives on any system.
var (
	relativePath = filepath.Rel
	volumeName   = filepath.VolumeName
)

// IsSpec reports whether text, given in dir, is meant as a file rather than as a scheme's name.
func IsSpec(text, dir string) bool {
	path := text[:pathEnd(text, dir)]
	return strings.ContainsAny(path, `./\`) || isFile(dir, path)
}

func isFile(dir, path string) bool {
	path, _ = paths.From(dir, path)
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// pathEnd returns where the options start. A folder's name may look like one, as lr=0.1:bs=32 does.
func pathEnd(text, dir string) int {
	name, options := mac.SplitOptions(text)
	var ends []int
	for inPath := range len(options) + 1 {
		ends = append(ends, len(mac.JoinOptions(name, options[:inPath]...)))
	}
	for _, fits := range []func(path string) bool{
		func(path string) bool { return isFile(dir, path) },
		func(path string) bool { return Spec{File: path}.IsPython() },
		func(path string) bool { return strings.Contains(path, DirMark) },
	} {
		if i := slices.IndexFunc(ends, func(end int) bool { return fits(text[:end]) }); i >= 0 {
			return ends[i]
		}
	}
	return ends[0]
}

// locate returns the spec of a path that was given in dir. The path may name another folder before a DirMark.
// In a relative path, the mark counts only if dir is not "", which is so for the paths of a scenario.
func locate(path, dir string) (Spec, error) {
	switch before, after, marked := strings.Cut(filepath.FromSlash(path), DirMark); {
	case marked && filepath.IsAbs(path):
		dir = filepath.Clean(before + string(filepath.Separator))
		if volumeName(after) != "" { // the file is on another drive than the folder
			return Spec{File: after, Dir: dir}, nil
		}
		return Spec{File: filepath.Join(dir, after), Dir: dir}, nil
	case marked && dir != "":
		dir += string(filepath.Separator) + before
		path = after
	}
	dir, err := paths.Real(dir)
	if err != nil {
		return Spec{}, err
	}
	file, err := paths.From(dir, path)
	return Spec{File: file, Dir: dir}, err
}

// Parse reads a spec that was given in dir. The file need not be there.
func Parse(text, dir string) (Spec, error) {
	end := pathEnd(text, dir)
	path := text[:end]
	spec, err := locate(path, dir)
	if err != nil {
		return spec, err
	}
	_, spec.Options = mac.SplitOptions(text[end:])
	for i, o := range spec.Options {
		if slices.ContainsFunc(spec.Options[:i], func(other mac.OptionValue) bool { return other.Name == o.Name }) {
			return spec, fmt.Errorf("%s: the option %s is given twice", filepath.Base(path), o.Name)
		}
	}
	return spec, nil
}

// String spells the spec so that it means the same from any folder.
func (s Spec) String() string {
	relative, err := relativePath(s.Dir, s.File)
	if err != nil { // on another drive
		relative = s.File
	}
	return strings.TrimSuffix(s.Dir, string(filepath.Separator)) + DirMark + relative + s.OptionText()
}

// Name returns what outputs call the scheme: the file's name with the options.
func (s Spec) Name() string {
	name := strings.TrimSuffix(filepath.Base(s.File), pickledSuffix)
	if slices.ContainsFunc(mac.AllSchemes(), func(builtIn mac.Scheme) bool { return builtIn.Name == name }) {
		name = "./" + name
	}
	return name + s.OptionText()
}

// pickledSuffix ends the file into which the Python package puts a class. Outputs name only the class.
const pickledSuffix = ".pickled.py"

// With returns the spec with an option set.
func (s Spec) With(name, value string) Spec {
	s.Options = slices.DeleteFunc(slices.Clone(s.Options), func(o mac.OptionValue) bool {
		return strings.ReplaceAll(o.Name, "-", "_") == strings.ReplaceAll(name, "-", "_")
	})
	s.Options = append(s.Options, mac.OptionValue{Name: name, Value: value})
	return s
}

// OptionText spells the options, each after a colon.
func (s Spec) OptionText() string { return mac.JoinOptions("", s.Options...) }

// IsPython reports whether the file needs a Python interpreter.
func (s Spec) IsPython() bool { return strings.EqualFold(filepath.Ext(s.File), ".py") }

// ParseRecorder reads the value of trace, given in dir, if it names a Python file.
func ParseRecorder(text, dir string) (spec Spec, isRecorder bool, err error) {
	if !(Spec{File: text[:pathEnd(text, dir)]}).IsPython() {
		return spec, false, nil
	}
	spec, err = Parse(text, dir)
	return spec, true, err
}

// RecorderPrefix starts every [RecorderName].
const RecorderPrefix = "recording "

// RecorderName returns the name of the program that makes a recording, which no scheme can have. It is "" for a data file.
func RecorderName(file string) string {
	if !strings.Contains(file, DirMark) {
		return ""
	}
	spec, _, _ := ParseRecorder(file, "") // it was checked when it entered the job
	return RecorderPrefix + spec.Name()
}
