package experiments

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"handoffsim/sim"
)

// This file has the runs of batched schemes, which the study's PlayBatch makes many at a time.

// batchNote is on every point of a batched scheme, since no check can tell whether the scheme keeps the rule.
const batchNote = "a batched scheme must keep its runs independent of each other, or its intervals are too narrow"

// isBatched reports whether a setting's runs come from PlayBatch. They do not if groups leave its scheme no pair.
func (p *Plan) isBatched(setting int) bool {
	s := &p.Settings[setting]
	return p.PlayBatch != nil && s.Scheme.Batch > 0 && len(s.StudiedPairs()) > 0
}

// An obtained is what came of asking for one run.
type obtained struct {
	result sim.Result
	err    error
}

// obtainBatches gets the runs [from, to) of the group's batched schemes, and returns them by scheme and by run − from.
// One worker asks for all runs of a batch, so that no other waits for that batch while there is other work.
func (g *group) obtainBatches(ctx context.Context, from, to int) map[int][]obtained {
	type span struct{ scheme, from, to int }
	var spans []span
	runs := map[int][]obtained{}
	for scheme := range g.series {
		if !g.plan.isBatched(g.first + scheme) {
			continue
		}
		runs[scheme] = make([]obtained, to-from)
		size := g.series[scheme].setting.Scheme.Batch
		for first := from - from%size; first < to; first += size {
			spans = append(spans, span{scheme, max(first, from), min(first+size, to)})
		}
	}
	g.pool.each(ctx, 0, len(spans), func(i int) {
		s := spans[i]
		for run := s.from; run < s.to && ctx.Err() == nil; run++ {
			o := &runs[s.scheme][run-from]
			o.result, o.err = g.obtainOnce(ctx, s.scheme, run)
			if o.err != nil && !errors.Is(o.err, ErrSkip) {
				g.fail(o.err)
			}
		}
	})
	return runs
}

// playedBatches keeps each batch, so that it is played only once even if a precision asks for its runs
// bit by bit. It maps the result of firstAlike and the number of a batch's first run to a *playedBatch.
type playedBatches struct{ sync.Map }

type playedBatch struct {
	once    sync.Once
	results []sim.Result
	err     error
	// progress has the function through which each run reports its progress.
	progress []func(share float64)
}

// runOfBatch returns a run of a batched scheme, and has its batch played first if that has not been done.
func (g *group) runOfBatch(ctx context.Context, scheme, run int) (sim.Result, error) {
	played := &g.batches
	alike, isShared := g.plan.firstAlike(g.first + scheme)
	if isShared {
		played = g.sharedBatches
	}
	setting := g.series[scheme].setting
	row := run % setting.Scheme.Batch
	first := run - row
	entry, _ := played.LoadOrStore([2]int{alike, first}, new(playedBatch))
	b := entry.(*playedBatch)
	b.once.Do(func() {
		for range min(setting.Scheme.Batch, cmp.Or(setting.Trace.Parts(), setting.Scheme.Batch)) {
			b.progress = append(b.progress, g.progress.follow())
		}
		wanted := b.progress[row:min(len(g.series[scheme].runs)-first, len(b.progress))]
		b.results, b.err = g.plan.PlayBatch(ctx, setting, first, func(share float64) {
			for _, report := range wanted {
				report(share)
			}
		})
	})
	if b.err != nil {
		return sim.Result{}, b.err
	}
	b.progress[row](1)
	return b.results[row], nil
}
