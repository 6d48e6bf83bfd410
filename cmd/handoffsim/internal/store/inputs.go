package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/sim"
)

// The record of a program's run ends in "inputs=ID", and a line "inputs ID JSON" of the
// same journal says which files the program had read by then.
const (
	inputsField = " inputs="
	inputsWord  = "inputs "
)

// An inputSets is the inputs of each of some programs, by the program's name.
type inputSets map[string]inputs.Set

// conflict returns a program and one of its inputs whose state differs between s and other, or two empty strings.
func (s inputSets) conflict(other inputSets) (program, path string) {
	for _, program := range slices.Sorted(maps.Keys(s)) {
		if path := s[program].Conflict(other[program]); path != "" {
			return program, path
		}
	}
	return "", ""
}

// include adds the inputs that s does not have yet.
func (s inputSets) include(other inputSets) {
	for program, set := range other {
		all := inputs.Set{}
		maps.Copy(all, set)
		maps.Copy(all, s[program])
		s[program] = all
	}
}

func (s inputSets) encode() (id string, line []byte) {
	text, _ := json.Marshal(s) // maps of strings cannot fail
	sum := sha256.Sum256(text)
	id = fmt.Sprintf("%x", sum[:12])
	return id, fmt.Appendf(nil, "%s%s %s", inputsWord, id, text)
}

func (s *runIndex) loadInputs(line []byte, from *journalFile) error {
	id, text, _ := bytes.Cut(line, []byte(" "))
	var sets inputSets
	if json.Unmarshal(text, &sets) != nil {
		return errMalformed
	}
	s.inputs[string(id)] = sets
	if s.inputsIn[from.name] == nil {
		s.inputsIn[from.name] = inputSets{}
	}
	s.inputsIn[from.name].include(sets)
	return nil
}

// inputsID returns which inputs a record's counts came from, or "" if no program made them.
func inputsID(counts []byte) string {
	_, id, _ := bytes.Cut(counts, []byte(inputsField))
	return string(id)
}

// admit moves into the index those runs of programs whose inputs agree with the given inputs.
// It returns the inputs of the runs that it admitted, and the programs of the runs that it refused.
func (s *runIndex) admit(given inputSets) (taken []inputSets, refused map[string]bool) {
	refused = map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(s.ofPrograms)) {
		sets, known := s.inputs[id]
		records := slices.DeleteFunc(s.ofPrograms[id], func(r record) bool { return s.isOutdated(r, sets) })
		s.ofPrograms[id] = records
		if !known || len(records) == 0 { // if the line that lists the inputs is damaged, their runs do not count
			continue
		}
		if program, _ := sets.conflict(given); program != "" {
			refused[program] = true
			continue
		}
		taken = append(taken, sets)
		s.admitted = append(s.admitted, records...)
		for _, r := range records {
			s.keep(r.id, r.counts)
		}
	}
	return taken, refused
}

// programsOf names the programs that a setting may run.
func programsOf(setting *sim.Setting) []string {
	return []string{setting.Scheme.Name, naming.RecorderName(setting.Trace.File)}
}

// inputsOf returns what the programs of a point have read so far. It is empty if there are none.
func (j PlannedJob) inputsOf(point int) inputSets {
	sets := inputSets{}
	for _, name := range programsOf(&j.Plan.Settings[point]) {
		if watch := j.Watches[name]; watch != nil {
			sets[name] = watch.Found()
		}
	}
	return sets
}

// now returns the present state of those inputs that belong to the job's programs.
func (j PlannedJob) now(sets inputSets) inputSets {
	now := inputSets{}
	for program, set := range sets {
		if watch := j.Watches[program]; watch != nil {
			now[program] = watch.Now(set)
		}
	}
	return now
}

// admitUnchanged admits the runs whose inputs are still as they were. It notes the present
// state of the inputs in the manifest, so that merge later admits the same runs.
func (s *Store) admitUnchanged() {
	for id := range s.ofPrograms {
		s.manifest.Inputs.include(s.job.now(s.inputs[id]))
	}
	taken, refused := s.admit(s.manifest.Inputs)
	for _, sets := range taken {
		for program, set := range sets {
			if watch := s.job.Watches[program]; watch != nil {
				watch.Adopt(set)
			}
		}
	}
	for _, program := range slices.Sorted(maps.Keys(refused)) {
		last := s.ledger.latest()
		isNews := last == nil || last.Inputs[program].Conflict(s.manifest.Inputs[program]) != "" || len(taken) == 0
		if isNews && !slices.Contains(s.Changed, program) {
			s.Changed = append(s.Changed, program)
		}
	}
}

// storeInputs writes the inputs to the journal unless they are there, and returns their id.
func (s *Store) storeInputs(sets inputSets) (string, error) {
	id, line := sets.encode()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.journaled[id] {
		return id, nil
	}
	s.journaled[id] = true
	return id, s.journal.append(line)
}
