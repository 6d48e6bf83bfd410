package program

import (
	"cmp"
	"encoding/json"
	"fmt"

	"handoffsim/mac"
)

// The facts about the spectrum that a program can have.
const available = "available"

var histories = map[string]func(*mac.View, int) int64{
	"free_for":   (*mac.View).FreeFor,
	"busy_slots": (*mac.View).BusySlots,
}

// A conversation is the messages of one run: start, a select for each slot with picks, and end.
type conversation struct {
	partner exchanger
	setup   mac.Setup
	facts   []string // those that each select carries unasked
	unheard []outcomeReport
	onPicks func(*mac.View, []mac.Request) // if set, is shown each answer

	message []byte // room for the next one
	picks   []*int
}

func (c *conversation) start() error {
	c.facts = []string{available}
	message, err := startMessage(c.setup)
	if err != nil {
		return err
	}
	_, err = c.call(message)
	return err
}

// newMessage starts a message in the room of the last one.
func (c *conversation) newMessage(head string) []byte {
	return append(c.message[:0], head...)
}

func (c *conversation) call(message []byte) (answer, error) {
	c.message = message[:0]
	a, err := call(c.partner, message)
	if err == nil && a.Send != nil {
		c.facts = *a.Send
	}
	return a, err
}

// Learn keeps an outcome for the next message.
func (c *conversation) Learn(pair, channel int, outcome mac.Outcome) {
	c.unheard = append(c.unheard, outcomeReport{pair, channel, outcome})
}

func (c *conversation) takeOutcomes(message []byte) []byte {
	message = appendOutcomes(message, c.unheard)
	c.unheard = c.unheard[:0]
	return message
}

// pick has the program answer the requests, and answers its own questions on the way.
func (c *conversation) pick(view *mac.View, requests []mac.Request) (err error) {
	message := c.newMessage(`{"type":"select","slot":`)
	message = appendInt(message, view.Slot())
	message = appendRequests(message, requests)
	message = c.takeOutcomes(message)
	for _, fact := range c.facts {
		message, err = c.appendFact(message, view, fact)
		if err != nil {
			return err
		}
	}
	for {
		a, err := c.call(append(message, '}'))
		if err != nil {
			return err
		}
		if a.Ask == "" {
			return c.takePicks(a.Channels, view, requests)
		}
		message, err = c.reply(a, view)
		if err != nil {
			return err
		}
	}
}

// reply returns the message that answers a question, without its closing brace.
func (c *conversation) reply(question answer, view *mac.View) ([]byte, error) {
	message := c.newMessage(`{"type":"fact"`)
	history, isHistory := histories[question.Ask]
	if !isHistory || question.Channel == nil {
		return c.appendFact(message, view, question.Ask)
	}
	channel := *question.Channel
	if channel < 0 || channel >= c.setup.Channels {
		return nil, fmt.Errorf("it asked about channel %d, but the channels are 0 to %d", channel, c.setup.Channels-1)
	}
	message = append(message, `,"value":`...)
	return appendInt(message, history(view, channel)), nil
}

func (c *conversation) appendFact(message []byte, view *mac.View, fact string) ([]byte, error) {
	if fact == available {
		channels := view.Available()
		return appendList(message, fact, len(channels), func(message []byte, i int) []byte {
			return appendInt(message, channels[i])
		}), nil
	}
	history, known := histories[fact]
	if !known {
		return nil, fmt.Errorf("it asked for %.60q; the facts are available, free_for and busy_slots", fact)
	}
	return appendList(message, fact, c.setup.Channels, func(message []byte, channel int) []byte {
		return appendInt(message, history(view, channel))
	}), nil
}

func (c *conversation) takePicks(channels json.RawMessage, view *mac.View, requests []mac.Request) error {
	if json.Unmarshal(channels, &c.picks) != nil || len(c.picks) != len(requests) {
		return fmt.Errorf("it answered %.200s; expected a list of length %d, with for each request "+
			"a channel (a whole number) or None (null) to wait", cmp.Or(string(channels), "no channels"), len(requests))
	}
	for i, pick := range c.picks {
		if pick == nil {
			continue
		}
		if !view.IsAvailable(*pick) {
			return fmt.Errorf("it picked channel %d for pair %d; expected one of the available channels, %.200s",
				*pick, requests[i].Pair(), fmt.Sprint(view.Available()))
		}
		requests[i].Channel = *pick
	}
	if c.onPicks != nil {
		c.onPicks(view, requests)
	}
	return nil
}

func (c *conversation) end() (answer, error) {
	message := c.newMessage(`{"type":"end"`)
	message = c.takeOutcomes(message)
	return c.call(append(message, '}'))
}
