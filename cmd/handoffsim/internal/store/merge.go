package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"handoffsim/cmd/handoffsim/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Merge is the stored runs of one job, from one or more results directories.
type Merge struct {
	shelf
	Job Job

	dealer  dealer
	mutex   sync.Mutex
	missing map[int]int // runs, by the index of their shard
}

// Gather reads results directories, which must all hold the same job.
func Gather(ctx context.Context, dirs []string) (*Merge, error) {
	m := &Merge{missing: map[int]int{}}
	var first *manifest
	for _, dir := range dirs {
		stored, job, err := planStored(ctx, dir)
		if err != nil {
			return nil, err
		}
		keys, _ := identify(job.Plan.Settings, job.Stream)
		if first == nil {
			first, m.Job, m.dealer = stored, job, newDealer(job.Plan)
			m.shelf = shelf{keys: keys, stream: job.Stream, counts: map[runID][]byte{}}
		}
		if err := stored.accepts(first, dir); err != nil {
			return nil, fmt.Errorf("%w (here is %s); merge them separately", err, dirs[0])
		}
		if what := m.Job.differsFrom(job, slices.Equal(keys, m.keys)); what != "" {
			return nil, fmt.Errorf("%s and %s differ in %s; run the same command into both, which reuses what is there, and merge again", dirs[0], dir, what)
		}
		m.Job.Shards = cmp.Or(m.Job.Shards, job.Shards)
		if err := m.load(dir); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func planStored(ctx context.Context, dir string) (*manifest, Job, error) {
	stored, err := readManifest(dir)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, Job{}, fmt.Errorf("%s is not a results directory: it has no %s/%s", dir, runsFolder, manifestName)
	case errors.Is(err, errDamagedManifest):
		return nil, Job{}, fmt.Errorf("%w; the command that made the directory writes it anew, and keeps the runs", err)
	case err != nil:
		return nil, Job{}, err
	}
	job := Job{Command: stored.Command, Stream: stored.Stream, Shards: stored.Shards}
	if job.Scenario, err = scenario.Parse([]byte(stored.Scenario), dir); err != nil {
		return nil, Job{}, fmt.Errorf("%s: %w", manifestPath(dir), err)
	}
	study, err := job.Scenario.Study()
	if err != nil {
		return nil, Job{}, fmt.Errorf("%s: %w", manifestPath(dir), err)
	}
	unread := stored.Recordings
	study.ReadTrace = func(_ context.Context, file string, _ trace.Options) (*trace.Recording, error) {
		if len(unread) == 0 {
			return nil, fmt.Errorf("%s does not describe %s", manifestPath(dir), file)
		}
		next := unread[0]
		unread = unread[1:]
		return next.standIn(), nil
	}
	job.Plan, err = study.Plan(ctx)
	return stored, job, err
}

func (j Job) differsFrom(other Job, samePoints bool) string {
	a, b := j.Plan.Precision, other.Plan.Precision
	switch {
	case j.Command != other.Command:
		return "their command"
	case !samePoints:
		return "the values that they vary"
	case !slices.EqualFunc(j.Plan.Settings, other.Plan.Settings, func(a, b sim.Setting) bool { return a.Runs == b.Runs }):
		return "runs"
	case a.Share != b.Share || a.Share > 0 && (a.MaxRuns != b.MaxRuns || !slices.Equal(a.Metrics, b.Metrics)):
		return "precision, its metrics or max-runs"
	}
	return ""
}

// Fetch returns a stored run, or notes that it is missing and skips it.
func (m *Merge) Fetch(point, run int) (sim.Result, error) {
	if result, ok := m.find(point, run); ok {
		return result, nil
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.missing[m.dealer.shardOf(point, run, max(m.Job.Shards, 1)).Index]++
	return sim.Result{}, experiments.ErrSkip
}

// Missing describes the runs that Fetch did not find, or is empty.
func (m *Merge) Missing() string {
	runs := 0
	var shards []string
	for _, index := range slices.Sorted(maps.Keys(m.missing)) {
		runs, shards = runs+m.missing[index], append(shards, Shard{index, m.Job.Shards}.String())
	}
	count := fmt.Sprintf("runs missing: %d", runs)
	if m.Job.Plan.Precision.Share > 0 {
		count += " or more"
	}
	switch {
	case runs == 0:
		return ""
	case m.Job.Shards == 0:
		return count
	}
	return fmt.Sprintf("%s; missing or unfinished shards: %s", count, strings.Join(shards, ", "))
}

// Adopt stores the merged runs that the directory lacks, so that it holds the whole job.
func (s *Store) Adopt(m *Merge) error {
	for id, counts := range m.counts {
		if _, known := s.counts[id]; !known {
			if err := s.journal.append(id, counts); err != nil {
				return err
			}
		}
	}
	return nil
}
