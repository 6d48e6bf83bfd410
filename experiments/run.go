package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"handoffsim/sim"
)

// Run simulates every point. It returns the context's error if that ends first.
func (p *Plan) Run(ctx context.Context) (*Results, error) {
	results := &Results{Points: make([]Point, len(p.Settings))}
	for _, axis := range p.Vary {
		results.Varied = append(results.Varied, axis.Param)
	}
	for _, scheme := range p.Schemes {
		results.Schemes = append(results.Schemes, scheme.Name)
	}
	size := p.groupSize()
	if p.tunes() {
		results.tuned = make([]series, len(p.Settings))
	}
	results.Differences = make([]Difference, len(p.Settings)/size*(size-1))

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	workers := cmp.Or(max(p.Workers, 0), runtime.GOMAXPROCS(0))
	pool := startPool(workers)
	defer pool.stop()
	progress := startProgress(p)
	defer progress.stop()

	// More groups are open than there are workers, so that no worker is idle while a group checks its precision.
	var open errgroup.Group
	open.SetLimit(2 * workers)
	shared, sharedBatches := new(sharedRuns), new(playedBatches)
	for first := 0; first < len(p.Settings) && ctx.Err() == nil; first += size {
		g := &group{plan: p, first: first, pool: pool, progress: progress, fail: fail, shared: shared, sharedBatches: sharedBatches}
		open.Go(func() error { return g.run(ctx, results) })
	}
	if err := cmp.Or(open.Wait(), context.Cause(ctx)); err != nil {
		return nil, err
	}
	return results, nil
}

// A group is one point of the grid, with a series for each scheme. All get the same runs.
type group struct {
	plan     *Plan
	first    int // the index of its first setting in the plan's Settings
	pool     *pool
	progress *progress
	fail     context.CancelCauseFunc
	shared   *sharedRuns

	batches       playedBatches  // those of the group's own settings, which are dropped with it
	sharedBatches *playedBatches // those of the settings that have the same runs in several groups

	simulators func() ([]*sim.Simulator, error)
	mutex      sync.Mutex
	series     []series
}

func (g *group) run(ctx context.Context, results *Results) error {
	settings := g.plan.Settings[g.first:][:g.plan.groupSize()]
	for i := range settings {
		g.series = append(g.series, newSeries(&settings[i]))
	}
	g.simulators = sync.OnceValues(func() ([]*sim.Simulator, error) { return newSimulators(settings) })

	done, wanted := 0, settings[0].Runs
	most := g.plan.mostRuns(g.first)
	for {
		if err := g.addRuns(ctx, done, wanted); err != nil {
			return err
		}
		done = len(g.series[0].runs)
		if done < wanted || done >= most || g.preciseEnough() {
			break
		}
		wanted = min(nextLook(done), most)
		g.progress.expect((wanted - done) * len(settings))
	}
	// Solving the analytic model can take a while, so a worker makes the summary too.
	g.pool.each(ctx, 0, 1, func(int) { g.summarise(results, wanted) })
	return context.Cause(ctx)
}

func (g *group) preciseEnough() bool {
	for i := range g.series {
		if g.plan.Precision.shortfall(&g.series[i]) != "" {
			return false
		}
	}
	return true
}

func newSimulators(settings []sim.Setting) (simulators []*sim.Simulator, err error) {
	for _, setting := range settings {
		simulator, err := sim.New(setting)
		if err != nil {
			return nil, err
		}
		simulators = append(simulators, simulator)
	}
	return simulators, nil
}

// addRuns adds the runs [from, to) to every series.
func (g *group) addRuns(ctx context.Context, from, to int) error {
	for i := range g.series {
		g.series[i].makeRoom(to - from)
	}
	batched := g.obtainBatches(ctx, from, to)
	obtain := func(scheme, run int) (sim.Result, error) {
		if runs, isBatched := batched[scheme]; isBatched {
			return runs[run-from].result, runs[run-from].err
		}
		return g.obtainOnce(ctx, scheme, run)
	}
	g.pool.each(ctx, from, to, func(run int) {
		if err := g.addRun(run, obtain); err != nil {
			g.fail(err)
		}
	})
	for i := range g.series {
		g.series[i].dropAbsent()
	}
	return context.Cause(ctx)
}

func (g *group) addRun(run int, obtain func(scheme, run int) (sim.Result, error)) error {
	results := make([]sim.Result, len(g.series))
	skipped := false
	for i := range results {
		result, err := obtain(i, run)
		switch {
		case errors.Is(err, ErrSkip):
			skipped = true
		case err != nil:
			return err
		}
		results[i] = result
	}
	if skipped {
		return nil
	}
	for i := range results {
		s := &g.series[i]
		s.record(&results[i], run)
		g.mutex.Lock()
		s.pool(&results[i])
		g.mutex.Unlock()
	}
	return nil
}

// obtain gets one run of one scheme, through the study's Intercept.
func (g *group) obtain(ctx context.Context, scheme, run int) (sim.Result, error) {
	simulated := false
	simulate := func() (sim.Result, error) {
		simulated = true
		if g.plan.isBatched(g.first + scheme) {
			return g.runOfBatch(ctx, scheme, run)
		}
		result, err := g.simulate(ctx, scheme, run)
		if err != nil {
			err = fmt.Errorf("run %d: %w", run, err)
		}
		return result, err
	}
	if g.plan.Intercept == nil {
		return simulate()
	}
	result, err := g.plan.Intercept(g.first+scheme, run, simulate)
	if !simulated {
		g.progress.expect(-1)
	}
	return result, err
}

func (g *group) simulate(ctx context.Context, scheme, run int) (sim.Result, error) {
	progress := g.progress.follow()
	if delegate := g.plan.Delegate; delegate != nil {
		result, err := delegate(ctx, &g.plan.Settings[g.first+scheme], run, progress)
		if !errors.Is(err, ErrSkip) {
			return result, err
		}
	}
	simulators, err := g.simulators()
	if err != nil {
		return sim.Result{}, err
	}
	simulator := *simulators[scheme]
	simulator.Progress = progress
	return simulator.Run(ctx, run)
}
