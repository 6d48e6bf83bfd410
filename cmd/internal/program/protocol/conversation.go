package protocol

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"handoffsim/mac"
)

// The facts about the spectrum that a program can have.
const (
	available = "available"
	staysFree = "stays_free"
)

var histories = map[string]func(*mac.View, int) int64{
	"free_for":   (*mac.View).FreeFor,
	"busy_slots": (*mac.View).BusySlots,
}

// A Conversation is the messages of one run: start, a select or keep for each decision, and end.
type Conversation struct {
	Partner Exchanger
	Setup   mac.Setup
	Options map[string]json.RawMessage
	IsTrial bool     // the run is cut short, and its report is not wanted
	facts   []string // the facts that each select carries without being asked
	unheard []OutcomeReport
	OnPicks func(*mac.View, []mac.Request) // if set, it is called with each answer

	message []byte // the buffer in which each message is built
}

// Start sends the setup.
func (c *Conversation) Start() error {
	c.facts = []string{available, "tuned_to", "is_handoff", "frames_left"}
	if c.Setup.MaxWait > 0 {
		c.facts = append(c.facts, "gave_up")
	}
	start := NewStartMessage(c.Setup)
	start.Options = c.Options
	message, err := json.Marshal(start)
	if err != nil {
		return err
	}
	_, err = c.call(message)
	return err
}

// newMessage starts a message, and reuses the buffer of the last one.
func (c *Conversation) newMessage(head string) []byte {
	return append(c.message[:0], head...)
}

func (c *Conversation) call(message []byte) (Answer, error) {
	c.message = message[:0]
	a, err := Call(c.Partner, message)
	if err == nil && a.Send != nil {
		c.facts = *a.Send
	}
	return a, err
}

// Learn keeps an outcome for the next message.
func (c *Conversation) Learn(pair, channel int, outcome mac.Outcome) {
	c.unheard = append(c.unheard, OutcomeReport{pair, channel, outcome})
}

func (c *Conversation) takeOutcomes(message []byte) []byte {
	message = appendOutcomes(message, c.unheard)
	c.unheard = c.unheard[:0]
	return message
}

// Pick has the program answer the requests.
func (c *Conversation) Pick(view *mac.View, requests []mac.Request) error {
	a, err := c.decide(`{"type":"select","slot":`, view, requests)
	if err == nil {
		err = TakePicks(a.Channels, view, requests)
	}
	if err == nil && c.OnPicks != nil {
		c.OnPicks(view, requests)
	}
	return err
}

// Keep asks whether a pair keeps its channel.
func (c *Conversation) Keep(view *mac.View, request mac.Request) (bool, error) {
	a, err := c.decide(`{"type":"keep","slot":`, view, []mac.Request{request})
	if err != nil {
		return false, err
	}
	if a.Keep == nil {
		return false, errors.New(`its answer to keep must have "keep": true or false`)
	}
	return *a.Keep, nil
}

// decide sends a decision, answers the program's own questions, and returns its answer.
func (c *Conversation) decide(head string, view *mac.View, requests []mac.Request) (a Answer, err error) {
	message := c.newMessage(head)
	message = appendInt(message, view.Slot())
	message = appendRequests(message, requests)
	message = c.takeOutcomes(message)
	for _, fact := range c.facts {
		message, err = c.appendFact(message, view, requests, fact)
		if err != nil {
			return a, err
		}
	}
	for {
		a, err = c.call(append(message, '}'))
		if err != nil || a.Ask == "" {
			return a, err
		}
		message, err = c.reply(a, view, requests)
		if err != nil {
			return a, err
		}
	}
}

// reply returns the message that answers a question, without its closing brace.
func (c *Conversation) reply(question Answer, view *mac.View, requests []mac.Request) ([]byte, error) {
	message := c.newMessage(`{"type":"fact"`)
	history, isHistory := histories[question.Ask]
	appendValue := func(message []byte, channel int) []byte {
		if isHistory {
			return appendInt(message, history(view, channel))
		}
		return strconv.AppendFloat(message, view.StaysFree(channel, question.Slots), 'g', -1, 64)
	}
	switch channel := question.Channel; {
	case !isHistory && question.Ask != staysFree:
		return c.appendFact(message, view, requests, question.Ask)
	case channel == nil:
		return appendList(message, question.Ask, c.Setup.Channels, appendValue), nil
	case *channel < 0 || *channel >= c.Setup.Channels:
		return nil, fmt.Errorf("it asked about channel %d, but the channels are 0 to %d", *channel, c.Setup.Channels-1)
	}
	return appendValue(append(message, `,"value":`...), *question.Channel), nil
}

func (c *Conversation) appendFact(message []byte, view *mac.View, requests []mac.Request, fact string) ([]byte, error) {
	if spell, isOfRequests := requestFacts[fact]; isOfRequests {
		return appendList(message, fact, len(requests), func(message []byte, i int) []byte {
			return spell(message, &requests[i])
		}), nil
	}
	if fact == available {
		channels := view.Available()
		return appendList(message, fact, len(channels), func(message []byte, i int) []byte {
			return appendInt(message, channels[i])
		}), nil
	}
	history, known := histories[fact]
	if !known {
		return nil, fmt.Errorf("it asked for %.60q; the facts are available, free_for, busy_slots, tuned_to, is_handoff, frames_left and gave_up, "+
			"and stays_free in a question", fact)
	}
	return appendList(message, fact, c.Setup.Channels, func(message []byte, channel int) []byte {
		return appendInt(message, history(view, channel))
	}), nil
}

// TakePicks checks a JSON list of picks, and puts them into the requests.
func TakePicks(channels json.RawMessage, view *mac.View, requests []mac.Request) error {
	picks := make([]*int, 0, len(requests))
	if json.Unmarshal(channels, &picks) != nil || len(picks) != len(requests) {
		return fmt.Errorf("it answered %.200s; expected a list of length %d, with for each request "+
			"a channel (a whole number) or None (null) to wait", cmp.Or(string(channels), "no channels"), len(requests))
	}
	for i, pick := range picks {
		if pick == nil {
			continue
		}
		if err := TakePick(*pick, view, &requests[i]); err != nil {
			return err
		}
	}
	return nil
}

// TakePick refuses a channel that is not available.
func TakePick(channel int, view *mac.View, request *mac.Request) error {
	if !view.IsAvailable(channel) {
		return fmt.Errorf("it picked channel %d for pair %d; expected one of the available channels, %.200s",
			channel, request.Pair(), fmt.Sprint(view.Available()))
	}
	request.Channel = channel
	return nil
}

// End returns the last answer of the run, which has any report.
func (c *Conversation) End() (Answer, error) {
	message := c.newMessage(`{"type":"end"`)
	message = c.takeOutcomes(message)
	if c.IsTrial {
		message = append(message, `,"trial":true`...)
	}
	return c.call(append(message, '}'))
}

// A fullSelector has all of a selector's optional methods.
type fullSelector interface {
	mac.Finisher
	mac.Reporter
	mac.Learner
	mac.Keeper
}

// WithMethods hides the methods that a scheme does not have, since the engine does more for a selector with them.
func WithMethods(s fullSelector, traits Traits) mac.Selector {
	type always interface {
		mac.Finisher
		mac.Reporter
	}
	type learner interface {
		always
		mac.Learner
	}
	type keeper interface {
		always
		mac.Keeper
	}
	switch {
	case traits.Learns && traits.Keeps:
		return s
	case traits.Learns:
		return struct{ learner }{s}
	case traits.Keeps:
		return struct{ keeper }{s}
	}
	return struct{ always }{s}
}
