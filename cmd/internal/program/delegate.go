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
	return p.delegate(ctx, setting, hosted.Order{Run: run}, progress)
}

// delegate fills in an order from the setting, and has a worker carry it out. Only Run and Trial need to be set.
func (p *Program) delegate(
	ctx context.Context, setting *sim.Setting, order hosted.Order, progress func(share float64),
) (sim.Result, error) {
	spec := p.specOf(&setting.Scheme)
	order.Type = "run"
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
		var err error
		order.MadeForTheRun = true
		recording, err = recording.ForRun(ctx, setting.RecordingSeed(order.Run), setting.RecordingSlots())
		if err != nil {
			return sim.Result{}, err
		}
	}

	l, err := p.lease(ctx, spec)
	if err != nil {
		return sim.Result{}, p.failure("cannot be loaded", err)
	}
	order.Replays = recording != nil
	if order.Replays && (l.recording != recording.Digest || p.RunsInCaller()) { // the caller's programs share one library
		order.Recording, _ = recording.MarshalBinary() // numbers and strings cannot fail
		l.recording = recording.Digest
	}
	result, last, err := p.await(l, order, progress)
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
func (p *Program) await(w peer, order hosted.Order, progress func(share float64)) (sim.Result, protocol.Answer, error) {
	message, err := json.Marshal(order)
	if err != nil {
		return sim.Result{}, protocol.Answer{}, err
	}
	var reached int64
	a, err := protocol.Call(w, message)
	for err == nil && a.Progress != nil {
		progress(*a.Progress)
		reached = a.Slot
		a, err = protocol.ReadAnswer(w.Receive())
	}
	var own map[string]float64
	if err == nil {
		a.Stage = "end"
		own, err = a.Reported()
	}
	switch {
	case err == nil && order.Trial != nil:
		return sim.Result{}, a, nil
	case err == nil:
		result, err := counts.Decode([]byte(a.Counts))
		result.Own = own
		return result, a, err
	case a.Stage == "engine":
	case a.Stage == "end":
		err = p.failure("failed at the end of the run", err)
	case a.Stage == "decision":
		err = p.failure(fmt.Sprintf("failed in slot %d", a.Slot), err)
	default:
		err = p.failure(fmt.Sprintf("failed in slot %d or later", reached), err)
	}
	return sim.Result{}, a, err
}
