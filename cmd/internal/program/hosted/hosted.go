// Package hosted is the library's side of a run that a Python worker does in its own process.
package hosted

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/cmd/internal/shared"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A Run is a run in the library, inside the process of its scheme. The two talk through
// shared memory; handoffsim/hosted.py is the other side.
//
// Python writes a command into the first word, and its arguments after it. Step overwrites
// them with its reply, and returns how many words that has. The reply to a question is its
// values. The reply to an answer is the next question: its kind, its slot, the word at which its
// requests end, three words for each request, and one for each outcome to learn from.
type Run struct {
	stepper  *sim.Stepper
	setup    mac.Setup
	words    []int64
	decision mac.Decision // it has the requests that are yet to be answered
	isAsked  bool         // the decision has been put to the scheme
	isOver   bool
	failure  error // once this is set, the run cannot go on
	slot     int64
	unheard  []protocol.OutcomeReport

	trial     *protocol.Trial // nil unless only the start of the run is wanted
	progress  float64
	nextPulse time.Time
}

// These are the commands that Python can write into the first word of the memory.
const (
	goOn int64 = iota
	answerSelect
	answerKeep
	askAvailable
	askFreeFor
	askBusySlots
	askStaysFree
)

type question int64

// The kinds of question. A pause only lets Python learn, tell of its progress, and see a Ctrl-C.
const (
	selectQuestion question = iota
	keepQuestion
	pauseQuestion
	endQuestion
)

const (
	waits        = math.MinInt64 // the word that stands for the pick of a pair that waits
	allChannels  = -1
	headWords    = 3 // the words at the start of a question
	requestWords = 3
	mostLearned  = 1024 // the most outcomes that one question carries
	pulseEvery   = 100 * time.Millisecond
)

// An EngineError has a complete message from the engine, to which no scheme's name or slot is added.
type EngineError struct{ error }

// Open returns the run before its first slot.
func Open(order Order) (*Run, error) {
	h := &Run{trial: order.Trial, nextPulse: time.Now().Add(pulseEvery)}
	setting, err := order.setting()
	if err != nil {
		return nil, err
	}
	setting.Scheme = mac.Scheme{
		Name: order.Scheme, Coordinated: order.Traits.Coordinated, Proactive: order.Traits.Proactive,
		New: func(setup mac.Setup) mac.Selector {
			h.setup = setup
			return protocol.WithMethods(hostedSelector{run: h}, order.Traits)
		},
	}
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	simulator.Progress = func(share float64) {
		h.progress = share
		h.isOver = h.trial != nil && protocol.IsPastTrial(&setting, share)
	}
	h.stepper, err = simulator.Step(context.Background(), order.Run)
	return h, err
}

// A hostedSelector only collects outcomes. Its Select is never called, since the picks go to the stepper directly.
type hostedSelector struct {
	mac.Keeper
	run *Run
}

func (s hostedSelector) Learn(pair, channel int, outcome mac.Outcome) {
	s.run.unheard = append(s.run.unheard, protocol.OutcomeReport{Pair: pair, Channel: channel, Outcome: outcome})
}

func (hostedSelector) Finish() error              { return nil }
func (hostedSelector) Report() map[string]float64 { return nil }

// Description returns the start message of the run, and how many bytes Share needs.
func (h *Run) Description() ([]byte, error) {
	words := headWords + max(requestWords*h.setup.Pairs+mostLearned, h.setup.Channels)
	return json.Marshal(struct {
		protocol.StartMessage
		Size     int      `json:"size"`
		Outcomes []string `json:"outcomes"`
	}{protocol.NewStartMessage(h.setup), 8 * words, shared.OutcomeNames()})
}

// Share gives the run its memory.
func (h *Run) Share(memory []byte) { h.words = shared.Slice[int64](memory) }

