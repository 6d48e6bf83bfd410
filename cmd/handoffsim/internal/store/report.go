package store

import (
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/lockedfile"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

// WhileReporting calls write while no other process writes a report into dir, so
// that all files of a report are of one job. A file system without locks cannot ensure that.
func WhileReporting(dir string, write func() error) error {
	runs := filepath.Join(dir, RunsFolder)
	if unlock, err := lockedfile.MutexAt(filepath.Join(runs, "report.lock")).Lock(); err == nil {
		defer unlock()
	}
	atomicfile.Tidy(runs)
	return write()
}

// OtherReporter returns the id and the command of the job whose report has the given scenario.
// The id is empty if that job is the store's own, or if the directory has no such job.
//
// The latest job of the directory need not be the one, since a job that was interrupted or is a shard writes no report.
func (s *Store) OtherReporter(scenario string) (id, command string) {
	reporter := s.ledger.withScenario(scenario)
	if reporter == nil { // its job may have entered the directory after this one
		if now, err := readLedger(s.ledger.dir); err == nil {
			reporter = now.withScenario(scenario)
		}
	}
	if reporter == nil || reporter.ID == s.manifest.ID {
		return "", ""
	}
	return reporter.ID, reporter.Command
}

// withScenario returns the latest job that has a scenario, or nil if none has.
func (l *ledger) withScenario(scenario string) *manifest {
	for _, m := range slices.Backward(l.jobs) {
		if m.Scenario == scenario {
			return m
		}
	}
	return nil
}
