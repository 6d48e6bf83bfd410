package command

import (
	"context"
	"fmt"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/sim"
)

func (k *catalog) playBatch(ctx context.Context, s *sim.Setting, first int, progress func(float64)) ([]sim.Result, error) {
	return k.programs[s.Scheme.Name].PlayBatch(ctx, s, first, progress)
}

// warnOfFewBatches warns if the job's batched schemes cannot use all its shards.
func warnOfFewBatches(job store.PlannedJob) {
	batches := 0
	for i := range job.Plan.Settings {
		if s := &job.Plan.Settings[i]; s.Scheme.Batch > 0 {
			batches += (s.Runs-1)/s.Scheme.Batch + 1
		}
	}
	if batches > 0 && batches < job.Shards && job.Plan.Precision.Share == 0 {
		warn(fmt.Sprintf("a batch stays on one shard, so only %d of the %d shards have a batch to play; "+
			"to use more, give the class a smaller batch", batches, job.Shards))
	}
}

// batchReplayer returns a function that does a run of a batched scheme afresh. The runs of a batch share
// its tries: the batch is played once for the first request of each run, and again for the second.
func (k *catalog) batchReplayer(ctx context.Context) store.Simulate {
	type place struct {
		setting *sim.Setting
		run     int
	}
	requests := map[place]int{}
	tries := map[place][][]sim.Result{} // by the first run of the batch
	return func(s *sim.Setting, run int) (sim.Result, error) {
		row := run % s.Scheme.Batch
		batch := place{s, run - row}
		try := requests[place{s, run}]
		requests[place{s, run}]++
		if try == len(tries[batch]) {
			results, err := k.playBatch(ctx, s, batch.run, func(float64) {})
			if err != nil {
				return sim.Result{}, err
			}
			tries[batch] = append(tries[batch], results)
		}
		return tries[batch][try][row], nil
	}
}
