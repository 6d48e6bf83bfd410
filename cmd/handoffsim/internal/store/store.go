// Package store keeps finished runs in a results directory, so that a job can be
// resumed, extended, split into shards and merged, all with the same numbers.
package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"handoffsim/cmd/handoffsim/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Job is a planned piece of work, and what is needed to plan it again.
type Job struct {
	Command  string
	Scenario *scenario.Job
	Plan     *experiments.Plan
	Stream   int // the version of the random streams
	Shards   int // 0 if it is not split
}

// A Store is a results directory, open for one job.
type Store struct {
	shelf
	// Reused and Added count the runs that were found, and that were stored.
	Reused, Added atomic.Int64

	job     Job
	journal journal
}

// Holds reports whether dir is a results directory.
func Holds(dir string) bool {
	_, err := os.Stat(manifestPath(dir))
	return err == nil
}

// Open readies dir for the job, and reads the runs that are there. It changes
// nothing if dir belongs to another job.
func Open(dir string, job Job) (*Store, error) {
	keys, values := identify(job.Plan.Settings, job.Stream)
	s := &Store{
		shelf:   shelf{keys: keys, stream: job.Stream, counts: map[runID][]byte{}},
		job:     job,
		journal: journal{dir: filepath.Join(dir, runsFolder), stream: job.Stream},
	}
	m := &manifest{Command: job.Command, Scenario: job.Scenario.TOML(job.Command, job.Stream), Stream: job.Stream, Shards: job.Shards, Values: values}
	seen := map[*trace.Recording]bool{nil: true}
	for i := range job.Plan.Settings {
		if recording := job.Plan.Settings[i].Trace.Recording; !seen[recording] {
			seen[recording], m.Recordings = true, append(m.Recordings, summaryOf(recording))
		}
	}

	switch stored, err := readManifest(dir); {
	case errors.Is(err, errDamagedManifest):
		// Keys keep other jobs' runs apart even without it.
		s.Damage = append(s.Damage, err.Error()+"; it is written anew")
	case errors.Is(err, os.ErrNotExist):
	case err != nil:
		return nil, err
	default:
		if err := stored.accepts(m, dir); err != nil {
			return nil, fmt.Errorf("%w; choose another --out, or delete that directory to start over", err)
		}
	}
	if err := s.load(dir); err != nil {
		return nil, err
	}
	return s, m.write(dir)
}

// accepts says why the runs of another job do not belong in the directory that m describes.
func (m *manifest) accepts(other *manifest, dir string) error {
	if m.Stream != other.Stream {
		return fmt.Errorf("%s holds runs of random-stream version %d, not %d", dir, m.Stream, other.Stream)
	}
	if differences := conflicts(m.Values, other.Values); len(differences) > 0 {
		return fmt.Errorf("%s holds runs of another setting: %s", dir, strings.Join(differences, ", "))
	}
	return nil
}

// An Intercept is the type of the study's hook of that name.
type Intercept = func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error)

// Intercept returns the hook that takes a run from the directory if it is there,
// and else has it made and stores it. Runs of other shards are skipped.
func (s *Store) Intercept(shard Shard) Intercept {
	dealer := newDealer(s.job.Plan)
	obtain := func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
		if result, ok := s.find(point, run); ok {
			s.Reused.Add(1)
			return result, nil
		}
		result, err := simulate()
		if err != nil {
			return result, err
		}
		if err := s.journal.append(runID{s.keys[point], run}, encodeCounts(&result)); err != nil {
			return result, err
		}
		s.Added.Add(1)
		return result, nil
	}
	if shard == (Shard{}) {
		return obtain
	}
	return func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
		if dealer.shardOf(point, run, shard.Count) != shard {
			return sim.Result{}, experiments.ErrSkip
		}
		result, err := obtain(point, run, simulate)
		if err == nil && s.job.Plan.Precision.Share == 0 {
			err = experiments.ErrSkip // nothing here depends on it, so spare the estimates and the model
		}
		return result, err
	}
}

// Close makes sure that the stored runs are on disk.
func (s *Store) Close() error { return s.journal.close() }

func (s *shelf) find(point, run int) (sim.Result, bool) {
	counts, ok := s.counts[runID{s.keys[point], run}]
	if !ok {
		return sim.Result{}, false
	}
	result, err := decodeCounts(counts)
	return result, err == nil
}
