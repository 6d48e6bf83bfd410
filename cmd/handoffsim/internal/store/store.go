// Package store keeps finished runs in a results directory, so that a job can be
// resumed, extended, split into shards and merged, all with the same numbers.
//
// Processes only ever add files to its runs folder, so any number of them can
// share a directory, also over a network file system.
package store

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/sim"
)

// A PlannedJob is the job of a scenario with its plan, and what is needed to plan it again.
type PlannedJob struct {
	Command  string
	Scenario *scenario.Job
	Plan     *experiments.Plan
	Stream   int // the version of the random streams
	Revision int // the [Revision] of the release that does its runs
	Shards   int // 0 if it is not split
	// Submitted is the id that the job had when it was handed to a cluster, in a shard that runs there.
	Submitted string
	// Watches has the inputs of each program that the job runs, by its name.
	Watches map[string]*inputs.Watch

	inputs inputSets // the inputs of a merged job, which runs no program and so has no Watches
}

// A Store is a results directory, open for one job.
type Store struct {
	runIndex
	// Reused and Added count the runs that were found, and that were stored.
	// Completed counts the added runs that replace a stored one which lacked a count.
	Reused, Added, Completed atomic.Int64
	// Changed names the job's schemes whose code or inputs are not what they last were in the directory.
	Changed []string
	// Corrected names the schemes whose results have been corrected since the last job in the directory.
	Corrected []string

	job      PlannedJob
	manifest *manifest
	ledger   *ledger
	journal  journal

	mutex     sync.Mutex
	journaled map[string]bool // the ids of the inputs that the journal has
}

// Inspect says whether the job belongs in dir, and changes nothing.
func Inspect(dir string, job PlannedJob) (*Store, error) {
	m, keys := describe(job, dir)
	s := &Store{
		runIndex:  newRunIndex(job.Plan.Settings, keys, job.Stream),
		job:       job,
		manifest:  m,
		journaled: map[string]bool{},
		journal:   journal{dir: filepath.Join(dir, RunsFolder), stream: job.Stream},
	}
	var err error
	s.ledger, err = readLedger(dir)
	if err != nil {
		return nil, err
	}
	if job.Submitted != "" && job.Submitted != m.ID {
		return nil, changedSinceSubmission(s.ledger.find(job.Submitted), m)
	}
	if submitted := s.ledger.find(job.Submitted); submitted != nil {
		if program, path := submitted.Inputs.conflict(job.now(submitted.Inputs)); program != "" {
			return nil, notAsSubmitted(fmt.Sprintf("%s, which %s reads, has changed", path, program))
		}
	}
	s.Changed = changedSchemes(s.ledger.lastSchemes(), m.Schemes)
	if latest := s.ledger.latest(); latest != nil {
		s.Corrected = job.schemesCorrectedAfter(latest.Revision)
	}
	return s, s.ledger.admits(m)
}

// Claim reads the runs that are there, and enters the job in the directory. Of two jobs that conflict, only one can.
func (s *Store) Claim() error {
	if err := s.load(s.ledger.dir); err != nil {
		return err
	}
	s.admitUnchanged()
	return s.ledger.enter(s.manifest, s.job.Submitted != "")
}

// Open claims dir for the job, and reads the runs that are there. If it fails, it has changed nothing.
func Open(dir string, job PlannedJob) (*Store, error) {
	s, err := Inspect(dir, job)
	if err != nil {
		return nil, err
	}
	return s, s.Claim()
}

func changedSinceSubmission(submitted, now *manifest) error {
	causes := []string{"a file that it reads has changed, or the program itself"}
	if submitted != nil {
		if changes := submitted.changesIn(now); len(changes) > 0 {
			causes = changes
		}
	}
	return notAsSubmitted(strings.Join(causes, ", "))
}

func notAsSubmitted(cause string) error {
	return fmt.Errorf("this is no longer the job that was submitted: %s; submit it again", cause)
}

// changesIn names what is different in the files that the same scenario reads now.
func (m *manifest) changesIn(now *manifest) []string {
	changes := conflicts(m.Values, now.Values)
	for _, name := range changedSchemes(m.Schemes, now.Schemes) {
		changes = append(changes, "the scheme "+name+" has changed")
	}
	return changes
}

// Damage describes what cannot be read, and has not been made up for.
func (s *Store) Damage() []string {
	damage := s.runIndex.Damage()
	if s.ledger.damage != nil {
		damage = append(damage, s.ledger.damage.Error()+"; this job takes its place")
	}
	return damage
}

// An Intercept is the type of the study's hook of that name.
type Intercept = func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error)

// Intercept returns the hook that takes a run from the directory if it is there
// in full, and else has it made and stores it. Runs of other shards are skipped.
func (s *Store) Intercept(shard Shard) Intercept {
	if shard == (Shard{}) {
		return s.obtain
	}
	sharding := newSharding(s.job.Plan)
	return func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
		if sharding.shardOf(point, run, shard.Count) != shard {
			return sim.Result{}, experiments.ErrSkip
		}
		result, err := s.obtain(point, run, simulate)
		if err == nil && s.job.Plan.Precision.Share == 0 {
			err = experiments.ErrSkip // without a precision a shard needs no estimates, so it saves the time of making them
		}
		return result, err
	}
}

func (s *Store) obtain(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
	result, found := s.find(point, run)
	if found && counts.IsComplete(&result) {
		s.Reused.Add(1)
		return result, nil
	}
	result, err := simulate()
	if err != nil {
		return result, err
	}
	if err := s.add(runID{s.keys[point], run}, counts.Encode(&result), s.job.inputsOf(point)); err != nil {
		return result, err
	}
	s.Added.Add(1)
	if found {
		s.Completed.Add(1)
	}
	return result, nil
}

func (s *Store) add(id runID, counts []byte, read inputSets) error {
	if len(read) > 0 {
		inputsID, err := s.storeInputs(read)
		if err != nil {
			return err
		}
		counts = append(counts, inputsField+inputsID...)
	}
	return s.journal.append(joinRecord(id, counts))
}

// Settle notes that the job has all its runs in spite of any damage, which is then not reported again.
func (s *Store) Settle() error {
	for _, d := range s.unsettled() {
		if err := s.journal.append([]byte(d.settlement())); err != nil {
			return err
		}
	}
	return nil
}

// Close makes sure that the stored runs are on disk.
func (s *Store) Close() error { return s.journal.close() }
