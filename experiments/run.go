package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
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
	results.Differences = make([]Difference, len(p.Settings)/size*(size-1))

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	workers := cmp.Or(max(p.Workers, 0), runtime.GOMAXPROCS(0))
	pool := startPool(workers)
	defer pool.stop()
	meter := startMeter(p)
	defer meter.stop()

	// More groups than workers are open, so that none waits while a group decides.
	var open errgroup.Group
	open.SetLimit(2 * workers)
	for first := 0; first < len(p.Settings) && ctx.Err() == nil; first += size {
		g := &group{plan: p, first: first, pool: pool, meter: meter, fail: fail}
		open.Go(func() error { return g.run(ctx, results) })
	}
	if err := cmp.Or(open.Wait(), context.Cause(ctx)); err != nil {
		return nil, err
	}
	return results, nil
}

// A group is one point of the grid, with a series for each scheme. All get the same runs.
type group struct {
	plan  *Plan
	first int // of its settings in the plan
	pool  *pool
	meter *meter
	fail  context.CancelCauseFunc

	simulators func() ([]*sim.Simulator, error)
	mutex      sync.Mutex
	series     []series
}

func (g *group) run(ctx context.Context, results *Results) error {
	settings := g.plan.Settings[g.first:][:g.plan.groupSize()]
	for i := range settings {
		g.series = append(g.series, series{setting: &settings[i]})
	}
	g.simulators = sync.OnceValues(func() ([]*sim.Simulator, error) { return newSimulators(settings) })

	wanted := settings[0].Runs
	for done := 0; ; {
		if err := g.addRuns(ctx, done, wanted); err != nil {
			return err
		}
		precision := g.plan.Precision
		if done = len(g.series[0].runs); done < wanted || done >= precision.MaxRuns ||
			!slices.ContainsFunc(g.series, func(s series) bool { return precision.shortfall(&s) != "" }) {
			break
		}
		wanted = precision.nextLook(done)
		g.meter.expect((wanted - done) * len(settings))
	}
	// The model can take a while, so this too is a worker's job.
	g.pool.each(ctx, 0, 1, func(int) { g.summarise(results, wanted) })
	return context.Cause(ctx)
}

func newSimulators(settings []sim.Setting) (simulators []*sim.Simulator, err error) {
	simulators = make([]*sim.Simulator, len(settings))
	for i, setting := range settings {
		if simulators[i], err = sim.New(setting); err != nil {
			return nil, err
		}
	}
	return simulators, nil
}

// addRuns adds the runs [from, to) to every series.
func (g *group) addRuns(ctx context.Context, from, to int) error {
	for i := range g.series {
		g.series[i].runs = append(g.series[i].runs, make([]observation, to-from)...)
	}
	g.pool.each(ctx, from, to, func(run int) {
		if err := g.addRun(ctx, run); err != nil {
			g.fail(err)
		}
	})
	for i := range g.series {
		g.series[i].dropAbsent()
	}
	return context.Cause(ctx)
}

func (g *group) addRun(ctx context.Context, run int) error {
	results, skipped := make([]sim.Result, len(g.series)), false
	for i := range results {
		var err error
		if results[i], err = g.obtain(ctx, i, run); errors.Is(err, ErrSkip) {
			skipped = true
		} else if err != nil {
			return err
		}
	}
	if skipped {
		return nil
	}
	for i := range results {
		s := &g.series[i]
		s.runs[run] = observe(&results[i], s.setting)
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
		simulators, err := g.simulators()
		if err != nil {
			return sim.Result{}, err
		}
		simulator := *simulators[scheme]
		simulator.Progress = g.meter.follow()
		result, err := simulator.Run(ctx, run)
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
		g.meter.expect(-1)
	}
	return result, err
}

func (g *group) summarise(results *Results, wanted int) {
	points := results.Points[g.first:][:len(g.series)]
	differences := results.Differences[g.first/len(points)*(len(points)-1):]
	for m := range metricCount {
		baseline := g.series[0].sample(m)
		points[0].estimates[m] = baseline.Estimate()
		for i := 1; i < len(points); i++ {
			sample, d := g.series[i].sample(m), &differences[i-1]
			points[i].estimates[m] = sample.Estimate()
			d.Point, d.Baseline, d.estimates[m] = &points[i], &points[0], sample.Minus(baseline).Estimate()
		}
	}
	for i := range points {
		s, point := &g.series[i], &points[i]
		point.Setting, point.Runs = *s.setting, len(s.runs)
		point.warn(s, wanted, g.plan.Precision)
		point.overlay()
	}
}
