package store

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Merge is the stored runs of one job, from one or more results directories.
type Merge struct {
	runIndex
	Job PlannedJob
	// Others describes the other jobs of the first directory, if the latest was taken unasked.
	Others []string

	sharding sharding
	mutex    sync.Mutex
	missing  map[int]int // the number of missing runs, by the index of their shard
}

// Gather reads the runs of one job from results directories: the job with the
// id, or without one the latest, which must be the same in all.
func Gather(ctx context.Context, dirs []string, id string) (*Merge, error) {
	m := &Merge{missing: map[int]int{}}
	var first *manifest
	for _, dir := range dirs {
		ledger, err := readLedger(dir)
		if err != nil {
			return nil, err
		}
		stored, err := ledger.choose(id)
		if err != nil {
			return nil, err
		}
		job, err := stored.plan(ctx, dir)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", dir, err)
		}
		keys, _ := job.identify()
		if first == nil {
			first = stored
			m.Job = job
			m.Job.inputs = inputSets{}
			m.sharding = newSharding(job.Plan)
			m.runIndex = newRunIndex(job.Plan.Settings, keys, job.Stream)
			if id == "" {
				m.Others = ledger.otherJobs(stored)
			}
		}
		if err := stored.accepts(first, dir); err != nil {
			return nil, fmt.Errorf("%w (here is %s); merge them separately", err, dirs[0])
		}
		if changed := changedSchemes(stored.Schemes, first.Schemes); len(changed) > 0 {
			return nil, fmt.Errorf("%s and %s hold different versions of the scheme %s; run the same one into both",
				dirs[0], dir, changed[0])
		}
		if program, path := stored.Inputs.conflict(first.Inputs); program != "" {
			return nil, fmt.Errorf("%s and %s hold different versions of the scheme %s, which reads %s; "+
				"run the same one into both", dirs[0], dir, program, path)
		}
		m.Job.inputs.include(stored.Inputs)
		if what := m.Job.differsFrom(job, slices.Equal(keys, m.keys)); what != "" {
			return nil, fmt.Errorf("%s and %s differ in %s; run the same command into both, "+
				"which reuses what is there, and merge again", dirs[0], dir, what)
		}
		m.Job.Shards = cmp.Or(m.Job.Shards, job.Shards)
		if err := m.load(dir); err != nil {
			return nil, err
		}
	}
	return m, m.admitOneVersion()
}

// admitOneVersion admits the stored runs whose inputs agree with the job's. Those runs may have read
// further files, which the job did not know of, so it also checks that they agree with each other.
func (m *Merge) admitOneVersion() error {
	taken, _ := m.admit(m.Job.inputs)
	for _, sets := range taken {
		if program, path := sets.conflict(m.Job.inputs); program != "" {
			return fmt.Errorf("the stored runs of %s read different versions of %s; "+
				"run the command again, which redoes those that are out of date", program, path)
		}
		m.Job.inputs.include(sets)
	}
	return nil
}

func (l *ledger) choose(id string) (*manifest, error) {
	switch {
	case l.entries == 0:
		return nil, fmt.Errorf("%s is not a results directory: it has no %s", l.dir, entryPath("", 1))
	case id == "" && l.damage != nil:
		return nil, fmt.Errorf("%w; the command that made the directory writes it anew, and keeps the runs", l.damage)
	case id == "":
		return l.latest(), nil
	case l.find(id) == nil:
		return nil, fmt.Errorf("--job: %s has no job %q; it has %s", l.dir, id, strings.Join(l.otherJobs(nil), "; "))
	}
	return l.find(id), nil
}

// otherJobs describes the latest few jobs, except the given one.
func (l *ledger) otherJobs(except *manifest) (descriptions []string) {
	const most = 5
	seen := map[string]bool{}
	if except != nil {
		seen[except.ID] = true
	}
	for _, m := range slices.Backward(l.jobs) {
		if seen[m.ID] || len(descriptions) == most {
			continue
		}
		seen[m.ID] = true
		description := m.ID + " (" + m.Command
		if job, err := m.scenario(l.dir); err == nil && !job.Varies("runs") && job.Mentions("runs") {
			description += fmt.Sprintf(", runs %d", job.Setting.Runs)
		}
		if m.Shards > 0 {
			description += fmt.Sprintf(", shards %d", m.Shards)
		}
		descriptions = append(descriptions, description+")")
	}
	return descriptions
}

func (m *manifest) scenario(dir string) (*scenario.Job, error) {
	return scenario.Parse([]byte(m.Scenario), dir, slices.Collect(maps.Keys(m.Schemes))...)
}

// plan plans the job again, without any of the files that it read.
func (m *manifest) plan(ctx context.Context, dir string) (PlannedJob, error) {
	asked, err := m.scenario(dir)
	if err != nil {
		return PlannedJob{}, err
	}
	study, err := asked.Study(func(name string, _ *naming.Spec) (mac.Scheme, error) {
		// A stand-in, which is never asked to pick.
		scheme := mac.Scheme{Name: name, Digest: m.Schemes[name], Batch: m.Batches[name], Warning: m.Warnings[name], New: mac.Random.New}
		scheme.With = func(string, string) (mac.Scheme, error) { return scheme, nil }
		return scheme, nil
	})
	if err != nil {
		return PlannedJob{}, err
	}
	unread := m.Recordings
	study.ReadTrace = func(_ context.Context, file string, _ trace.Options) (*trace.Recording, error) {
		if len(unread) == 0 {
			return nil, fmt.Errorf("the stored job does not describe %s", file)
		}
		next := unread[0]
		unread = unread[1:]
		return next.standIn(), nil
	}
	plan, err := study.Plan(ctx)
	if err != nil {
		return PlannedJob{}, err
	}
	for i := range plan.Settings {
		if t := &plan.Settings[i].Trace; t.Parts() > 0 {
			t.Warning = m.Warnings[splitName(t)]
		}
	}
	job := PlannedJob{
		Command: m.Command, Scenario: asked, Plan: plan, Stream: m.Stream, Revision: m.Revision, Shards: m.Shards,
	}
	job.warnOfOutdatedRuns()
	return job, nil
}

func (j PlannedJob) differsFrom(other PlannedJob, samePoints bool) string {
	a, b := j.Plan.Precision, other.Plan.Precision
	sameRuns := func(a, b sim.Setting) bool { return a.Runs == b.Runs }
	switch {
	case j.Command != other.Command:
		return "their command"
	case !samePoints && j.Revision != other.Revision:
		return "the release that ran them, whose results have been corrected"
	case !samePoints:
		return "the values that they vary"
	case !slices.EqualFunc(j.Plan.Settings, other.Plan.Settings, sameRuns):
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
	m.missing[m.sharding.shardOf(point, run, max(m.Job.Shards, 1)).Index]++
	return sim.Result{}, experiments.ErrSkip
}

// Missing describes the runs that Fetch did not find, or is empty.
func (m *Merge) Missing() string {
	runs := 0
	var shards []string
	for _, index := range slices.Sorted(maps.Keys(m.missing)) {
		runs += m.missing[index]
		shards = append(shards, Shard{index, m.Job.Shards}.String())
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
	if err := s.markOutdated(slices.Collect(maps.Keys(m.outdated))); err != nil {
		return err
	}
	for id, counts := range m.counts {
		if !s.lacks(id, counts) {
			continue
		}
		bare, _, _ := bytes.Cut(counts, []byte(inputsField))
		if err := s.add(id, slices.Clip(bare), m.inputs[inputsID(counts)]); err != nil {
			return err
		}
	}
	return nil
}
