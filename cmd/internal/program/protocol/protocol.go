// Package protocol is the command's side of the line protocol of docs/protocol.md.
package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/build"
	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/mac"
	"handoffsim/radio"
)

// Version is the version of the line protocol. Adding a field does not change it.
const Version = 1

// An Exchanger sends a line and returns the line that answers it.
type Exchanger interface {
	Exchange(message []byte) ([]byte, error)
}

// Traits are what a scheme says of itself.
type Traits struct {
	Coordinated bool `json:"coordinated"`
	Proactive   bool `json:"proactive"`
	Learns      bool `json:"learns"`
	Keeps       bool `json:"keeps"`
}

// An Answer has every field that a program may answer with.
type Answer struct {
	Error string `json:"error"`

	// These fields answer hello.
	Protocol int `json:"protocol"`
	Traits
	HasEngine bool `json:"engine"` // the Python side has the library of this build
	Batch     int  `json:"batch"`  // from the Python side: the runs that a batched scheme plays at once, and else 0
	// Carried comes from the Python side. It has a digest of the caller's values in a module, by the module's file.
	Carried map[string]string `json:"carried"`

	// These fields answer hello and end.
	Files    []string        `json:"files"`
	Warnings []string        `json:"warnings"`
	Writes   []string        `json:"writes"`
	Accessed []inputs.Access `json:"accessed"` // from the Python side, which sees each file as it is opened

	// This field answers end.
	Report json.RawMessage `json:"report"`

	// The Python side answers run with these fields: its progress any number of times, and then the counts or an error.
	Progress *float64 `json:"progress"`
	Counts   string   `json:"counts"`
	Slot     int64    `json:"slot"`
	Stage    string   `json:"stage"` // the stage of the run in which an error came
	Trial    Trial    `json:"trial"`

	// The Python side of a batched scheme answers each step with Actions, and the last with a report for each run.
	Actions []byte            `json:"actions"`
	Reports []json.RawMessage `json:"reports"`

	// These fields answer select and keep, or they ask for a fact.
	Keep     *bool           `json:"keep"`
	Slots    int64           `json:"slots"`
	Channels json.RawMessage `json:"channels"`
	Ask      string          `json:"ask"`
	Channel  *int            `json:"channel"`
	Send     *[]string       `json:"send"`
}

// Call sends a message and returns the answer. If the program answers with an error, Call returns that error.
func Call(partner Exchanger, message []byte) (Answer, error) {
	return ReadAnswer(partner.Exchange(message))
}

// ReadAnswer parses what an exchange returned. If the program has answered with an error, it returns that error.
func ReadAnswer(line []byte, err error) (a Answer, _ error) {
	if err != nil {
		return a, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) || json.Unmarshal(line, &a) != nil {
		return a, fmt.Errorf("it wrote %.200q, where the protocol expects a JSON object; "+
			"anything else must go to standard error", line)
	}
	if a.Error != "" {
		return a, errors.New(strings.TrimRight(a.Error, "\n"))
	}
	return a, nil
}

// maxReported is the most numbers that a report may have. Each becomes a metric in every table.
const maxReported = 1000

// Reported returns the numbers of a report, without those that are null.
func (a *Answer) Reported() (map[string]float64, error) {
	var given map[string]*float64
	if len(a.Report) > 0 && json.Unmarshal(a.Report, &given) != nil {
		return nil, fmt.Errorf("its report is %.200s; expected a dictionary of names and finite numbers", a.Report)
	}
	if len(given) > maxReported {
		return nil, fmt.Errorf("its report has %d numbers, over the limit of %d", len(given), maxReported)
	}
	numbers := map[string]float64{}
	for name, value := range given {
		if value != nil {
			numbers[name] = *value
		}
	}
	return numbers, nil
}

// Greet sends hello, and returns the answer.
func Greet(partner Exchanger, spec naming.Spec, purpose Role) (Answer, error) {
	message, err := json.Marshal(struct {
		Type     string                     `json:"type"`
		Protocol int                        `json:"protocol"`
		Options  map[string]json.RawMessage `json:"options"`
		Role     Role                       `json:"role"`
		Builds   []string                   `json:"builds,omitempty"`
	}{"hello", Version, spec.OptionValues(), purpose, build.IDs()})
	if err != nil {
		return Answer{}, err
	}
	a, err := Call(partner, message)
	if err == nil && a.Protocol != Version {
		err = fmt.Errorf(`its answer to hello must have "protocol": %d, not %d`, Version, a.Protocol)
	}
	return a, err
}

// A StartMessage tells a program of the run that begins.
type StartMessage struct {
	Type          string            `json:"type"`
	Pairs         int               `json:"pairs"`
	Channels      int               `json:"channels"`
	Occupancy     mac.Occupancy     `json:"occupancy"`
	Sensing       mac.Sensing       `json:"sensing"`
	Arrival       []float64         `json:"arrival"`
	Release       []float64         `json:"release"`
	Seed          uint64            `json:"seed"`
	Slots         int64             `json:"slots"`
	Warmup        int64             `json:"warmup"`
	Run           int               `json:"run"`
	FrameSlots    int               `json:"frame_slots"`
	Frames        int               `json:"frames"`
	ClashFeedback mac.ClashFeedback `json:"clash_feedback"`
	Success       [][]float64       `json:"success,omitempty"`

	SwitchSlots     int            `json:"switch_slots"`
	SensingDelay    int            `json:"sensing_delay"`
	Rendezvous      mac.Rendezvous `json:"rendezvous"`
	RTSProb         float64        `json:"rts_prob"`
	SUArrival       float64        `json:"su_arrival"`
	Buffer          int            `json:"buffer"`
	FalseAlarm      float64        `json:"false_alarm"`
	MissedDetection float64        `json:"missed_detection"`
	FramesLaw       radio.Law      `json:"frames_law"`
	MaxWait         int64          `json:"max_wait,omitempty"`
	PULaw           radio.Law      `json:"pu_law,omitempty"`
	PUBusyLaw       radio.Law      `json:"pu_busy_law,omitempty"`
	PUQueue         bool           `json:"pu_queue"`
	NetworkPairs    int            `json:"network_pairs"`
	Group           []string       `json:"group"`

	Options map[string]json.RawMessage `json:"options,omitempty"`
}

