package program

import (
	"context"
	"os"
	"time"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/protocol"
)

// A lease is the use of a worker for one run. A worker that has failed is never used again.
type lease struct {
	*worker
	program    *Program
	started    time.Time
	cancelKill func() bool // stops the end of the context from killing the worker; false if it already has
}

// lease takes an idle worker or starts one. It is killed if the context ends before the lease does.
func (p *Program) lease(ctx context.Context, spec naming.Spec) (*lease, error) {
	w := p.idle.take()
	// A Python worker is told its options for each run. Another program may read them only from its hello.
	if w != nil && !spec.IsPython() && w.options != spec.OptionText() {
		w.Stop()
		w = nil
	}
	if w == nil {
		var err error
		w, _, err = p.launch(ctx, spec, os.Stderr)
		if err != nil {
			return nil, err
		}
	}
	return &lease{w, p, time.Now(), context.AfterFunc(ctx, w.Kill)}, nil
}

// release gives the worker back after its last answer. It fails if a file that the answer names has changed.
func (l *lease) release(last protocol.Answer) error {
	if l.cancelKill() {
		l.program.idle.put(l.worker)
	} else {
		l.Stop()
	}
	if err := l.program.note(last, l.started); err != nil {
		return l.program.failure("was stopped", err)
	}
	return nil
}

func (l *lease) abandon() {
	l.Stop()
	l.cancelKill()
}

// checkInputs fails if a file that the program reads has changed, so that a run is not kept.
func (p *Program) checkInputs() error {
	if err := p.watch.Check(); err != nil {
		return p.failure("was stopped", err)
	}
	return nil
}
