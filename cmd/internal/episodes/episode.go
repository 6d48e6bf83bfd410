package episodes

import (
	"context"
	"errors"

	"handoffsim/cmd/internal/shared"
	"handoffsim/mac"
	"handoffsim/sim"
)

const noOutcome = -1

var givenUp = int64(len(shared.OutcomeNames()))

// An episode is one run, whose picks are the actions in its part of the batch's memory.
type episode struct {
	*Batch
	index int

	simulator  *sim.Simulator // made for the seed in the field seed
	seed       uint64
	stepper    *sim.Stepper
	decision   mac.Decision // the present question, which has no requests once the run is over
	hasStepped bool         // even a run without a pick has one step, and cannot end before it
	paid       []int64      // for each pair, the frames that it has been rewarded for
	shown      []int        // for each pair that senses only its pick, the channel that it observes, or NoChannel
}

func newEpisode(b *Batch, index int) episode {
	return episode{Batch: b, index: index, paid: make([]int64, b.agents), shown: make([]int, b.agents)}
}

// rowOf returns a pair's part of an array that has so many items for each pair.
func rowOf[T any](e *episode, array []T, pair, length int) []T {
	return array[(e.index*len(e.paid)+pair)*length:][:length]
}

// own returns the episode's part of an array that has an item for each pair.
func own[T any](e *episode, array []T) []T { return array[e.index*len(e.paid):][:len(e.paid)] }

func (e *episode) close() {
	if e.stepper != nil {
		e.stepper.Close()
		e.stepper = nil
	}
}

func (e *episode) obey(command int64) error {
	switch i := e.index; {
	case command == start:
		return e.start(e.seeds[i], e.runs[i])
	case command == skip:
		return nil
	case e.stepper == nil:
		return errors.New("no episode is under way; call reset")
	case e.ended[i]:
		e.runs[i]++
		return e.start(e.seeds[i], e.runs[i])
	}
	return e.step()
}

func (e *episode) start(seed uint64, run int64) (err error) {
	e.close()
	if e.simulator == nil || seed != e.seed {
		setting := e.setting
		setting.Seed = seed
		setting.Scheme = mac.Scheme{Name: "agent", New: func(mac.Setup) mac.Selector { return e }}
		e.seed = seed
		e.simulator, err = sim.New(setting)
		if err != nil {
			return err
		}
	}
	e.stepper, err = e.simulator.Step(context.Background(), int(run))
	if err != nil {
		return err
	}
	for pair := range e.paid {
		e.paid[pair] = 0
		e.shown[pair] = mac.NoChannel
		clear(rowOf(e, e.observations, pair, e.setting.Channels))
		mask := rowOf(e, e.masks, pair, e.choices)
		for choice := range mask {
			mask[choice] = 1
		}
	}
	e.ended[e.index] = false
	e.hasStepped = false
	e.clearNews()
	return e.advance()
}

func (e *episode) clearNews() {
	e.totals[e.index] = 0
	rewards, outcomes := own(e, e.rewards), own(e, e.outcomes)
	for pair := range rewards {
		rewards[pair] = 0
		outcomes[pair] = noOutcome
	}
}

func (e *episode) step() error {
	e.clearNews()
	actions := own(e, e.actions)
	for i := range e.decision.Requests {
		r := &e.decision.Requests[i]
		switch channel := int(actions[r.Pair()]); {
		case channel == e.setting.Channels:
			e.show(r.Pair(), mac.NoChannel, 0)
		case e.decision.View.IsAvailable(channel):
			r.Channel = channel
		default: // the channel is not available, which costs the pair the slot
			own(e, e.outcomes)[r.Pair()] = int64(mac.Blocked)
		}
	}
	e.hasStepped = true
	if len(e.decision.Requests) == 0 {
		e.end()
		return nil
	}
	return e.advance()
}

func (e *episode) end() {
	e.ended[e.index] = true
	for pair, paid := range e.paid {
		delivered := e.stepper.WarmupFrames(pair) + e.stepper.Frames(pair)
		e.pay(pair, delivered-paid) // the frames of a packet that the end of the run cuts short
	}
}

var errUnfinished = errors.New("no pair has picked yet")

// advance simulates up to the next slot in which a pair may pick, and shows it. After errUnfinished, call it again.
func (e *episode) advance() (err error) {
	var goesOn bool
	e.decision, goesOn, err = e.stepper.Next(context.Background())
	if err != nil {
		e.close()
		return err
	}
	if goesOn && len(e.decision.Requests) == 0 {
		return errUnfinished
	}
	if !goesOn && e.hasStepped {
		e.end()
	}
	asks := own(e, e.asks)
	clear(asks)
	for i := range e.decision.Requests {
		asks[e.decision.Requests[i].Pair()] = true
	}
	e.slots[e.index] = e.setting.Warmup + e.setting.Slots
	if view := e.decision.View; view != nil {
		e.slots[e.index] = view.Slot()
	}
	if e.setting.Senses == mac.SenseAll {
		e.showAvailable()
	}
	return nil
}

// showAvailable gives every pair the same row. Once the run is over, nothing is known.
func (e *episode) showAvailable() {
	channels, view := e.setting.Channels, e.decision.View
	observation, mask := rowOf(e, e.observations, 0, channels), rowOf(e, e.masks, 0, e.choices)
	for channel := range observation {
		observation[channel] = 0
		mask[channel] = 1
		switch {
		case view == nil:
		case view.IsAvailable(channel):
			observation[channel] = 1
		default:
			observation[channel] = -1
			mask[channel] = 0
		}
	}
	for pair := 1; pair < len(e.paid); pair++ {
		copy(rowOf(e, e.observations, pair, channels), observation)
		copy(rowOf(e, e.masks, pair, e.choices), mask)
	}
}

// show sets one channel's value in a pair's observation, and clears the rest. It is for pairs that sense only their pick.
func (e *episode) show(pair, channel int, value float32) {
	if e.setting.Senses != mac.SensePicked {
		return
	}
	observation := rowOf(e, e.observations, pair, e.setting.Channels)
	if before := e.shown[pair]; before != mac.NoChannel {
		observation[before] = 0
	}
	e.shown[pair] = channel
	if channel != mac.NoChannel {
		observation[channel] = value
	}
}

func (e *episode) pay(pair int, frames int64) {
	slots := float64(frames * int64(e.setting.FrameSlots))
	e.paid[pair] += frames
	own(e, e.rewards)[pair] += slots
	e.totals[e.index] += slots
}

// Select is never called, because the episode gives the picks to the stepper directly.
func (*episode) Select(*mac.View, []mac.Request) {}

// Learn is told of a frame only after its slots have passed.
func (e *episode) Learn(pair, channel int, outcome mac.Outcome) {
	own(e, e.outcomes)[pair] = int64(outcome)
	switch outcome {
	case mac.Delivered:
		e.pay(pair, 1)
		e.show(pair, channel, 1)
	case mac.Clashed, mac.Lost:
		e.show(pair, channel, 1)
	default:
		e.show(pair, channel, -1)
	}
}

// GaveUp sets the pair's outcome to "given_up", which is the last outcome in the batch's description.
func (e *episode) GaveUp(pair int) { own(e, e.outcomes)[pair] = givenUp }