// NewStartMessage spells a setup in the names of the protocol.
func NewStartMessage(s mac.Setup) StartMessage {
	m := StartMessage{
		Type: "start", Pairs: s.Pairs, Channels: s.Channels, Occupancy: s.Occupancy, Sensing: s.Sensing,
		Arrival: s.Arrival, Release: s.Release,
		Seed:  s.Seed >> 33, // 31 bits, which the generators of every language accept
		Slots: s.Slots, Warmup: s.Warmup, Run: s.Run, FrameSlots: s.FrameSlots, Frames: s.Frames,
		ClashFeedback: s.ClashFeedback, SwitchSlots: s.SwitchSlots, SensingDelay: s.SensingDelay, Rendezvous: s.Rendezvous,
		RTSProb: s.RTSProb, SUArrival: s.SUArrival, Buffer: s.Buffer,
		FalseAlarm: s.FalseAlarm, MissedDetection: s.MissedDetection,
		FramesLaw: s.FramesLaw, MaxWait: s.MaxWait, PULaw: s.PULaw, PUBusyLaw: s.PUBusyLaw, PUQueue: s.PUQueue,
		NetworkPairs: s.NetworkPairs, Group: s.Group,
	}
	for pair := 0; pair < s.Pairs && s.LosesFrames(); pair++ {
		row := make([]float64, s.Channels)
		for channel := range row {
			row[channel] = s.Success(pair, channel)
		}
		m.Success = append(m.Success, row)
	}
	return m
}

// The messages of every pick are put together by hand, which allocates nothing.

func appendInt[Int int | int64](message []byte, n Int) []byte {
	return strconv.AppendInt(message, int64(n), 10)
}

func appendOutcome(message []byte, outcome mac.Outcome) []byte {
	message = append(message, '"')
	message = append(message, outcome.Name()...)
	return append(message, '"')
}

// appendList adds a member whose value is a list of n items.
func appendList(message []byte, name string, n int, appendItem func(message []byte, i int) []byte) []byte {
	message = append(message, `,"`...)
	message = append(message, name...)
	message = append(message, `":[`...)
	for i := range n {
		if i > 0 {
			message = append(message, ',')
		}
		message = appendItem(message, i)
	}
	return append(message, ']')
}

func appendRequests(message []byte, requests []mac.Request) []byte {
	message = appendList(message, "pairs", len(requests), func(message []byte, i int) []byte {
		return appendInt(message, requests[i].Pair())
	})
	message = appendList(message, "last_channels", len(requests), func(message []byte, i int) []byte {
		if channel, _ := requests[i].Last(); channel != mac.NoChannel {
			return appendInt(message, channel)
		}
		return append(message, "null"...)
	})
	message = appendList(message, "last_outcomes", len(requests), func(message []byte, i int) []byte {
		if channel, outcome := requests[i].Last(); channel != mac.NoChannel {
			return appendOutcome(message, outcome)
		}
		return append(message, "null"...)
	})
	return appendList(message, "last_slots", len(requests), func(message []byte, i int) []byte {
		if channel, _ := requests[i].Last(); channel != mac.NoChannel {
			return appendInt(message, requests[i].LastSlot())
		}
		return append(message, "null"...)
	})
}

// requestFacts spell a value for each pair that asks.
var requestFacts = map[string]func(message []byte, r *mac.Request) []byte{
	"tuned_to": func(message []byte, r *mac.Request) []byte {
		if r.TunedTo() == mac.NoChannel {
			return append(message, "null"...)
		}
		return appendInt(message, r.TunedTo())
	},
	"is_handoff":  func(message []byte, r *mac.Request) []byte { return strconv.AppendBool(message, r.IsHandoff()) },
	"frames_left": func(message []byte, r *mac.Request) []byte { return appendInt(message, r.FramesLeft()) },
	"gave_up":     func(message []byte, r *mac.Request) []byte { return strconv.AppendBool(message, r.GaveUp()) },
	"state":       func(message []byte, r *mac.Request) []byte { return appendInt(message, State(r)) },
}

// State packs a request's tuned_to, is_handoff, frames_left and gave_up into one number, which
// Python's Request unpacks only if its scheme looks.
func State(r *mac.Request) int64 {
	state := int64(r.FramesLeft())<<20 | int64(r.TunedTo()+1)<<1
	if r.IsHandoff() {
		state |= 1
	}
	if r.GaveUp() {
		state |= 1 << 19
	}
	return state
}

// An OutcomeReport is one call of Learn that the program has not heard of yet.
type OutcomeReport struct {
	Pair, Channel int
	Outcome       mac.Outcome
}

func appendOutcomes(message []byte, reports []OutcomeReport) []byte {
	if len(reports) == 0 {
		return message
	}
	return appendList(message, "learned", len(reports), func(message []byte, i int) []byte {
		message = appendInt(append(message, '['), reports[i].Pair)
		message = appendInt(append(message, ','), reports[i].Channel)
		message = append(message, ',')
		message = appendOutcome(message, reports[i].Outcome)
		return append(message, ']')
	})
}

// A Role is what a program is for.
type Role string

// A program either picks channels or makes recordings.
const (
	Picks   Role = "scheme"
	Records Role = "recording"
)
