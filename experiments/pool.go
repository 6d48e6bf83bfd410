package experiments

import (
	"context"
	"sync"
)

// A pool is a fixed number of workers that take jobs in the order given.
type pool struct {
	jobs    chan func()
	workers sync.WaitGroup
}

func startPool(workers int) *pool {
	p := &pool{jobs: make(chan func(), 16*workers)}
	for range workers {
		p.workers.Go(func() {
			for job := range p.jobs {
				job()
			}
		})
	}
	return p
}

// each runs job for every number in [from, to) and waits. It starts no more once the context ends.
func (p *pool) each(ctx context.Context, from, to int, job func(int)) {
	var pending sync.WaitGroup
	for i := from; i < to && ctx.Err() == nil; i++ {
		pending.Add(1)
		p.jobs <- func() {
			defer pending.Done()
			if ctx.Err() == nil {
				job(i)
			}
		}
	}
	pending.Wait()
}

func (p *pool) stop() {
	close(p.jobs)
	p.workers.Wait()
}
