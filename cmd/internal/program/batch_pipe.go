package program

import (
	"context"
	"encoding/json"
	"hash/crc32"

	"handoffsim/cmd/internal/episodes"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/cmd/internal/shared"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A pipedBatch is a batch that the command simulates. For each step it sends the runs' memory
// to a worker, which answers with the actions. Trials and timelines always go this way.
type pipedBatch struct {
	*episodes.Runs
	program *Program
	lease   *lease // nil once the worker has been given back or has failed
	memory  []byte
	status  int // what the last step of the runs returned
}

// A stepMessage gives the worker what a step of the library would.
type stepMessage struct {
	Status int    `json:"status"`
	Memory []byte `json:"memory,omitempty"`
	Error  string `json:"error,omitempty"`
	Trial  bool   `json:"trial,omitempty"` // the batch is cut short, and its report is not wanted
}

// startBatch has a worker make the scheme's object for a batch. Close the batch afterwards.
func (p *Program) startBatch(ctx context.Context, setting *sim.Setting, first int) (*pipedBatch, error) {
	runs, err := episodes.OpenRuns(ctx, *setting, first)
	if err != nil {
		return nil, err
	}
	b := &pipedBatch{Runs: runs, program: p, memory: make([]byte, runs.Size())}
	runs.Share(b.memory)
	spec := p.specOf(&setting.Scheme)
	description, err := runs.Description()
	if err != nil {
		return nil, err
	}
	message, _ := json.Marshal(struct { // valid JSON cannot fail
		Type        string                     `json:"type"`
		Options     map[string]json.RawMessage `json:"options"`
		Description json.RawMessage            `json:"description"`
	}{"batch", spec.OptionValues(), description})

	b.lease, err = p.lease(ctx, spec)
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	if _, err := protocol.Call(b.lease, message); err != nil {
		b.close()
		return nil, p.failure("cannot be set up", err)
	}
	return b, nil
}

func (b *pipedBatch) send(message stepMessage) (protocol.Answer, error) {
	line, _ := json.Marshal(message) // numbers and strings cannot fail
	return protocol.Call(b.lease, line)
}

// step advances the runs. If they then wait for actions, it has the scheme act.
func (b *pipedBatch) step(ctx context.Context) (err error) {
	var a protocol.Answer
	b.status, err = b.Step()
	switch {
	case err != nil: // the worker raises it, as it would in the library
		_, err = b.send(stepMessage{Status: -1, Error: err.Error()})
	case b.status == episodes.Act:
		a, err = b.send(stepMessage{Status: b.status, Memory: b.memory})
		copy(shared.Bytes(b.Actions()), a.Actions)
	}
	if err != nil {
		return b.program.failureOfBatch(b.Slot(), err)
	}
	return context.Cause(ctx)
}

// end gives the worker back. If results is nil, the batch is cut short; otherwise they get the scheme's own numbers.
func (b *pipedBatch) end(results []sim.Result) error {
	last, err := b.send(stepMessage{Status: episodes.Over, Trial: results == nil})
	if err == nil {
		err = addReports(results, last.Reports)
	}
	if err != nil {
		return b.program.failure("failed at the end of the run", err)
	}
	ended := b.lease
	b.lease = nil
	return ended.release(last)
}

func (b *pipedBatch) close() {
	if b.lease != nil {
		b.lease.abandon()
	}
	b.Close()
}

func (p *Program) playBatchOverPipe(
	ctx context.Context, setting *sim.Setting, first int, progress func(share float64),
) ([]sim.Result, error) {
	b, err := p.startBatch(ctx, setting, first)
	if err != nil {
		return nil, err
	}
	defer b.close()
	for b.status != episodes.Over {
		if err := b.step(ctx); err != nil {
			return nil, err
		}
		progress(b.Progress())
		if tell := p.options.OnSlowPick; tell != nil {
			tell()
		}
	}
	results := make([]sim.Result, episodes.BatchLength(setting, first))
	for i := range results {
		results[i] = b.Result(i)
	}
	return results, b.end(results)
}

// TryBatch starts and ends the first batch without a step, so that the scheme can refuse its options or the setup.
func (p *Program) TryBatch(ctx context.Context, setting *sim.Setting) error {
	b, err := p.startBatch(ctx, setting, 0)
	if err != nil {
		return err
	}
	defer b.close()
	return b.end(nil)
}

// playStartOfBatch plays the first batch until the trial is over. The trial notes a checksum of each step's actions.
func (p *Program) playStartOfBatch(ctx context.Context, setting *sim.Setting, t *protocol.Trial) error {
	b, err := p.startBatch(ctx, setting, 0)
	if err != nil {
		return err
	}
	defer b.close()
	for isOver := false; !isOver; {
		if err := b.step(ctx); err != nil {
			return err
		}
		isOver = b.status == episodes.Over || protocol.IsPastTrial(setting, b.Progress())
		if b.status == episodes.Act {
			checksum := crc32.ChecksumIEEE(shared.Bytes(b.Actions()))
			isOver = t.Note([]mac.Request{{Channel: int(checksum)}}) || isOver
		}
	}
	return b.end(nil)
}

// A follower makes the picks of one run of a batch in a second simulation of that run.
// The two stay in step, since they have the same seed and the same picks.
type follower struct {
	*pipedBatch
	row int
}

// Watch is [sim.Simulator.Watch] for a batched scheme. It plays the run's whole batch as far as it needs.
func (p *Program) Watch(ctx context.Context, setting sim.Setting, run int, from, to int64) ([]mac.Event, error) {
	row := run % setting.Scheme.Batch
	b, err := p.startBatch(ctx, &setting, run-row)
	if err != nil {
		return nil, err
	}
	defer b.close()
	setting.Scheme.New = func(mac.Setup) mac.Selector { return follower{b, row} }
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	events, err := simulator.Watch(ctx, run, from, to)
	if err != nil {
		return nil, err
	}
	if _, err := b.Step(); err != nil { // the last actions have not been checked yet
		return nil, p.failureOfBatch(b.Slot(), err)
	}
	return events, b.end(nil)
}

func (f follower) Select(view *mac.View, requests []mac.Request) {
	err := f.step(view.Context())
	for err == nil && f.status == episodes.Paused {
		err = f.step(view.Context())
	}
	if err != nil {
		view.Fail(err)
		return
	}
	actions := f.ActionsOf(f.row)
	for i := range requests {
		if channel := int(actions[requests[i].Pair()]); view.IsAvailable(channel) {
			requests[i].Channel = channel
		}
	}
}
