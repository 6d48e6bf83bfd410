package store

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

const (
	journalSuffix = ".journal"
	headerLayout  = "handoffsim-journal format %d random-stream %d"
	// syncAfter bounds what a power cut loses. A killed process loses nothing.
	syncAfter = 10 * time.Second
)

// A journal is the file of one writer. Its name is new, so no lock is needed, and
// a torn end is never appended to.
type journal struct {
	dir    string
	stream int

	mutex   sync.Mutex
	file    *os.File    // nil until there is something to write, and once closed
	size    int64       // the bytes of the whole lines that have been written
	pending *time.Timer // the timer of the next sync; nil if everything is on disk
	err     error
}

func (j *journal) append(body []byte) error {
	line := seal(body)
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.err == nil && j.file == nil {
		j.err = j.create()
	}
	if j.err == nil {
		j.err = j.write(line)
	}
	if j.err != nil {
		return fmt.Errorf("cannot store a run: %w; what is stored is safe, and the same command resumes", j.err)
	}
	return nil
}

func (j *journal) create() (err error) {
	name := filepath.Join(j.dir, strings.ToLower(rand.Text()[:16])+journalSuffix)
	j.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	atomicfile.SyncDir(j.dir)
	return j.write(seal(fmt.Appendf(nil, headerLayout, format, j.stream)))
}

func (j *journal) write(line []byte) error {
	if _, err := j.file.Write(line); err != nil {
		_ = j.file.Truncate(j.size) // if this fails too, the line's checksum shows that it is torn
		return err
	}
	j.size += int64(len(line))
	if j.pending == nil {
		j.pending = time.AfterFunc(syncAfter, j.sync)
	}
	return nil
}

func (j *journal) sync() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.pending = nil
	if j.file != nil {
		j.err = cmp.Or(j.err, j.file.Sync())
	}
}

func (j *journal) close() error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	file := j.file
	if file == nil {
		return nil
	}
	j.file = nil
	return cmp.Or(file.Sync(), file.Close())
}
