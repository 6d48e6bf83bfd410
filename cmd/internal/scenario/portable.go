package scenario

import (
	"cmp"
	"path/filepath"
	"strings"

	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
)

// PortableTOML is [Job.TOML] for a scenario that will lie in dir. It names the files of the present
// folder relative to dir, so that it still works when that folder is renamed or sent to someone.
func (j *Job) PortableTOML(command string, stream int, dir string) string {
	moved := *j
	moved.respell = func(text string) string { return relativeTo(dir, text) }
	return moved.TOML(command, stream)
}

// spellFile returns a scheme or a recording of the job as a scenario names it.
func (j *Job) spellFile(text string) string {
	if j.respell == nil || !filepath.IsAbs(text) {
		return quote(text)
	}
	return quote(filepath.ToSlash(j.respell(text)))
}

func relativeTo(dir, text string) string {
	if !strings.Contains(text, naming.DirMark) {
		return cmp.Or(paths.Nearby(text, dir), text)
	}
	spec := specOf(text)
	folder := paths.Nearby(spec.Dir, dir)
	if folder == "" || paths.Nearby(spec.File, dir) == "" {
		return text
	}
	_, fileAndOptions, _ := strings.Cut(text, naming.DirMark)
	return folder + naming.DirMark + fileAndOptions
}
