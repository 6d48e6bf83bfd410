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

// No list of what a program depends on is complete. So before its runs are reused, a few of them are done
// again. If one differs, a line "outdated JSON" withdraws the program's runs in the journals that it names.

const outdatedWord = "outdated "

// pointsToRecheck limits the points at which a run is done again. One point is too few, since a changed
// value may not matter there.
const pointsToRecheck = 8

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

// Recheck does one stored run of each program again, at each of a few points that are spread over the job.
// It skips the programs that are known not to repeat.
func (s *Store) Recheck(simulate Simulate, unrepeatable map[string]bool) (findings []Finding, err error) {
	checked := map[string]bool{}
	for _, runs := range s.witnesses() {
		programs := s.programsIn(runs[0])
		suspects := slices.DeleteFunc(slices.Clone(programs), func(name string) bool { return checked[name] })
		runs = slices.DeleteFunc(runs, func(r record) bool { return s.counts[r.id] == nil }) // withdrawn meanwhile
		if len(runs) == 0 || len(suspects) == 0 || slices.ContainsFunc(programs, func(name string) bool { return unrepeatable[name] }) {
			continue
		}
		for _, name := range suspects {
			checked[name] = true
		}
		finding, err := s.firstDifference(s.toRedo(runs), simulate)
		if err != nil {
			return nil, err
		}
		if finding == nil {
			continue
		}
		finding.Programs = suspects
		findings = append(findings, *finding)
		if finding.Repeats {
			err = s.withdraw(suspects)
		}
		if err != nil {
			return nil, err
		}
	}
	return findings, nil
}

// programsIn returns the sorted names of the programs that made a run.
func (s *Store) programsIn(r record) []string {
	return slices.Sorted(maps.Keys(s.inputs[inputsID(r.counts)]))
}

// witnesses returns a list for each combination of programs, with the oldest admitted run of each of its points,
// in the order of the points. Lists of one program come first, since with two either could cause a difference.
func (s *Store) witnesses() [][]record {
	programs := func(r record) int { return len(s.inputs[inputsID(r.counts)]) }
	runs := slices.SortedFunc(slices.Values(s.admitted), func(a, b record) int {
		return cmp.Or(programs(a)-programs(b), s.wanted[a.id.point]-s.wanted[b.id.point],
			a.journal.written.Compare(b.journal.written), a.id.run-b.id.run)
	})
	var lists [][]record
	places := map[string]int{}
	for _, r := range slices.CompactFunc(runs, func(a, b record) bool { return a.id.point == b.id.point }) {
		combination := fmt.Sprintf("%q", s.programsIn(r))
		if _, isKnown := places[combination]; !isKnown {
			places[combination] = len(lists)
			lists = append(lists, nil)
		}
		lists[places[combination]] = append(lists[places[combination]], r)
	}
	return lists
}

// toRedo chooses the runs to do again from the witnesses of some programs. A batch costs as much as many runs,
// so of a batched scheme it takes only the stored runs of one batch, at the last point where the scheme has pairs.
func (s *Store) toRedo(witnesses []record) []record {
	for _, r := range slices.Backward(witnesses) {
		setting := &s.settings[s.wanted[r.id.point]]
		if size := setting.Scheme.Batch; size > 0 && len(setting.StudiedPairs()) > 0 {
			return s.batchOf(r.id, size)
		}
	}
	return spread(witnesses, pointsToRecheck)
}

// batchOf returns the admitted runs of the batch that a run is in, each once and in order.
func (s *Store) batchOf(id runID, size int) []record {
	var runs []record
	for _, r := range s.admitted {
		if r.id.point == id.point && r.id.run/size == id.run/size {
			runs = append(runs, r)
		}
	}
	slices.SortStableFunc(runs, func(a, b record) int { return a.id.run - b.id.run })
	return slices.CompactFunc(runs, func(a, b record) bool { return a.id == b.id })
}

// spread returns at most count of the runs, evenly spaced. It starts with the first, and ends with the last.
func spread(runs []record, count int) []record {
	if len(runs) <= count {
		return runs
	}
	chosen := make([]record, count)
	for i := range chosen {
		chosen[i] = runs[i*(len(runs)-1)/max(count-1, 1)]
	}
	return chosen
}

// firstDifference redoes stored runs until one differs. It returns nil if none does.
func (s *Store) firstDifference(runs []record, simulate Simulate) (*Finding, error) {
	for _, r := range runs {
		differs, repeats, err := s.redo(r, simulate)
		if err != nil {
			return nil, fmt.Errorf("run %d: %w", r.id.run, err)
		}
		if differs {
			return &Finding{Run: r.id.run, Repeats: repeats}, nil
		}
	}
	return nil, nil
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
