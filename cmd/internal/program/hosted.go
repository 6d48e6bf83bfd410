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
// them with its reply, and returns how many words that has. The reply to a question is its
// values. The reply to an answer is the next question: its kind, its slot, the word at which its
// requests end, two words for each request, and one for each outcome to learn from.
type HostedRun struct {
	stepper  *sim.Stepper
	setup    mac.Setup
	words    []int64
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

type question int64

// The kinds of question. A pause only lets Python learn, tell of its progress, and see a Ctrl-C.
const (
	selectQuestion question = iota
	keepQuestion
	pauseQuestion
	endQuestion
)

const (
	waits       = math.MinInt64 // the pick of a pair that waits
	allChannels = -1
	headWords   = 3    // of a question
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
	words := headWords + max(2*h.setup.Pairs+mostLearned, h.setup.Channels)
	return json.Marshal(struct {
		startMessage
		Size     int      `json:"size"`
		Outcomes []string `json:"outcomes"`
	}{newStartMessage(h.setup), 8 * words, shared.OutcomeNames()})
}

// Share gives the run its memory.
func (h *HostedRun) Share(memory []byte) { h.words = shared.Slice[int64](memory) }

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
func (h *HostedRun) Step() (words int, err error) {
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
			if err := takePick(int(arguments[i]), h.decision.View, &h.decision.Requests[i]); err != nil {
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
		// The view has refused, and the stepper says so.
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
func (h *HostedRun) advance() (kind question, err error) {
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
func (h *HostedRun) asked() []mac.Request {
	switch {
	case !h.isAsked:
		return nil
	case h.decision.Keep:
		return h.decision.Requests[:1]
	}
	return h.decision.Requests
}

// word packs the report into one number, by which Python looks up the objects that it has made of it before.
func (o outcomeReport) word() int64 {
	return int64(o.pair)<<32 | int64(o.channel+1)<<8 | int64(o.outcome)
}

func (h *HostedRun) writeQuestion(kind question) (words int) {
	asked := h.asked()
	reply := h.words[:0]
	reply = append(reply, int64(kind), h.slot, int64(headWords+2*len(asked)))
	for _, r := range asked {
		channel, outcome := r.Last()
		reply = append(reply, outcomeReport{r.Pair(), channel, outcome}.word(), r.LastSlot())
	}
	heard := min(len(h.unheard), mostLearned)
	for _, o := range h.unheard[:heard] {
		reply = append(reply, o.word())
	}
	if heard == len(h.unheard) {
		h.unheard = h.unheard[:0] // which keeps its room
	} else {
		h.unheard = h.unheard[heard:]
	}
	return len(reply)
}

func (h *HostedRun) appendFact(values []int64, fact int64, channel int, slots int64) []int64 {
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
