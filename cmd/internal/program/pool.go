package program

import (
	"sync"

	"handoffsim/cmd/internal/program/protocol"
)

// A peer is the other end of the line protocol.
type peer interface {
	protocol.Exchanger
	Receive() ([]byte, error)
	Kill()
	Stop()
}

// A worker is a peer that has loaded its program.
type worker struct {
	peer
	options   string // the options that its hello had
	recording string // the digest of the recording that its library holds, if any
}

// A pool is the workers that wait for a run. It is safe for concurrent use.
type pool struct {
	mutex   sync.Mutex
	workers []*worker
}

// take returns nil if the pool is empty.
func (p *pool) take() *worker {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.workers) - 1
	if last < 0 {
		return nil
	}
	w := p.workers[last]
	p.workers = p.workers[:last]
	return w
}

func (p *pool) put(w *worker) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.workers = append(p.workers, w)
}

func (p *pool) stopAll() {
	var stopping sync.WaitGroup
	for w := p.take(); w != nil; w = p.take() {
		stopping.Go(w.Stop)
	}
	stopping.Wait()
}