// Call answers the rare messages, which come as JSON: picks that are not plain numbers, the progress, and the result.
func (h *Run) Call(message []byte) ([]byte, error) {
	var asked struct {
		Type     string
		Channels json.RawMessage
	}
	if err := json.Unmarshal(message, &asked); err != nil {
		return nil, err
	}
	switch {
	case asked.Type == "picks":
		return []byte("{}"), protocol.TakePicks(asked.Channels, h.decision.View, h.decision.Requests)
	case asked.Type == "progress":
		return fmt.Appendf(nil, `{"progress":%v,"slot":%d}`, h.progress, h.slot), nil
	case h.trial != nil:
		return json.Marshal(map[string]*protocol.Trial{"trial": h.trial})
	}
	result := h.stepper.Result()
	return json.Marshal(map[string]string{"counts": string(counts.Encode(&result))})
}

// Close lets the next run use the memory of this one.
func (h *Run) Close() { h.stepper.Close() }

// Step carries out the command in the memory.
func (h *Run) Step() (words int, err error) {
	if h.failure != nil {
		return 0, h.failure
	}
	command, arguments := h.words[0], h.words[1:]
	switch command {
	case answerSelect:
		for i := range h.decision.Requests {
			if arguments[i] == waits {
				continue
			}
			if err := protocol.TakePick(int(arguments[i]), h.decision.View, &h.decision.Requests[i]); err != nil {
				return 0, err
			}
		}
	case answerKeep:
		if arguments[0] == 0 {
			h.decision.Requests[0].Channel = mac.NoChannel
		}
	case goOn:
	default:
		channel, slots := int(arguments[0]), arguments[1]
		values := h.appendFact(h.words[:0], command, channel, slots)
		if command == askAvailable || h.setup.Sensing == mac.SenseAll {
			return len(values), nil
		}
		// The view has refused the question, and the stepper returns the reason.
		h.decision.Requests = nil
		h.isAsked = false
	}
	kind, err := h.advance()
	if err != nil {
		h.failure = EngineError{err}
		return 0, h.failure
	}
	return h.writeQuestion(kind), nil
}

// advance simulates up to the next question, and returns its kind.
func (h *Run) advance() (kind question, err error) {
	d := &h.decision
	if h.isAsked {
		h.isOver = h.trial != nil && !d.Keep && h.trial.Note(d.Requests)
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
		return endQuestion, err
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
func (h *Run) asked() []mac.Request {
	switch {
	case !h.isAsked:
		return nil
	case h.decision.Keep:
		return h.decision.Requests[:1]
	}
	return h.decision.Requests
}

func (h *Run) writeQuestion(kind question) (words int) {
	asked := h.asked()
	reply := h.words[:0]
	reply = append(reply, int64(kind), h.slot, int64(headWords+requestWords*len(asked)))
	for _, r := range asked {
		channel, outcome := r.Last()
		reply = append(reply, word(protocol.OutcomeReport{Pair: r.Pair(), Channel: channel, Outcome: outcome}), r.LastSlot(), protocol.State(&r))
	}
	heard := min(len(h.unheard), mostLearned)
	for _, o := range h.unheard[:heard] {
		reply = append(reply, word(o))
	}
	if heard == len(h.unheard) {
		h.unheard = h.unheard[:0] // the slice keeps its capacity
	} else {
		h.unheard = h.unheard[heard:]
	}
	return len(reply)
}

func (h *Run) appendFact(values []int64, fact int64, channel int, slots int64) []int64 {
	view := h.decision.View
	switch {
	case fact == askAvailable:
		for _, channel := range view.Available() {
			values = append(values, int64(channel))
		}
		return values
	case channel == allChannels:
		for channel := range h.setup.Channels {
			values = h.appendFact(values, fact, channel, slots)
		}
		return values
	case fact == askFreeFor:
		return append(values, view.FreeFor(channel))
	case fact == askBusySlots:
		return append(values, view.BusySlots(channel))
	}
	return append(values, int64(math.Float64bits(view.StaysFree(channel, slots))))
}

// word packs a pair, a channel and an outcome into one number. Python caches the objects that it makes for each number.
func word(o protocol.OutcomeReport) int64 {
	return int64(o.Pair)<<32 | int64(o.Channel+1)<<8 | int64(o.Outcome)
}
