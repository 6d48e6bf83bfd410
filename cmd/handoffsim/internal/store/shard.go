package store

import (
	"fmt"
	"strconv"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// MaxShards bounds how finely a job can be split.
const MaxShards = 1_000_000

// A Shard is one share of a job, counted from 1. The zero value is the whole job.
type Shard struct{ Index, Count int }

// ParseShard reads i/n.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > MaxShards {
		return Shard{}, fmt.Errorf("shard: %q is not allowed; use i/n, with i from 1 to n and n up to %d",
			text, MaxShards)
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// A sharding gives a plan's runs out to shards in turn. All schemes of a run go to one shard, except
// for batched schemes, whose batches are given out whole in turns of their own. Under a precision a whole
// point goes to one shard, since the decision to add runs needs all the point's runs so far.
type sharding struct {
	settings []sim.Setting
	schemes  int
	// before has, for each setting, the turns that come before its first. It is nil under a precision.
	before []int64
}

func newSharding(plan *experiments.Plan) sharding {
	s := sharding{settings: plan.Settings, schemes: max(1, len(plan.Schemes))}
	if plan.Precision.Share > 0 {
		return s
	}
	var runs, batches int64
	for i := range plan.Settings {
		setting := &plan.Settings[i]
		if size := setting.Scheme.Batch; size > 0 {
			s.before = append(s.before, batches)
			batches += int64((setting.Runs-1)/size + 1)
		} else {
			s.before = append(s.before, runs)
		}
		if isLastOfPoint := (i+1)%s.schemes == 0; isLastOfPoint {
			runs += int64(setting.Runs)
		}
	}
	return s
}

func (s sharding) shardOf(point, run, shards int) Shard {
	turn := int64(point / s.schemes)
	if s.before != nil {
		turn = s.before[point] + int64(run/max(s.settings[point].Scheme.Batch, 1))
	}
	return Shard{int(turn%int64(shards)) + 1, shards}
}
