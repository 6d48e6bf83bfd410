package store

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"handoffsim/cmd/internal/counts"
	"handoffsim/sim"
)

// A runIndex holds the stored runs of the points of one plan.
type runIndex struct {
	settings []sim.Setting    // of the plan's points
	keys     []pointKey       // of the plan's points
	wanted   map[pointKey]int // the place of each in keys
	stream   int
	counts   map[runID][]byte

	// A program's run is in counts only once its inputs have been admitted.
	ofPrograms map[string][]record // by the id of their inputs
	inputs     map[string]inputSets
	inputsIn   map[string]inputSets // all the inputs that each journal lists, by the journal's name
	admitted   []record
	outdated   map[batchOfRuns]bool

	damaged []damagedJournal
	settled map[string]bool // the settlements that journals hold
}

func newRunIndex(settings []sim.Setting, keys []pointKey, stream int) runIndex {
	s := runIndex{
		settings: settings, keys: keys, stream: stream,
		wanted: make(map[pointKey]int, len(keys)), counts: map[runID][]byte{}, settled: map[string]bool{},
		ofPrograms: map[string][]record{}, inputs: map[string]inputSets{},
		inputsIn: map[string]inputSets{}, outdated: map[batchOfRuns]bool{},
	}
	for point, key := range keys {
		s.wanted[key] = point
	}
	return s
}

func (s *runIndex) find(point, run int) (sim.Result, bool) {
	line, ok := s.counts[runID{s.keys[point], run}]
	if !ok {
		return sim.Result{}, false
	}
	result, err := counts.Decode(line)
	counts.Derive(&result, &s.settings[point])
	return result, err == nil
}

// lacks reports whether the index has no line for the run, or only one with fewer fields than this line.
func (s *runIndex) lacks(id runID, line []byte) bool {
	known, ok := s.counts[id]
	return !ok || counts.NamedFields(line) > counts.NamedFields(known)
}

func (s *runIndex) keep(id runID, counts []byte) {
	if s.lacks(id, counts) {
		s.counts[id] = counts
	}
}

func (s *runIndex) loadRecord(id runID, counts []byte, from *journalFile) {
	if _, isWanted := s.wanted[id.point]; !isWanted {
		return
	}
	if inputs := inputsID(counts); inputs != "" {
		s.ofPrograms[inputs] = append(s.ofPrograms[inputs], record{id, counts, from})
		return
	}
	s.keep(id, counts)
}

// load adds the runs in a results directory.
func (s *runIndex) load(dir string) error {
	entries, err := os.ReadDir(filepath.Join(dir, RunsFolder))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, journalSuffix) && !strings.HasPrefix(name, ".") {
			if err := s.loadJournal(filepath.Join(dir, RunsFolder, name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *runIndex) loadJournal(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	from := &journalFile{path, info.Name(), info.ModTime()}
	reader := bufio.NewReaderSize(file, 1<<16)
	damage := damagedJournal{path: path}
	for number := 1; ; number++ {
		line, err := reader.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(line) == 0 {
			break
		}
		switch err := s.loadLine(from, line); {
		case errors.Is(err, errMalformed):
			damage.add(number, line)
		case err != nil:
			return err
		}
	}
	isKnown := func(d damagedJournal) bool { return d.settlement() == damage.settlement() }
	if len(damage.lines) > 0 && !slices.ContainsFunc(s.damaged, isKnown) {
		s.damaged = append(s.damaged, damage)
	}
	return nil
}

// loadLine keeps a run if it is wanted, notes what another line says, or checks a header.
// A damaged line gives errMalformed.
func (s *runIndex) loadLine(from *journalFile, line []byte) error {
	body, ok := unseal(line)
	if !ok {
		return errMalformed
	}
	if id, counts, err := splitRecord(body); err == nil {
		s.loadRecord(id, counts, from)
		return nil
	}
	if rest, ok := bytes.CutPrefix(body, []byte(inputsWord)); ok {
		return s.loadInputs(rest, from)
	}
	if rest, ok := bytes.CutPrefix(body, []byte(outdatedWord)); ok {
		return s.loadOutdated(rest)
	}
	if bytes.HasPrefix(body, []byte(settlementWord)) {
		s.settled[string(body)] = true
		return nil
	}
	var version, stream int
	switch _, err := fmt.Sscanf(string(body), headerLayout, &version, &stream); {
	case version > format: // a later format may have changed the rest of the header
		return newerFormat(from.path, version)
	case err != nil:
		return errMalformed
	case stream != s.stream:
		return otherStream(from.path, stream, s.stream)
	}
	return nil
}
