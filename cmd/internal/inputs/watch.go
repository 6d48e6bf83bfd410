package inputs

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"handoffsim/cmd/internal/paths"
)

// A Watch has the state in which a program's processes first found each of its inputs.
// It is safe for concurrent use.
type Watch struct {
	folder  string   // the folder of the program's file
	dir     string   // the folder in which the program runs
	outputs []string // the paths that the command writes, which are never inputs

	mutex   sync.Mutex
	found   map[use]*finding
	written map[string]bool
	cache   stateCache
	carried map[string]string // the digests that SetCarried has given
}

type finding struct {
	state string
	// unseen says that an option names the path, and that no process has said what it does with it.
	unseen bool
	// mayChange says that the program itself may change the file. That ends reuse, but not the study.
	mayChange bool
}

// NewWatch returns the watch of the program in a file, which runs in dir. outputs are
// the files and folders that the command writes. All paths are absolute.
func NewWatch(file, dir string, outputs []string) *Watch {
	folder, _ := paths.Real(filepath.Dir(file)) // an absolute path cannot fail
	return &Watch{
		folder: folder, dir: dir, outputs: outputs,
		found: map[use]*finding{}, written: map[string]bool{}, cache: stateCache{},
	}
}

// A ChangedError says that an input is no longer what earlier runs found.
type ChangedError struct{ Path string }

func (e *ChangedError) Error() string {
	return e.Path + " was changed while the command ran; run the command again"
}

// Note takes in what a process has done. It fails if another process found something else.
func (w *Watch) Note(accesses ...Access) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, a := range accesses {
		if path, err := paths.From(w.dir, a.Path); err == nil && a.How == Write {
			w.written[path] = true
		}
	}
	for _, a := range accesses {
		path, err := paths.From(w.dir, a.Path)
		if err != nil || a.How == Write {
			continue
		}
		u := use{a.How, path}
		if a.How == Update {
			u.how = Read
		}
		f := w.add(u, a.State)
		f.unseen = false
		f.mayChange = f.mayChange || a.How == Update
		if w.conflicts(u, f, a.State) {
			return &ChangedError{path}
		}
	}
	return nil
}

func (w *Watch) add(u use, state string) *finding {
	if w.found[u] == nil {
		w.found[u] = &finding{state: state}
	}
	return w.found[u]
}

// maxNamed keeps an option such as separator=/ from having the whole disk read.
const maxNamed = 10_000

// AddNamed makes an input of the file or folder that an option may name, since C code opens files
// without being seen. It returns false if the folder has too many files to watch.
func (w *Watch) AddNamed(value string) bool {
	root, err := paths.From(w.dir, value)
	if err != nil || value == "" || slices.Contains(w.outputs, root) {
		return true
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	uses := w.below(root, []use{{Read, root}})
	if len(uses) > maxNamed {
		return false
	}
	for _, u := range uses {
		if w.found[u] == nil {
			state := w.cache.stateOf(u)
			w.found[u] = &finding{state: state, unseen: true, mayChange: state == ""}
		}
	}
	return true
}

// below adds a folder's listing and all that is in it to uses.
func (w *Watch) below(folder string, uses []use) []use {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return uses
	}
	uses = append(uses, use{List, folder})
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if w.isUnlisted(path) || len(uses) > maxNamed {
			continue
		}
		uses = append(uses, use{Read, path})
		if entry.Type()&(fs.ModeDir|fs.ModeSymlink) != 0 {
			uses = w.below(path, uses)
		}
	}
	return uses
}

// ExcuseUnseen looks for files that an option names, that have changed, and that no process has been seen to read.
// It assumes that the program changes these itself, as C code does with a log, so their changes do not stop the study.
func (w *Watch) ExcuseUnseen() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for u, f := range w.found {
		if f.unseen && w.conflicts(u, f, w.cache.stateOf(u)) {
			f.mayChange = true
		}
	}
}

// Check fails if an input is no longer as it was found.
func (w *Watch) Check() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for u, f := range w.found {
		if w.conflicts(u, f, w.cache.stateOf(u)) {
			return &ChangedError{u.path}
		}
	}
	return nil
}

func (w *Watch) conflicts(u use, f *finding, state string) bool {
	return state != f.state && !f.mayChange && w.counts(u) && w.visible(u, state) != w.visible(u, f.state)
}

func (w *Watch) counts(u use) bool { return u.how == List || !w.isWritten(u.path) }

// visible returns a state without the names in a listing that are no inputs.
func (w *Watch) visible(u use, state string) string {
	if u.how != List {
		return state
	}
	names := slices.DeleteFunc(strings.Split(state, "/"), func(name string) bool {
		return w.isUnlisted(filepath.Join(u.path, name))
	})
	return strings.Join(names, "/")
}

func (w *Watch) isUnlisted(path string) bool {
	name := filepath.Base(path)
	leadsToOutput := func(output string) bool { return strings.HasPrefix(output, path+string(filepath.Separator)) }
	if slices.ContainsFunc(w.outputs, leadsToOutput) {
		return true
	}
	return strings.HasPrefix(name, ".") || name == "__pycache__" || w.isWritten(path)
}

// isWritten reports whether the program or the command writes the path.
func (w *Watch) isWritten(path string) bool {
	if w.written[path] || slices.Contains(w.outputs, path) {
		return true
	}
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if redirected, err := stream.Stat(); err == nil && os.SameFile(info, redirected) {
			return true
		}
	}
	return false
}

// name spells a use so that it means the same after the program's folder has moved.
func (w *Watch) name(u use) string {
	path, err := filepath.Rel(w.folder, u.path)
	if err != nil { // on another drive
		path = u.path
	}
	return fmt.Sprintf("%s %s", u.how, filepath.ToSlash(path))
}

func (w *Watch) useOf(name string) use {
	how, path, _ := strings.Cut(name, " ")
	if !filepath.IsAbs(path) {
		path = filepath.Join(w.folder, path)
	}
	return use{Kind(how), path}
}
