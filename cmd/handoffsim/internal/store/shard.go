package store

import (
	"fmt"
	"strconv"
	"strings"

	"handoffsim/experiments"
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

// A sharding gives a plan's runs out to shards in turn. All schemes of a run go to
// one shard. Under a precision a whole point goes to one shard, since the decision
// to add runs needs all the point's runs so far.
type sharding struct {
	schemes int
	before  []int64 // for each point of the grid, the runs of those before it; nil under a precision
}

func newSharding(plan *experiments.Plan) sharding {
	s := sharding{schemes: max(1, len(plan.Schemes))}
	if plan.Precision.Share > 0 {
		return s
	}
	var total int64
	for i := 0; i < len(plan.Settings); i += s.schemes {
		s.before = append(s.before, total)
		total += int64(plan.Settings[i].Runs)
	}
	return s
}

func (s sharding) shardOf(point, run, shards int) Shard {
	turn := int64(point / s.schemes)
	if s.before != nil {
		turn = s.before[turn] + int64(run)
	}
	return Shard{int(turn%int64(shards)) + 1, shards}
}
