package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

// RunsFolder is where in a results directory the runs are.
const RunsFolder = "runs"

// A ledger is the jobs that have used a results directory: job.json, job-2.json
// and so on. No file of it ever changes. A job enters by creating the next one,
// which only one process can do, so it has seen every job before it.
type ledger struct {
	dir     string
	jobs    []*manifest // those that can be read, the latest last
	entries int         // the number of job files, damaged ones included
	damage  error       // why the last file cannot be read; nil if it can
}

func entryPath(dir string, number int) string {
	if number == 1 {
		return filepath.Join(dir, RunsFolder, "job.json")
	}
	return filepath.Join(dir, RunsFolder, fmt.Sprintf("job-%d.json", number))
}

// Holds reports whether dir is a results directory.
func Holds(dir string) bool {
	_, err := os.Stat(entryPath(dir, 1))
	return err == nil
}

func readLedger(dir string) (*ledger, error) {
	l := &ledger{dir: dir}
	return l, l.catchUp()
}

// catchUp reads the job files that have been added since the ledger was last read.
func (l *ledger) catchUp() error {
	for ; ; l.entries++ {
		m, err := readManifest(entryPath(l.dir, l.entries+1))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case errors.Is(err, errDamagedManifest):
			l.damage = err
		case err != nil:
			return err
		default:
			l.damage = nil
			l.jobs = append(l.jobs, m)
		}
	}
}

// latest returns the job that entered last, or nil if there is none or it cannot be read.
func (l *ledger) latest() *manifest {
	if l.damage != nil || len(l.jobs) == 0 {
		return nil
	}
	return l.jobs[len(l.jobs)-1]
}

func (l *ledger) find(id string) *manifest {
	for _, m := range slices.Backward(l.jobs) {
		if m.ID == id {
			return m
		}
	}
	return nil
}

// lastSchemes returns the latest digest of each scheme, by name.
func (l *ledger) lastSchemes() map[string]string {
	last := map[string]string{}
	for _, m := range l.jobs {
		maps.Copy(last, m.Schemes)
	}
	return last
}

// admits says why a job does not belong in the directory. It belongs if one of the earlier jobs accepts it.
func (l *ledger) admits(m *manifest) (err error) {
	for _, earlier := range l.jobs {
		err = earlier.accepts(m, l.dir)
		if err == nil {
			return nil
		}
	}
	if err != nil {
		return fmt.Errorf("%w; choose another --out, or delete that directory to start over", err)
	}
	return nil
}

// enter makes the job the latest in the directory. With once, a job that is already anywhere in the ledger is not entered again.
func (l *ledger) enter(m *manifest, once bool) error {
	data, err := m.encode()
	if err != nil {
		return err
	}
	for {
		if err := l.admits(m); err != nil {
			return err
		}
		latest := l.latest()
		if latest != nil && latest.isSameJob(m) || once && l.find(m.ID) != nil {
			return nil
		}
		if _, err := atomicfile.MakeDir(filepath.Join(l.dir, RunsFolder)); err != nil {
			return err
		}
		taken := atomicfile.Create(entryPath(l.dir, l.entries+1), data)
		if !errors.Is(taken, fs.ErrExist) {
			return taken
		}
		known := l.entries
		if err := l.catchUp(); err != nil {
			return err
		}
		if l.entries == known { // a network file system can be slow to show another machine's file
			time.Sleep(time.Second)
		}
	}
}
