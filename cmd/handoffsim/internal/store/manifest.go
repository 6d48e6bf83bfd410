package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/experiments"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// format is the version of the results directory that this release writes.
const format = 4

var errDamagedManifest = errors.New("is damaged")

// A manifestFile is the envelope, whose shape every later format keeps.
type manifestFile struct {
	Format   int             `json:"format"`
	Checksum string          `json:"checksum"`
	Job      json.RawMessage `json:"job"`
}

// A manifest describes one job that has used a results directory.
type manifest struct {
	ID         string              `json:"id"`
	Command    string              `json:"command"`
	Scenario   string              `json:"scenario"`
	Stream     int                 `json:"random_stream"`
	Revision   int                 `json:"revision,omitempty"`
	Shards     int                 `json:"shards"`
	Values     map[string][]string `json:"values"`
	Recordings []recordingSummary  `json:"recordings"`         // in the order in which the plan reads them
	Schemes    map[string]string   `json:"schemes,omitempty"`  // digests of the user's programs, by name
	Batches    map[string]int      `json:"batches,omitempty"`  // the size of each batched scheme's batches, by name
	Warnings   map[string]string   `json:"warnings,omitempty"` // of those schemes by name, and of split recordings by splitName
	Inputs     inputSets           `json:"inputs,omitempty"`   // the files that its programs read, as they were when the job began
}

// describe returns the manifest of a job in a directory, and the key of each of its points.
func describe(job PlannedJob, dir string) (*manifest, []pointKey) {
	keys, values := job.identify()
	m := &manifest{
		ID:       jobID(job, keys),
		Command:  job.Command,
		Scenario: job.Scenario.PortableTOML(job.Command, job.Stream, dir),
		Stream:   job.Stream,
		Revision: job.Revision,
		Shards:   job.Shards,
		Values:   values,
		Schemes:  map[string]string{},
		Batches:  map[string]int{},
		Warnings: map[string]string{},
		Inputs:   inputSets{},
	}
	m.Inputs.include(job.inputs)
	for name, watch := range job.Watches {
		m.Inputs[name] = watch.Found()
	}
	for i := range job.Plan.Settings {
		if t := &job.Plan.Settings[i].Trace; t.Recording != nil && t.Recording.ForRun != nil {
			m.Schemes[naming.RecorderName(t.File)] = t.Recording.Digest
		}
		if t := &job.Plan.Settings[i].Trace; t.Warning != "" {
			m.Warnings[splitName(t)] = t.Warning
		}
		if scheme := &job.Plan.Settings[i].Scheme; scheme.Digest != "" {
			m.Schemes[scheme.Name] = scheme.Digest
			if scheme.Batch > 0 {
				m.Batches[scheme.Name] = scheme.Batch
			}
			if scheme.Warning != "" {
				m.Warnings[scheme.Name] = scheme.Warning
			}
		}
	}
	for _, r := range Recordings(job.Plan) {
		summary := recordingSummary{r.Digest, r.Slots, len(r.Names), r.Threshold, r.Warnings, r.ForRun != nil}
		m.Recordings = append(m.Recordings, summary)
	}
	return m, keys
}

// splitName identifies one way of splitting a recording. Its warning is stored, since merge cannot look at the recording.
func splitName(t *sim.Trace) string {
	return fmt.Sprintf("trace-split %d of %s from slot %d", t.Split, t.Recording.Digest, t.Options.FitSlots)
}

// jobID sums up all that decides a job's report and how its work is dealt out.
func jobID(job PlannedJob, keys []pointKey) string {
	hash := sha256.New()
	fmt.Fprintln(hash, job.Command, job.Shards, job.Scenario.Metrics, job.Plan.Precision)
	fmt.Fprint(hash, job.Scenario.Look.TOML())
	for i, key := range keys {
		fmt.Fprintln(hash, key, job.Plan.Settings[i].Runs)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
}

// ID returns the name by which merge finds the job among others in its directory.
func (j PlannedJob) ID() string {
	keys, _ := j.identify()
	return jobID(j, keys)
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

// changedSchemes names the schemes that are in both maps, but with different digests.
func changedSchemes(before, now map[string]string) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if digest, shared := now[name]; shared && digest != before[name] {
			names = append(names, name)
		}
	}
	return names
}

// A recordingSummary is what results need of a recording, so that merging does not need the file.
type recordingSummary struct {
	Digest     string   `json:"digest"`
	Slots      int      `json:"slots"`
	Channels   int      `json:"channels"`
	Threshold  *float64 `json:"threshold"`
	Warnings   []string `json:"warnings"`
	ForEachRun bool     `json:"for_each_run,omitempty"`
}

// standIn returns a recording that describes the real one, but cannot be replayed.
func (s recordingSummary) standIn() *trace.Recording {
	recording := &trace.Recording{
		Digest:    s.Digest,
		Slots:     s.Slots,
		Names:     make([]string, s.Channels),
		Threshold: s.Threshold,
		Warnings:  s.Warnings,
	}
	if s.ForEachRun {
		recording.ForRun = func(context.Context, uint64, int64) (*trace.Recording, error) {
			return nil, errors.ErrUnsupported
		}
	}
	return recording
}

// Recordings returns the distinct recordings of a plan, in the order in which it read them.
func Recordings(plan *experiments.Plan) (recordings []*trace.Recording) {
	seen := map[*trace.Recording]bool{nil: true}
	for i := range plan.Settings {
		if recording := plan.Settings[i].Trace.Recording; !seen[recording] {
			seen[recording] = true
			recordings = append(recordings, recording)
		}
	}
	return recordings
}

func readManifest(path string) (*manifest, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var file manifestFile
	err = json.Unmarshal(data, &file)
	if file.Format > format {
		return nil, newerFormat(path, file.Format)
	}
	var compact bytes.Buffer
	m := manifest{ID: file.Checksum} // format 1 has no id
	err = errors.Join(err, json.Compact(&compact, file.Job), json.Unmarshal(file.Job, &m))
	if err != nil || string(checksum(compact.Bytes())) != file.Checksum {
		return nil, fmt.Errorf("%s %w", path, errDamagedManifest)
	}
	return &m, nil
}

func (m *manifest) encode() ([]byte, error) {
	job, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	data, err := json.MarshalIndent(manifestFile{format, string(checksum(job)), job}, "", "  ")
	return append(data, '\n'), err
}

func newerFormat(path string, version int) error {
	return fmt.Errorf("%s has results format %d, but this release reads up to format %d: upgrade handoffsim",
		path, version, format)
}

func otherStream(path string, stored, wanted int) error {
	return fmt.Errorf("%s holds runs of random-stream version %d, not %d, so the same seed gives other numbers: "+
		"merge it alone, or choose another --out", path, stored, wanted)
}

func (m *manifest) isSameJob(other *manifest) bool {
	sameInputs := maps.EqualFunc(m.Inputs, other.Inputs, maps.Equal)
	return m.ID == other.ID && m.Scenario == other.Scenario && sameInputs && maps.Equal(m.Warnings, other.Warnings)
}
