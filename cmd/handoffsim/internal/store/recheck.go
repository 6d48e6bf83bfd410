package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"handoffsim/cmd/internal/counts"
	"handoffsim/sim"
)

// No list of what a program depends on is complete. So before its runs are reused, one of them is done
// again. If that differs, a line "outdated JSON" withdraws the program's runs in the journals that it names.

const outdatedWord = "outdated "

// A batchOfRuns is all runs of one program in one journal.
type batchOfRuns struct {
	Program string `json:"program"`
	Journal string `json:"journal"`
}

func (s *runIndex) loadOutdated(text []byte) error {
	var batches []batchOfRuns
	if json.Unmarshal(text, &batches) != nil {
		return errMalformed
	}
	for _, b := range batches {
		s.outdated[b] = true
	}
	return nil
}

func (s *runIndex) isOutdated(r record, programs inputSets) bool {
	for program := range programs {
		if s.outdated[batchOfRuns{program, r.journal.name}] {
			return true
		}
	}
	return false
}

// A Simulate does a run of a setting afresh.
type Simulate func(setting *sim.Setting, run int) (sim.Result, error)

// A Finding names a run that [Store.Recheck] has done again with another result, and the programs that may be the cause.
type Finding struct {
	Programs []string
	Run      int
	// Repeats says that two fresh tries agree, so that the stored runs have been withdrawn.
	Repeats bool
}

// Recheck does one stored run of each program again. It skips the programs that are known not to repeat.
func (s *Store) Recheck(simulate Simulate, unrepeatable map[string]bool) (findings []Finding, err error) {
	checked := map[string]bool{}
	for _, r := range s.witnesses() {
		programs := slices.Collect(maps.Keys(s.inputs[inputsID(r.counts)]))
		suspects := slices.DeleteFunc(slices.Clone(programs), func(name string) bool { return checked[name] })
		_, isStored := s.counts[r.id]
		if !isStored || len(suspects) == 0 || slices.ContainsFunc(programs, func(name string) bool { return unrepeatable[name] }) {
			continue
		}
		for _, name := range suspects {
			checked[name] = true
		}
		differs, repeats, err := s.redo(r, simulate)
		if err != nil {
			return nil, fmt.Errorf("run %d: %w", r.id.run, err)
		}
		if !differs {
			continue
		}
		slices.Sort(suspects)
		findings = append(findings, Finding{suspects, r.id.run, repeats})
		if repeats {
			err = s.withdraw(suspects)
		}
		if err != nil {
			return nil, err
		}
	}
	return findings, nil
}

// witnesses returns the admitted runs of programs, in the order in which to redo them. Runs that involve one
// program come first, since with two programs either could cause a difference. Then older runs come first.
func (s *Store) witnesses() []record {
	programs := func(r record) int { return len(s.inputs[inputsID(r.counts)]) }
	return slices.SortedFunc(slices.Values(s.admitted), func(a, b record) int {
		return cmp.Or(programs(a)-programs(b), a.journal.written.Compare(b.journal.written),
			s.wanted[a.id.point]-s.wanted[b.id.point], a.id.run-b.id.run)
	})
}

// redo reports whether a stored run differs from a fresh one, and if so whether a second try agrees with the first.
func (s *Store) redo(r record, simulate Simulate) (differs, repeats bool, err error) {
	stored, err := counts.Decode(r.counts)
	if err != nil {
		return false, false, nil // a damaged run is never reused
	}
	setting := &s.job.Plan.Settings[s.wanted[r.id.point]]
	first, err := simulate(setting, r.id.run)
	if err != nil || counts.Agree(&stored, &first) && maps.Equal(stored.Own, first.Own) {
		return false, false, err
	}
	second, err := simulate(setting, r.id.run)
	if err != nil || !counts.Agree(&stored, &first) {
		return true, counts.Agree(&first, &second), err
	}
	// A number of the scheme's own that differs in every try, such as a time, is no sign of a change.
	for name, value := range first.Own {
		before, wasReported := stored.Own[name]
		differs = differs || value == second.Own[name] && (value != before || !wasReported)
	}
	return differs || len(stored.Own) > len(first.Own), true, nil
}

// withdraw marks every stored run of the programs as outdated, also at points that the job does not have.
func (s *Store) withdraw(programs []string) error {
	var batches []batchOfRuns
	for _, journal := range slices.Sorted(maps.Keys(s.inputsIn)) {
		for _, program := range programs {
			if s.inputsIn[journal][program] != nil {
				batches = append(batches, batchOfRuns{program, journal})
			}
		}
	}
	return s.markOutdated(batches)
}

func (s *Store) markOutdated(batches []batchOfRuns) error {
	batches = slices.DeleteFunc(batches, func(b batchOfRuns) bool { return s.outdated[b] })
	if len(batches) == 0 {
		return nil
	}
	text, _ := json.Marshal(batches) // strings cannot fail
	if err := cmp.Or(s.journal.append(append([]byte(outdatedWord), text...)), s.loadOutdated(text)); err != nil {
		return err
	}
	for _, r := range s.admitted {
		if s.isOutdated(r, s.inputs[inputsID(r.counts)]) {
			delete(s.counts, r.id)
		}
	}
	return nil
}
