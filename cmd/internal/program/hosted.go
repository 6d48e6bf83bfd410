package program

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/shared"
	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A HostedRun is a run in the library, inside the process of its scheme. The two talk through
// shared memory; handoffsim/hosted.py is the other side.
//
// Python writes a command into the first word, and its arguments after it. Step overwrites
// them with a pickle. The reply to an answer is the next question: its kind, its slot, its
// requests, and the outcomes to learn from. The reply to a question is a list.
type HostedRun struct {
	stepper  *sim.Stepper
	setup    mac.Setup
	memory   []byte
	words    []int64      // the same memory
	decision mac.Decision // with the requests that are yet to be answered
	isAsked  bool         // the decision has been put to the scheme
	isOver   bool
	failure  error // after which the run cannot go on
	slot     int64
	unheard  []outcomeReport

	trial     *trial // nil unless only the start of the run is wanted
	progress  float64
	nextPulse time.Time
}

// The commands.
const (
	goOn int64 = iota
	answerSelect
	answerKeep
	askAvailable
	askFreeFor
	askBusySlots
	askStaysFree
)

// The kinds of question. A pause only lets Python learn, tell of its progress, and see a Ctrl-C.
const (
	selectQuestion = "select"
	keepQuestion   = "keep"
	pauseQuestion  = "pause"
	endQuestion    = "end"
)

const (
	waits       = math.MinInt64 // the pick of a pair that waits
	allChannels = -1
	itemBytes   = 48   // more than the pickle of a request, an outcome or a fact takes
	mostLearned = 1024 // outcomes in one question
	pulseEvery  = 100 * time.Millisecond
)

// An EngineError is one that the engine has worded in full.
type EngineError struct{ error }

var lastRecording atomic.Pointer[trace.Recording]

// OpenRun returns the run before its first slot.
func OpenRun(order RunOrder) (*HostedRun, error) {
	h := &HostedRun{trial: order.Trial, nextPulse: time.Now().Add(pulseEvery)}
	setting, err := order.setting()
	if err != nil {
		return nil, err
	}
	setting.Scheme = mac.Scheme{
		Name: order.Scheme, Coordinated: order.Traits.Coordinated, Proactive: order.Traits.Proactive,
		New: func(setup mac.Setup) mac.Selector {
			h.setup = setup
			return withMethods(hostedSelector{run: h}, order.Traits)
		},
	}
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	simulator.Progress = func(share float64) {
		h.progress = share
		h.isOver = h.trial != nil && isPastTrial(&setting, share)
	}
	h.stepper, err = simulator.Step(context.Background(), order.Run)
	return h, err
}

