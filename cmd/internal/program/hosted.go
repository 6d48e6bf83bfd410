package program

import (
	"context"
	"encoding/json"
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
// shared words, whose meaning handoffsim/hosted.py shares.
//
// Python writes a command into the first word, and its arguments after it. Step overwrites them
// with its reply. The reply to an answer is the next question: its kind, its slot, the number
// of requests, four words for each request, and three for each outcome to learn from.
type HostedRun struct {
	stepper  *sim.Stepper
	setup    mac.Setup
	words    []int64
	decision mac.Decision // with the requests that are yet to be answered
	isAsked  bool         // the decision has been put to the scheme
	isOver   bool
	slot     int64
	unheard  []outcomeReport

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
	selectQuestion int64 = iota
	keepQuestion
	pauseQuestion
	endQuestion
)

const (
	waits       = math.MinInt64 // the pick of a pair that waits
	allChannels = -1
	headerWords = 3
	mostLearned = 1024 // outcomes in one question
	pulseEvery  = 100 * time.Millisecond
)

// An EngineError is one that the engine has worded in full.
type EngineError struct{ error }

var lastRecording atomic.Pointer[trace.Recording]

// OpenRun returns the run before its first slot.
func OpenRun(order RunOrder) (*HostedRun, error) {
	h := &HostedRun{nextPulse: time.Now().Add(pulseEvery)}
	setting, err := order.setting()
	if err != nil {
		return nil, err
	}
	setting.Scheme = mac.Scheme{
		Name: order.Scheme, Coordinated: order.Coordinated, Proactive: order.Proactive,
		New: func(setup mac.Setup) mac.Selector {
			h.setup = setup
			return withMethods(hostedSelector{run: h}, order.Learns, order.Keeps)
		},
	}
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	simulator.Progress = func(share float64) { h.progress = share }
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
	words := headerWords + max(4*h.setup.Pairs+3*mostLearned, h.setup.Channels)
	return json.Marshal(struct {
		startMessage
		Size int `json:"size"`
	}{newStartMessage(h.setup), 8 * words})
}

// Share gives the run its words.
func (h *HostedRun) Share(memory []byte) { h.words = shared.Slice[int64](memory) }

// Call is for what does not fit into words: picks as JSON. It returns the progress, and at the end the counts.
func (h *HostedRun) Call(message []byte) ([]byte, error) {
	var a answer
	if err := json.Unmarshal(message, &a); err != nil {
		return nil, err
	}
	switch {
	case a.Channels != nil:
		return []byte("{}"), takePicks(a.Channels, h.decision.View, h.decision.Requests)
	case h.isOver:
		result := h.stepper.Result()
		return json.Marshal(map[string]string{"counts": string(counts.Encode(&result))})
	}
	return json.Marshal(map[string]float64{"progress": h.progress})
}

// Close lets the next run use the memory of this one.
func (h *HostedRun) Close() { h.stepper.Close() }

// Step carries out the command in the words, and returns the length of its reply.
func (h *HostedRun) Step() (int, error) {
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
		return len(h.appendFact(h.words[:0], command, int(arguments[0]), arguments[1])), nil
	}
	kind, err := h.advance()
	if err != nil {
		return 0, EngineError{err}
	}
	return len(h.appendQuestion(h.words[:0], kind)), nil
}

// advance simulates up to the next question, and returns its kind.
func (h *HostedRun) advance() (kind int64, err error) {
	d := &h.decision
	if h.isAsked {
		d.Requests = d.Requests[len(h.asked()):]
		h.isAsked = false
	}
	if len(d.Requests) == 0 && !h.isOver {
		var ok bool
		*d, ok, err = h.stepper.Next(context.Background())
		h.isOver = !ok
	}
	if d.View != nil {
		h.slot = d.View.Slot()
	}
	switch {
	case err != nil:
		return 0, err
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

func (h *HostedRun) appendQuestion(words []int64, kind int64) []int64 {
	requests := h.asked()
	words = append(words, kind, h.slot, int64(len(requests)))
	for i := range requests {
		r := &requests[i]
		channel, outcome := r.Last()
		words = append(words, int64(r.Pair()), int64(channel), int64(outcome), r.LastSlot())
	}
	heard := min(len(h.unheard), mostLearned)
	for _, o := range h.unheard[:heard] {
		words = append(words, int64(o.pair), int64(o.channel), int64(o.outcome))
	}
	if heard == len(h.unheard) {
		h.unheard = h.unheard[:0]
	} else {
		h.unheard = h.unheard[heard:]
	}
	return words
}

func (h *HostedRun) appendFact(words []int64, fact int64, channel int, slots int64) []int64 {
	view := h.decision.View
	switch {
	case fact == askAvailable:
		for _, channel := range view.Available() {
			words = append(words, int64(channel))
		}
		return words
	case channel == allChannels:
		for channel := range h.setup.Channels {
			words = h.appendFact(words, fact, channel, slots)
		}
		return words
	case fact == askFreeFor:
		return append(words, view.FreeFor(channel))
	case fact == askBusySlots:
		return append(words, view.BusySlots(channel))
	}
	return append(words, int64(math.Float64bits(view.StaysFree(channel, slots))))
}
