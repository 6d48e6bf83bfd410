package experiments

import (
	"sync/atomic"
	"time"
)

// Progress is counted in ticks, so many to a run, so that a long run shows progress before it ends.
const ticksPerRun = 1 << 16

// A progress reports what share of the runs that need simulating is done.
type progress struct {
	done, total atomic.Int64 // in ticks
	stop        func()
}

func startProgress(p *Plan) *progress {
	g := &progress{stop: func() {}}
	if p.Progress == nil {
		return g
	}
	for i := range p.Settings {
		g.expect(p.Settings[i].Runs)
	}
	quit := make(chan struct{})
	g.stop = func() { quit <- struct{}{} }
	go func() {
		ticker := time.NewTicker(100 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				p.Progress(float64(g.done.Load()) / float64(max(g.total.Load(), 1)))
			case <-quit:
				return
			}
		}
	}()
	return g
}

// expect changes the number of runs to simulate.
func (g *progress) expect(runs int) { g.total.Add(int64(runs) * ticksPerRun) }

// follow returns the function through which one run reports the share of it that is done.
func (g *progress) follow() func(share float64) {
	var counted int64
	return func(share float64) {
		if ticks := int64(share * ticksPerRun); ticks > counted {
			g.done.Add(ticks - counted)
			counted = ticks
		}
	}
}
