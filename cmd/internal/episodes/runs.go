package episodes

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats/random"
)

// Runs are the runs of a study that one object of a batched scheme plays together. Unlike an
// environment's episodes, they have a warm-up, and one that has ended is not restarted.
// handoffsim/batched.py is the other side.
type Runs struct {
	batch      *Batch
	simulator  *sim.Simulator
	setups     []mac.Setup // one for each run
	progress   []float64   // the share of each run that is done
	hasStarted bool
}

// These are what [Runs.Step] returns.
const (
	Act    = iota // the memory has what the scheme is to act on
	Paused        // no pair has picked for long, so call Step again
	Over          // the scheme has seen the last step of every run
)

// OpenRuns returns the batch that starts at the run first. The setting must be resolved, and its scheme batched.
func OpenRuns(ctx context.Context, setting sim.Setting, first int) (*Runs, error) {
	count := BatchLength(&setting, first)
	r := &Runs{batch: newBatch(setting, count, true), progress: make([]float64, count)}
	setting.Scheme.New = func(setup mac.Setup) mac.Selector { return &r.batch.episodes[setup.Run-first] }
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	for i := range count {
		setup, err := simulator.Setup(ctx, first+i)
		if err != nil {
			return nil, err
		}
		r.setups = append(r.setups, setup)
	}
	r.simulator = simulator
	return r, nil
}

// BatchLength returns how many runs the batch has that starts at the run first. A split recording can cut it short.
func BatchLength(s *sim.Setting, first int) int {
	if parts := s.Trace.Parts(); parts > 0 {
		return min(s.Scheme.Batch, parts-first)
	}
	return s.Scheme.Batch
}

// A batchSetup is the start message of a batch's first run, with a list in place of each field that can differ by run.
type batchSetup struct {
	protocol.StartMessage
	Runs    []int         `json:"runs"`
	Seeds   []uint64      `json:"seeds"`
	Arrival [][]float64   `json:"arrival"`
	Release [][]float64   `json:"release"`
	Success [][][]float64 `json:"success,omitempty"`
}

func (r *Runs) setup() batchSetup {
	first := r.setups[0]
	first.Seed = uint64(random.Seed(first.Seed).Split("batch", 0))
	all := batchSetup{StartMessage: protocol.NewStartMessage(first)}
	for _, setup := range r.setups {
		run := protocol.NewStartMessage(setup)
		all.Runs = append(all.Runs, run.Run)
		all.Seeds = append(all.Seeds, run.Seed)
		all.Arrival = append(all.Arrival, run.Arrival)
		all.Release = append(all.Release, run.Release)
		if run.Success != nil {
			all.Success = append(all.Success, run.Success)
		}
	}
	return all
}

// Description has the scheme's setup, and says how the memory is laid out.
func (r *Runs) Description() ([]byte, error) {
	layout, err := r.batch.Description()
	if err != nil {
		return nil, err
	}
	setup, err := json.Marshal(r.setup())
	return fmt.Appendf(nil, `{"setup":%s,%s`, setup, layout[1:]), err
}

// Size returns how many bytes Share needs.
func (r *Runs) Size() int { return r.batch.size }

// Share gives the runs their memory.
func (r *Runs) Share(memory []byte) {
	b := r.batch
	b.Share(memory)
	for i := range b.episodes {
		simulator := *r.simulator
		simulator.Progress = func(share float64) { r.progress[i] = share }
		b.episodes[i].simulator = &simulator
		b.episodes[i].seed = b.setting.Seed
		b.commands[i] = start
		b.seeds[i] = b.setting.Seed
		b.runs[i] = int64(r.setups[i].Run)
	}
}

// Step starts the runs, or has each that goes on take its actions. It returns Act, Paused or Over.
func (r *Runs) Step() (int, error) {
	b := r.batch
	if b.unfinished == none && r.hasStarted {
		if !slices.Contains(b.ended, false) {
			return Over, nil
		}
		if err := r.prepareStep(); err != nil {
			return 0, err
		}
	}
	r.hasStarted = true
	again, err := b.Step()
	if again > 0 {
		return Paused, err
	}
	return Act, err
}

// prepareStep checks the actions, and sets the command of each episode.
func (r *Runs) prepareStep() error {
	b := r.batch
	for _, action := range b.actions {
		if uint64(action) >= uint64(b.choices) {
			return r.wrongAction(action)
		}
	}
	for i, hasEnded := range b.ended {
		b.commands[i] = step
		if hasEnded {
			b.commands[i] = skip
			b.episodes[i].clearNews()
		}
	}
	return nil
}

func (r *Runs) wrongAction(action int64) error {
	shape := fmt.Sprintf("(%d,)", len(r.setups))
	if pairs := r.setups[0].Pairs; pairs > 1 {
		shape = fmt.Sprintf("(%d, %d)", len(r.setups), pairs)
	}
	channels := r.setups[0].Channels
	return fmt.Errorf("act returned the action %d; expected whole numbers in the shape %s, "+
		"each a channel from 0 to %d, or %d for silence", action, shape, channels-1, channels)
}

// Actions returns the part of the memory that the scheme writes. It has an action for each pair of each run.
func (r *Runs) Actions() []int64 { return r.batch.actions }

// ActionsOf returns the actions of the batch's i-th run, by pair.
func (r *Runs) ActionsOf(i int) []int64 { return own(&r.batch.episodes[i], r.batch.actions) }

// Slot returns the earliest slot at which one of the runs stands.
func (r *Runs) Slot() int64 { return slices.Min(r.batch.slots) }

// Progress returns the share of the batch that is done.
func (r *Runs) Progress() (share float64) {
	for _, done := range r.progress {
		share += done
	}
	return share / float64(len(r.progress))
}

// Result returns what the batch's i-th run has measured, once Step has returned Over.
func (r *Runs) Result(i int) sim.Result { return r.batch.episodes[i].stepper.Result() }

// Close lets later runs use the memory of these.
func (r *Runs) Close() { r.batch.Close() }
