package program

import "sync"

// A pool is the processes that wait for a run. It is safe for concurrent use.
type pool struct {
	mutex     sync.Mutex
	processes []*process
}

// take returns nil if the pool is empty.
func (p *pool) take() *process {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.processes) - 1
	if last < 0 {
		return nil
	}
	process := p.processes[last]
	p.processes = p.processes[:last]
	return process
}

func (p *pool) put(process *process) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.processes = append(p.processes, process)
}

func (p *pool) stopAll() {
	var stopping sync.WaitGroup
	for process := p.take(); process != nil; process = p.take() {
		stopping.Go(process.stop)
	}
	stopping.Wait()
}
