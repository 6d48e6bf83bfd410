package hosted

import (
	"context"
	"encoding/json"
	"sync/atomic"

	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// An Order says which run or batch a worker is to do.
type Order struct {
	Type    string                     `json:"type"`
	Options map[string]json.RawMessage `json:"options"`

	Scheme string
	Traits protocol.Traits

	Params map[string]string
	Run    int             // of a batch, its first run
	Batch  int             // the size of the scheme's batches, in an order of the type batch
	Trial  *protocol.Trial `json:"trial"` // if set, only the start of the run is wanted

	Replays   bool              // all runs replay one recording
	Recording []byte            // empty if the worker's last run had the same recording
	Made      map[uint64][]byte // the recording that a record function has made for each run, by the function's seed
}

// lastRecording is the recording that was last sent with an order.
var lastRecording atomic.Pointer[trace.Recording]

func (o Order) setting() (sim.Setting, error) {
	setting := sim.Default()
	for name, value := range o.Params {
		p, _ := sim.LookupParam(name) // the name is known, since the command is of the same build
		if err := p.Set(&setting, value); err != nil {
			return setting, err
		}
	}
	if len(o.Recording) > 0 {
		recording := new(trace.Recording)
		if err := recording.UnmarshalBinary(o.Recording); err != nil {
			return setting, err
		}
		lastRecording.Store(recording)
	}
	if o.Replays {
		setting.Trace.Recording = lastRecording.Load()
	}
	if o.Made == nil {
		return setting, nil
	}
	recordingOf := func(_ context.Context, seed uint64, _ int64) (*trace.Recording, error) {
		made := new(trace.Recording)
		return made, made.UnmarshalBinary(o.Made[seed])
	}
	first, err := recordingOf(context.Background(), setting.RecordingSeed(o.Run), 0)
	setting.Trace.Recording = &trace.Recording{Slots: first.Slots, Names: make([]string, setting.Channels), ForRun: recordingOf}
	return setting, err
}
