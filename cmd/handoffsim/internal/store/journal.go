package store

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	journalSuffix = ".journal"
	headerLayout  = "handoffsim-journal format %d random-stream %d"
	// syncEvery bounds what a power cut loses. A killed process loses nothing.
	syncEvery = 10 * time.Second
)

// A journal is the file of one writer. Its name is new, so no lock is needed, and
// a torn end is never appended to.
type journal struct {
	dir    string
	stream int

	mutex  sync.Mutex
	file   *os.File // nil until there is something to write
	synced time.Time
	err    error
}

func (j *journal) append(id runID, counts []byte) error {
	line := seal(joinRecord(id, counts))
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.err == nil {
		j.err = j.write(line)
	}
	if j.err != nil {
		return fmt.Errorf("cannot store a run: %w; what is stored is safe, and the same command resumes", j.err)
	}
	return nil
}

func (j *journal) write(line []byte) (err error) {
	if j.file == nil {
		name := filepath.Join(j.dir, strings.ToLower(rand.Text()[:16])+journalSuffix)
		if j.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
		line, j.synced = append(seal(fmt.Appendf(nil, headerLayout, format, j.stream)), line...), time.Now()
	}
	if _, err = j.file.Write(line); err == nil && time.Since(j.synced) > syncEvery {
		err, j.synced = j.file.Sync(), time.Now()
	}
	return err
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	return cmp.Or(j.file.Sync(), j.file.Close())
}

// A shelf holds the stored runs of the points of one plan.
type shelf struct {
	keys   []pointKey // of the plan's points
	stream int
	counts map[runID][]byte
	// Damage describes each journal that has torn or damaged records.
	Damage []string
}

// load adds the runs in a results directory.
func (s *shelf) load(dir string) error {
	entries, err := os.ReadDir(filepath.Join(dir, runsFolder))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	wanted := make(map[pointKey]bool, len(s.keys))
	for _, key := range s.keys {
		wanted[key] = true
	}
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, journalSuffix) && !strings.HasPrefix(name, ".") {
			if err := s.loadJournal(filepath.Join(dir, runsFolder, name), wanted); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *shelf) loadJournal(path string, wanted map[pointKey]bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := bufio.NewReaderSize(file, 1<<16)
	var damaged []int
	for number := 1; ; number++ {
		line, err := reader.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(line) == 0 {
			break
		}
		switch err := s.loadLine(path, line, wanted); {
		case errors.Is(err, errMalformed):
			damaged = append(damaged, number)
		case err != nil:
			return err
		}
	}
	if len(damaged) > 0 {
		s.Damage = append(s.Damage, fmt.Sprintf("%s: torn or damaged records: %d, the first on line %d; their runs count as not done",
			path, len(damaged), damaged[0]))
	}
	return nil
}

// loadLine keeps a run if it is wanted, or checks a header. A damaged line gives errMalformed.
func (s *shelf) loadLine(path string, line []byte, wanted map[pointKey]bool) error {
	body, ok := unseal(line)
	if !ok {
		return errMalformed
	}
	if id, counts, err := splitRecord(body); err == nil {
		if wanted[id.point] {
			s.counts[id] = counts
		}
		return nil
	}
	var version, stream int
	switch _, err := fmt.Sscanf(string(body), headerLayout, &version, &stream); {
	case version > format: // whatever follows it
		return newerFormat(path, version)
	case err != nil:
		return errMalformed
	case stream != s.stream:
		return otherStream(path, stream, s.stream)
	}
	return nil
}
