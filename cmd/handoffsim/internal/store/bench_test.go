package store

import (
	"testing"
	"time"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/sim"
	"handoffsim/stats/random"
)

func planned(b testing.TB, text string) PlannedJob {
	job, err := scenario.Parse([]byte(text), ".")
	if err != nil {
		b.Fatal(err)
	}
	study, err := job.Study(nil)
	if err != nil {
		b.Fatal(err)
	}
	plan, err := study.Plan(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	return PlannedJob{Command: "run", Scenario: job, Plan: plan, Stream: random.Version}
}

// runStored runs the job, into dir if there is one. replace, if set, stands in for simulating.
func runStored(b testing.TB, job PlannedJob, dir string, replace func() (sim.Result, error)) {
	plan := *job.Plan
	if dir != "" {
		s, err := Open(dir, job)
		if err != nil {
			b.Fatal(err)
		}
		defer func() {
			if err := s.Close(); err != nil {
				b.Fatal(err)
			}
		}()
		intercept := s.Intercept(Shard{})
		plan.Intercept = func(point, run int, simulate func() (sim.Result, error)) (sim.Result, error) {
			if replace != nil {
				simulate = replace
			}
			return intercept(point, run, simulate)
		}
	}
	if _, err := plan.Run(b.Context()); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkStoring alternates runs of the default setting without and with a results directory.
func BenchmarkStoring(b *testing.B) {
	job := planned(b, "runs = 500")
	var bare time.Duration
	for b.Loop() {
		start := time.Now()
		runStored(b, job, "", nil)
		bare += time.Since(start)
		runStored(b, job, b.TempDir(), nil)
	}
	b.ReportMetric(100*(float64(b.Elapsed()-bare)/float64(bare)-1), "%-extra")
}

// BenchmarkResuming reads 100,000 stored runs of the default setting, and estimates from them.
func BenchmarkResuming(b *testing.B) {
	job, dir := planned(b, "runs = 100000"), b.TempDir()
	simulator, err := sim.New(job.Plan.Settings[0])
	if err != nil {
		b.Fatal(err)
	}
	typical, err := simulator.Run(b.Context(), 0)
	runStored(b, job, dir, func() (sim.Result, error) { return typical, err })
	for b.Loop() {
		runStored(b, job, dir, nil)
	}
}
