package command

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/experiments"
	"handoffsim/sim"
)

// A pilot runs on a login node, so it must be small.
const (
	pilotRuns  = 20
	pilotSlots = 20_000
	pilotTime  = 10 * time.Second
)

// warnOfIdleShards says when batches or a precision keep the job from using its shards, and what to ask for instead.
func warnOfIdleShards(ctx context.Context, job store.PlannedJob) {
	warnOfFewBatches(job)
	points := len(job.Plan.Settings) / max(1, len(job.Plan.Schemes))
	if job.Plan.Precision.Share == 0 || points >= job.Shards {
		return
	}
	advice := "give --runs in place of --precision"
	// If the pilot is too slow, a much shorter one still gives the order of magnitude.
	for _, slots := range []int64{pilotSlots, pilotSlots / 20} {
		if runs, err := suggestRuns(ctx, job.Plan, slots); err == nil {
			advice = fmt.Sprintf("a short pilot suggests --runs %d in place of --precision", runs)
			break
		}
	}
	warn(fmt.Sprintf("with --precision a point stays on one shard, so only %d of the %d shards have work; "+
		"to use them all, %s", points, job.Shards, advice))
}

// suggestRuns estimates how many runs the hardest point needs, from runs of at most so many slots.
func suggestRuns(ctx context.Context, plan *experiments.Plan, slots int64) (int, error) {
	pilot := *plan
	pilot.Precision = experiments.Precision{}
	pilot.Settings = slices.Clone(plan.Settings)
	most := sim.MaxRuns
	for i := range pilot.Settings {
		s := &pilot.Settings[i]
		s.Runs = min(pilotRuns, mostRuns(s))
		s.Slots = min(s.Slots, slots)
		s.Warmup = min(s.Warmup, slots)
		most = min(most, mostRuns(s))
	}
	ctx, cancel := context.WithTimeout(ctx, pilotTime)
	defer cancel()
	results, err := pilot.Run(ctx)
	if err != nil {
		return 0, err
	}

	needed := 0.0
	for i := range results.Points {
		needed = max(needed, float64(plan.Settings[i].Runs))
		// The variance of a mean falls with the runs, and with their slots.
		shortened := float64(pilot.Settings[i].Slots) / float64(plan.Settings[i].Slots)
		for _, m := range plan.Precision.Metrics {
			e := results.Points[i].Estimate(m)
			excess := e.HalfWidth() / math.Abs(e.Mean) / plan.Precision.Share
			if runs := float64(results.Points[i].Runs) * excess * excess * shortened; runs > needed {
				needed = runs
			}
		}
	}
	// Two digits are more than a pilot knows.
	unit := math.Pow10(max(0, int(math.Log10(min(needed, sim.MaxRuns)))-1))
	return int(min(math.Ceil(needed/unit)*unit, float64(most))), nil
}

// mostRuns returns the runs that a setting can have. A split recording has one for each part.
func mostRuns(s *sim.Setting) int { return cmp.Or(s.Trace.Parts(), sim.MaxRuns) }
