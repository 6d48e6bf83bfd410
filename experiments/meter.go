package experiments

import (
	"sync/atomic"
	"time"
)

// ticksPerRun lets a long run show progress before it ends.
const ticksPerRun = 1 << 16

// A meter reports what share of the runs that need simulating is done.
type meter struct {
	done, total atomic.Int64 // in ticks
	stop        func()
}

func startMeter(p *Plan) *meter {
	m := &meter{stop: func() {}}
	if p.Progress == nil {
		return m
	}
	for i := range p.Settings {
		m.expect(p.Settings[i].Runs)
	}
	quit := make(chan struct{})
	m.stop = func() { quit <- struct{}{} }
	go func() {
		ticker := time.NewTicker(100 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				p.Progress(float64(m.done.Load()) / float64(max(m.total.Load(), 1)))
			case <-quit:
				return
			}
		}
	}()
	return m
}

// expect changes the number of runs to simulate.
func (m *meter) expect(runs int) { m.total.Add(int64(runs) * ticksPerRun) }

// follow returns the progress function of one run.
func (m *meter) follow() func(share float64) {
	var counted int64
	return func(share float64) {
		if ticks := int64(share * ticksPerRun); ticks > counted {
			m.done.Add(ticks - counted)
			counted = ticks
		}
	}
}
