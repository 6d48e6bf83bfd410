package program

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// LoadRecorder starts a Python file that has a record function.
func LoadRecorder(ctx context.Context, spec naming.Spec, options Options) (*Program, error) {
	return load(ctx, spec, protocol.Records, options)
}

// A recorder keeps the latest recordings of a program, so that all schemes of a run share one call.
type recorder struct {
	program *Program
	reading trace.Options

	mutex sync.Mutex
	made  map[recordCall]*trace.Recording
	cells int
}

type recordCall struct {
	Seed  uint64 `json:"seed"`
	Slots int64  `json:"slots"`
}

const seedsToTry = 10

// keptCells limits the recordings that are kept, in slots times channels. It takes about 128 MB.
const keptCells = 1 << 30

// Recording returns the recording that stands for those of all runs. It has the first
// runs of the setting recorded, to find what is wrong before any work.
func (p *Program) Recording(ctx context.Context, s *sim.Setting, reading trace.Options) (*trace.Recording, error) {
	r := &recorder{program: p, reading: reading, made: map[recordCall]*trace.Recording{}}
	slots := int64(reading.FitSlots) + s.Warmup + s.Slots
	first, err := r.forRun(ctx, s.RecordingSeed(0), slots)
	if err != nil {
		return nil, err
	}
	standIn := *first
	standIn.Digest = p.Digest()
	standIn.ForRun = r.forRun
	standIn.Warnings = slices.Clone(first.Warnings)
	if int64(first.Slots) == slots {
		standIn.Slots -= int(s.Warmup) // so the default of slots is the number that was asked for
	}
	warn := func(format string, args ...any) {
		standIn.Warnings = append(standIn.Warnings, p.spec.Name()+fmt.Sprintf(format, args...))
	}
	if first.Threshold != nil && reading.Threshold == nil {
		warn(" gives values other than 0 and 1, so they are taken as powers in dB, busy above %v; "+
			"give --threshold, or return true for busy", *first.Threshold)
	}
	// In the caller, each call may stop at a breakpoint. So only the recordings that the runs need are made there.
	again := first
	if !p.RunsInCaller() {
		again, err = r.record(ctx, recordCall{s.RecordingSeed(0), slots})
	}
	if err != nil || p.RunsInCaller() && s.Runs == 1 {
		return &standIn, err
	}
	// A function may have few outcomes, such as a phase, so two equal recordings prove little.
	second, err := r.forRun(ctx, s.RecordingSeed(1), slots)
	for run := 2; run < seedsToTry && err == nil && second.Digest == first.Digest; run++ {
		if run < s.Runs || !p.RunsInCaller() {
			second, err = r.forRun(ctx, s.RecordingSeed(run), slots)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case len(second.Names) != len(first.Names):
		return nil, fmt.Errorf("%s has %d channels in run 0 and %d in a later one; all runs need the same",
			p.title(), len(first.Names), len(second.Names))
	case again.Digest != first.Digest:
		p.MarkUnrepeatable()
		standIn.Warnings = append(standIn.Warnings, p.Warnings()...)
	case second.Digest == first.Digest:
		warn(" gives the same for every seed, so all runs replay one recording: " +
			"the interval describes this recording, not the band")
	}
	return &standIn, nil
}

// Sample returns the recording of the setting's first run.
func (p *Program) Sample(ctx context.Context, s *sim.Setting, reading trace.Options) (*trace.Recording, error) {
	r := recorder{program: p, reading: reading}
	return r.record(ctx, recordCall{s.RecordingSeed(0), s.Warmup + s.Slots})
}

func (r *recorder) forRun(ctx context.Context, seed uint64, slots int64) (*trace.Recording, error) {
	call := recordCall{seed, slots}
	r.mutex.Lock()
	recording := r.made[call]
	r.mutex.Unlock()
	if recording != nil {
		return recording, nil
	}
	recording, err := r.record(ctx, call)
	if err != nil {
		return nil, err
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.cells += max(recording.Slots, 4096) * len(recording.Names) // even a short channel takes some memory
	if r.cells > keptCells {
		clear(r.made)
		r.cells = 0
	}
	r.made[call] = recording
	return recording, nil
}

// record calls the function. Its table comes back in a file, since it can be far longer than a line.
func (r *recorder) record(ctx context.Context, arguments recordCall) (*trace.Recording, error) {
	p := r.program
	folder, err := os.MkdirTemp("", "handoffsim-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "table")
	message, _ := json.Marshal(struct { // numbers and strings cannot fail
		Type string `json:"type"`
		recordCall
		Path string `json:"path"`
	}{"record", arguments, path})

	l, err := p.lease(ctx, p.spec)
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	last, err := protocol.Call(l, message)
	if err != nil {
		l.abandon()
		return nil, p.failure("failed", err)
	}
	if err := l.release(last); err != nil {
		return nil, err
	}
	table, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = table.Close() }()
	reading := r.reading
	if reading.Layout != trace.ChannelRows {
		reading.Layout = trace.SlotRows
	}
	recording, err := trace.Read(ctx, table, reading)
	if err != nil {
		return nil, p.failure("cannot be used", err)
	}
	slots := int64(recording.Slots)
	if reading.Layout == trace.SlotRows && slots < arguments.Slots && int64(len(recording.Names)) > slots {
		recording.Warnings = append(recording.Warnings, fmt.Sprintf("%s gives %d slots of %d channels, which looks "+
			"transposed; give a row for each slot, or --trace-layout channels",
			p.spec.Name(), slots, len(recording.Names)))
	}
	return recording, p.checkInputs()
}
