package experiments

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"

	"handoffsim/mac"
	"handoffsim/sim"
)

// batchedStudy compares random with a copy of it that plays batches of four, and notes the first run of each batch played.
func batchedStudy(played *[]int) Study {
	batched := mac.Random
	batched.Name = "batched"
	batched.Batch = 4
	study := Study{Setting: sim.Default(), Schemes: []mac.Scheme{mac.Random, batched}, Workers: 3}
	study.Setting.Slots = 500
	study.Setting.Runs = 2
	var mutex sync.Mutex
	study.PlayBatch = func(ctx context.Context, s *sim.Setting, first int, _ func(float64)) ([]sim.Result, error) {
		mutex.Lock()
		defer mutex.Unlock()
		*played = append(*played, first)
		simulator, err := sim.New(*s)
		results := make([]sim.Result, s.Scheme.Batch)
		for i := 0; i < len(results) && err == nil; i++ {
			results[i], err = simulator.Run(ctx, first+i)
		}
		return results, err
	}
	return study
}

func TestAPrecisionPlaysEachBatchOnceAndPairsItsRuns(t *testing.T) {
	var played []int
	study := batchedStudy(&played)
	study.Precision = Precision{Share: 1e-6, MaxRuns: 15}
	results, err := study.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(played)
	if !slices.Equal(played, []int{0, 4, 8, 12}) {
		t.Errorf("it played the batches from %v", played)
	}
	plain, batched := &results.Points[0], &results.Points[1]
	if batched.Runs != 15 || batched.Estimate(Goodput) != plain.Estimate(Goodput) {
		t.Errorf("%d runs gave %v, not %v", batched.Runs, batched.Estimate(Goodput), plain.Estimate(Goodput))
	}
	if !slices.Contains(batched.Notes, batchNote) || slices.Contains(plain.Notes, batchNote) {
		t.Errorf("the notes are %q and %q", plain.Notes, batched.Notes)
	}
}

func TestAFailedBatchEndsTheStudyAtOnce(t *testing.T) {
	failure := errors.New("the batch has failed")
	study := batchedStudy(nil)
	study.Setting.Runs = 12
	study.Workers = 1
	tries := 0
	study.PlayBatch = func(context.Context, *sim.Setting, int, func(float64)) ([]sim.Result, error) {
		tries++
		return nil, failure
	}
	if _, err := study.Run(t.Context()); !errors.Is(err, failure) || tries != 1 {
		t.Errorf("after %d batches: %v", tries, err)
	}
}
