package program

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/program/hosted"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/sim"
)

// A Python worker that has the engine as a library does whole runs. This is the command's side of that.

// HasEngine reports whether the program's workers can do whole runs.
func (p *Program) HasEngine() bool { return p.traits.HasEngine && p.spec.IsPython() }

// Simulate has a worker do a run of a resolved setting, whose scheme is the program.
func (p *Program) Simulate(
	ctx context.Context, setting *sim.Setting, run int, progress func(share float64),
) (sim.Result, error) {
	return p.delegate(ctx, setting, hosted.Order{Type: "run", Run: run}, progress)
}

// prepareOrder fills in an order for count runs from the setting, and returns it as a message with the worker to send it to.
func (p *Program) prepareOrder(ctx context.Context, setting *sim.Setting, order hosted.Order, count int) (*lease, []byte, error) {
	spec := p.specOf(&setting.Scheme)
	order.Options = spec.OptionValues()
	order.Scheme = setting.Scheme.Name
	order.Traits = p.traits.Traits
	order.Params = map[string]string{}
	for _, param := range sim.Params() {
		value := param.Get(setting)
		if value != "" && param.Group != sim.Reading && param.Name != "scheme" && param.Name != "trace" {
			order.Params[param.Name] = value
		}
	}
	recording := setting.Trace.Recording
	if recording != nil && recording.ForRun != nil {
		order.Made = map[uint64][]byte{}
		for run := order.Run; run < order.Run+count; run++ {
			seed := setting.RecordingSeed(run)
			made, err := recording.ForRun(ctx, seed, setting.RecordingSlots())
			if err != nil {
				return nil, nil, err
			}
			order.Made[seed], _ = made.MarshalBinary() // numbers and strings cannot fail
		}
	}

	l, err := p.lease(ctx, spec)
	if err != nil {
		return nil, nil, p.failure("cannot be loaded", err)
	}
	order.Replays = setting.Trace.IsFixed()
	if order.Replays && (l.recording != recording.Digest || p.RunsInCaller()) { // the caller's programs share one library
		order.Recording, _ = recording.MarshalBinary()
		l.recording = recording.Digest
	}
	message, err := json.Marshal(order)
	if err != nil {
		l.abandon()
	}
	return l, message, err
}

// delegate has a worker carry out an order for one run. Only Type, Run and Trial need to be set.
func (p *Program) delegate(
	ctx context.Context, setting *sim.Setting, order hosted.Order, progress func(share float64),
) (sim.Result, error) {
	l, message, err := p.prepareOrder(ctx, setting, order, 1)
	if err != nil {
		return sim.Result{}, err
	}
	result, last, err := p.await(l, message, order.Trial != nil, progress)
	if err != nil {
		l.abandon()
		return result, cmp.Or(context.Cause(ctx), err)
	}
	if err := l.release(last); err != nil {
		return result, err
	}
	if order.Trial != nil {
		*order.Trial = last.Trial
	}
	progress(1)
	return result, p.checkInputs()
}

// await sends the order, and returns the result with the answer that brought it.
func (p *Program) await(w peer, order []byte, isTrial bool, progress func(share float64)) (sim.Result, protocol.Answer, error) {
	a, reached, err := followOrder(w, order, progress)
	var own map[string]float64
	if err == nil {
		a.Stage = "end"
		own, err = a.Reported()
	}
	if err != nil || isTrial {
		return sim.Result{}, a, p.failureOfOrder(a, reached, err)
	}
	result, err := counts.Decode([]byte(a.Counts))
	result.Own = own
	return result, a, err
}

// followOrder sends an order, and passes on its progress. It returns the first other answer, and the last slot that it heard of.
func followOrder(w peer, order []byte, progress func(share float64)) (a protocol.Answer, reached int64, err error) {
	a, err = protocol.Call(w, order)
	for err == nil && a.Progress != nil {
		progress(*a.Progress)
		reached = a.Slot
		a, err = protocol.ReadAnswer(w.Receive())
	}
	return a, reached, err
}

// failureOfOrder says where an order has failed, by the worker's last answer. It returns nil for nil.
func (p *Program) failureOfOrder(a protocol.Answer, reached int64, err error) error {
	switch {
	case err == nil || a.Stage == "engine":
		return err
	case a.Stage == "end":
		return p.failure("failed at the end of the run", err)
	case a.Stage == "decision":
		return p.failure(fmt.Sprintf("failed in slot %d", a.Slot), err)
	}
	return p.failure(fmt.Sprintf("failed in slot %d or later", reached), err)
}
