package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/experiments"
	"handoffsim/radio/trace"
)

// format is the version of the results directory that this release writes.
const format = 1

const (
	runsFolder   = "runs"
	manifestName = "job.json"
)

var errDamagedManifest = errors.New("is damaged")

// A manifestFile is the envelope, whose shape every later format keeps.
type manifestFile struct {
	Format   int             `json:"format"`
	Checksum string          `json:"checksum"`
	Job      json.RawMessage `json:"job"`
}

// A manifest describes the latest job that wrote to a results directory.
type manifest struct {
	Command    string              `json:"command"`
	Scenario   string              `json:"scenario"`
	Stream     int                 `json:"random_stream"`
	Shards     int                 `json:"shards"`
	Values     map[string][]string `json:"values"`
	Recordings []recordingSummary  `json:"recordings"` // in the order in which the plan reads them
}

// A recordingSummary is what results need of a recording, so that merging does not need the file.
type recordingSummary struct {
	Digest    string   `json:"digest"`
	Slots     int      `json:"slots"`
	Channels  int      `json:"channels"`
	Threshold *float64 `json:"threshold"`
	Warnings  []string `json:"warnings"`
}

func summaryOf(r *trace.Recording) recordingSummary {
	return recordingSummary{r.Digest, r.Slots, len(r.Names), r.Threshold, r.Warnings}
}

// standIn returns a recording that describes the real one, but cannot be replayed.
func (s recordingSummary) standIn() *trace.Recording {
	return &trace.Recording{Digest: s.Digest, Slots: s.Slots, Names: make([]string, s.Channels), Threshold: s.Threshold, Warnings: s.Warnings}
}

func manifestPath(dir string) string { return filepath.Join(dir, runsFolder, manifestName) }

func readManifest(dir string) (*manifest, error) {
	data, err := os.ReadFile(manifestPath(dir))
	if err != nil {
		return nil, err
	}
	var file manifestFile
	var compact bytes.Buffer
	var m manifest
	err = json.Unmarshal(data, &file)
	if file.Format > format {
		return nil, newerFormat(dir, file.Format)
	}
	if err != nil || json.Compact(&compact, file.Job) != nil || string(checksum(compact.Bytes())) != file.Checksum || json.Unmarshal(file.Job, &m) != nil {
		return nil, fmt.Errorf("%s %w", manifestPath(dir), errDamagedManifest)
	}
	return &m, nil
}

func (m *manifest) write(dir string) error {
	job, err := json.Marshal(m)
	if err != nil {
		return err
	}
	data, err := json.MarshalIndent(manifestFile{format, string(checksum(job)), job}, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, runsFolder), 0o777); err != nil {
		return err
	}
	return atomicfile.WriteBytes(manifestPath(dir), append(data, '\n'))
}

func newerFormat(path string, version int) error {
	return fmt.Errorf("%s has results format %d, but this release reads up to format %d: upgrade handoffsim", path, version, format)
}

func otherStream(path string, stored, wanted int) error {
	return fmt.Errorf("%s holds runs of random-stream version %d, not %d, so the same seed gives other numbers: merge it alone, or choose another --out",
		path, stored, wanted)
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
