package hosted

import (
	"context"
	"encoding/json"
	"sync/atomic"

	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// An Order says which run a worker is to do.
type Order struct {
	Type    string                     `json:"type"`
	Options map[string]json.RawMessage `json:"options"`

	Scheme string
	Traits protocol.Traits

	Params map[string]string
	Run    int
	Trial  *protocol.Trial `json:"trial"` // if set, only the start of the run is wanted

	Replays       bool
	Recording     []byte // empty if the worker's last run had the same recording
	MadeForTheRun bool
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
	if made := setting.Trace.Recording; o.MadeForTheRun {
		standIn := &trace.Recording{Slots: made.Slots, Names: make([]string, setting.Channels)}
		standIn.ForRun = func(context.Context, uint64, int64) (*trace.Recording, error) { return made, nil }
		setting.Trace.Recording = standIn
	}
	return setting, nil
}
