package program

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/episodes"
	"handoffsim/cmd/internal/program/hosted"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/sim"
)

// A batched scheme is a Python class with a method act, of which one object plays many runs at once.

// batchSize returns 0 for a program that plays one run at a time.
func (p *Program) batchSize() int {
	if !p.spec.IsPython() {
		return 0
	}
	return p.traits.Batch
}

// PlayBatch has a worker play the batch that starts at the run first. The setting is resolved, and its scheme is the program.
func (p *Program) PlayBatch(
	ctx context.Context, setting *sim.Setting, first int, progress func(share float64),
) ([]sim.Result, error) {
	play := p.playBatchOverPipe
	if p.HasEngine() {
		play = p.delegateBatch
	}
	results, err := play(ctx, setting, first, progress)
	if err != nil {
		last := first + episodes.BatchLength(setting, first) - 1
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("runs %d to %d: %w", first, last, err))
	}
	return results, p.checkInputs()
}

// delegateBatch has a worker that has the engine simulate the batch too.
func (p *Program) delegateBatch(
	ctx context.Context, setting *sim.Setting, first int, progress func(share float64),
) ([]sim.Result, error) {
	count := episodes.BatchLength(setting, first)
	order := hosted.Order{Type: "batch", Run: first, Batch: setting.Scheme.Batch}
	l, message, err := p.prepareOrder(ctx, setting, order, count)
	if err != nil {
		return nil, err
	}
	results, last, err := p.awaitBatch(l, message, progress)
	if err != nil {
		l.abandon()
		return nil, err
	}
	return results, l.release(last)
}

// awaitBatch sends the order, and returns the results with the worker's last answer. The counts
// of each run come on a line of their own, since all together could be too long for one.
func (p *Program) awaitBatch(
	w peer, order []byte, progress func(share float64),
) (results []sim.Result, a protocol.Answer, err error) {
	a, reached, err := followOrder(w, order, progress)
	for err == nil && a.Counts != "" {
		result, decodeErr := counts.Decode([]byte(a.Counts))
		results = append(results, result)
		a, err = protocol.ReadAnswer(w.Receive())
		err = cmp.Or(err, decodeErr)
	}
	if a.Stage == "decision" {
		return nil, a, p.failureOfBatch(a.Slot, err)
	}
	if err == nil {
		a.Stage = "end"
		err = addReports(results, a.Reports)
	}
	return results, a, p.failureOfOrder(a, reached, err)
}

// failureOfBatch names the earliest slot of a batch's runs, since each run stands at a slot of its own.
func (p *Program) failureOfBatch(earliest int64, err error) error {
	return p.failure(fmt.Sprintf("failed in slot %d or later", earliest), err)
}

// addReports gives each run the scheme's own numbers. reports is empty if the scheme has none.
func addReports(results []sim.Result, reports []json.RawMessage) (err error) {
	for i := 0; i < len(reports) && err == nil; i++ {
		run := protocol.Answer{Report: reports[i]}
		results[i].Own, err = run.Reported()
	}
	return err
}