func (o RunOrder) setting() (sim.Setting, error) {
	setting := sim.Default()
	for name, value := range o.Params {
		p, _ := sim.LookupParam(name) // the command is of the same build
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

// A hostedSelector only listens. A stepper asks no selector.
type hostedSelector struct {
	mac.Keeper
	run *HostedRun
}

func (s hostedSelector) Learn(pair, channel int, outcome mac.Outcome) {
	s.run.unheard = append(s.run.unheard, outcomeReport{pair, channel, outcome})
}

func (hostedSelector) Finish() error              { return nil }
func (hostedSelector) Report() map[string]float64 { return nil }

// Description returns the start message of the run, and how many bytes Share needs.
func (h *HostedRun) Description() ([]byte, error) {
	items := 1 + max(h.setup.Pairs+mostLearned, h.setup.Channels)
	return json.Marshal(struct {
		startMessage
		Size int `json:"size"`
	}{newStartMessage(h.setup), items * itemBytes})
}

// Share gives the run its memory.
func (h *HostedRun) Share(memory []byte) {
	h.memory = memory
	h.words = shared.Slice[int64](memory)
}

// Call is for what is not worth a place in the memory: picks that are not plain numbers, the progress, and the result.
func (h *HostedRun) Call(message []byte) ([]byte, error) {
	var asked struct {
		Type     string
		Channels json.RawMessage
	}
	if err := json.Unmarshal(message, &asked); err != nil {
		return nil, err
	}
	switch {
	case asked.Type == "picks":
		return []byte("{}"), takePicks(asked.Channels, h.decision.View, h.decision.Requests)
	case asked.Type == "progress":
		return fmt.Appendf(nil, `{"progress":%v,"slot":%d}`, h.progress, h.slot), nil
	case h.trial != nil:
		return json.Marshal(map[string]*trial{"trial": h.trial})
	}
	result := h.stepper.Result()
	return json.Marshal(map[string]string{"counts": string(counts.Encode(&result))})
}

// Close lets the next run use the memory of this one.
func (h *HostedRun) Close() { h.stepper.Close() }

// Step carries out the command in the memory.
func (h *HostedRun) Step() error {
	if h.failure != nil {
		return h.failure
	}
	command, arguments := h.words[0], h.words[1:]
	switch command {
	case answerSelect:
		for i := range h.decision.Requests {
			if arguments[i] == waits {
				continue
			}
			if err := takePick(int(arguments[i]), h.decision.View, &h.decision.Requests[i]); err != nil {
				return err
			}
		}
	case answerKeep:
		if arguments[0] == 0 {
			h.decision.Requests[0].Channel = mac.NoChannel
		}
	case goOn:
	default:
		channel, slots := int(arguments[0]), arguments[1]
		h.appendFact(pickle(h.memory[:0]).begin(), command, channel, slots).endList().stop()
		if command == askAvailable || h.setup.Sensing == mac.SenseAll {
			return nil
		}
		// The view has refused, and the stepper says so.
		h.decision.Requests = nil
		h.isAsked = false
	}
	kind, err := h.advance()
	if err != nil {
		h.failure = EngineError{err}
		return h.failure
	}
	h.appendQuestion(h.memory[:0], kind).stop()
	return nil
}

// advance simulates up to the next question, and returns its kind.
func (h *HostedRun) advance() (kind string, err error) {
	d := &h.decision
	if h.isAsked {
		h.isOver = h.trial != nil && !d.Keep && h.trial.note(d.Requests)
		d.Requests = d.Requests[len(h.asked()):]
		h.isAsked = false
	}
	if len(d.Requests) == 0 && !h.isOver {
		var ok bool
		*d, ok, err = h.stepper.Next(context.Background())
		h.isOver = h.isOver || !ok
	}
	if d.View != nil {
		h.slot = d.View.Slot()
	}
	switch {
	case err != nil:
		return "", err
	case len(h.unheard) > mostLearned:
		return pauseQuestion, nil
	case h.isOver:
		return endQuestion, nil
	case len(d.Requests) == 0:
		return pauseQuestion, nil
	case time.Until(h.nextPulse) < 0:
		h.nextPulse = time.Now().Add(pulseEvery)
		return pauseQuestion, nil
	}
	h.isAsked = true
	if d.Keep {
		return keepQuestion, nil
	}
	return selectQuestion, nil
}

// asked returns the requests of the present question. Pairs are asked one by one whether they keep their channel.
func (h *HostedRun) asked() []mac.Request {
	switch {
	case !h.isAsked:
		return nil
	case h.decision.Keep:
		return h.decision.Requests[:1]
	}
	return h.decision.Requests
}

func (h *HostedRun) appendQuestion(p pickle, kind string) pickle {
	p = p.begin().text(kind).whole(h.slot).begin()
	for _, r := range h.asked() {
		p = p.begin().whole(int64(r.Pair()))
		if channel, outcome := r.Last(); channel == mac.NoChannel {
			p = p.none().none().none()
		} else {
			p = p.whole(int64(channel)).text(outcome.Name()).whole(r.LastSlot())
		}
		p = p.endTuple()
	}
	p = p.endTuple().begin()
	heard := min(len(h.unheard), mostLearned)
	for _, o := range h.unheard[:heard] {
		p = p.begin().whole(int64(o.pair)).whole(int64(o.channel)).text(o.outcome.Name()).endTuple()
	}
	if heard == len(h.unheard) {
		h.unheard = h.unheard[:0] // which keeps its room
	} else {
		h.unheard = h.unheard[heard:]
	}
	return p.endTuple().endTuple()
}

func (h *HostedRun) appendFact(p pickle, fact int64, channel int, slots int64) pickle {
	view := h.decision.View
	switch {
	case fact == askAvailable:
		for _, channel := range view.Available() {
			p = p.whole(int64(channel))
		}
		return p
	case channel == allChannels:
		for channel := range h.setup.Channels {
			p = h.appendFact(p, fact, channel, slots)
		}
		return p
	case fact == askFreeFor:
		return p.whole(view.FreeFor(channel))
	case fact == askBusySlots:
		return p.whole(view.BusySlots(channel))
	}
	return p.real(view.StaysFree(channel, slots))
}
