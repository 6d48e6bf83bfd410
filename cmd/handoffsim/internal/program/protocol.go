package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"handoffsim/cmd/handoffsim/internal/inputs"
	"handoffsim/mac"
)

// Protocol is the version of the line protocol. Adding a field does not change it.
const Protocol = 1

// An exchanger sends a line and returns the line that answers it.
type exchanger interface {
	exchange(message []byte) ([]byte, error)
}

// An answer has every field that a program may answer with.
type answer struct {
	Error string `json:"error"`

	// To hello.
	Protocol    int  `json:"protocol"`
	Coordinated bool `json:"coordinated"`
	Proactive   bool `json:"proactive"`
	Learns      bool `json:"learns"`

	// To hello and end.
	Files    []string        `json:"files"`
	Writes   []string        `json:"writes"`
	Accessed []inputs.Access `json:"accessed"` // from the Python side, which sees each file as it is opened

	// To select: the picks, or a question.
	Channels json.RawMessage `json:"channels"`
	Ask      string          `json:"ask"`
	Channel  *int            `json:"channel"`
	Send     *[]string       `json:"send"`
}

// call sends a message, and returns an answer that is no error.
func call(partner exchanger, message []byte) (a answer, err error) {
	line, err := partner.exchange(message)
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

func greet(partner exchanger, spec Spec) (answer, error) {
	message, err := json.Marshal(struct {
		Type     string                     `json:"type"`
		Protocol int                        `json:"protocol"`
		Options  map[string]json.RawMessage `json:"options"`
	}{"hello", Protocol, spec.optionValues()})
	if err != nil {
		return answer{}, err
	}
	a, err := call(partner, message)
	if err == nil && a.Protocol != Protocol {
		err = fmt.Errorf(`its answer to hello must have "protocol": %d, not %d`, Protocol, a.Protocol)
	}
	return a, err
}

func startMessage(setup mac.Setup) ([]byte, error) {
	return json.Marshal(struct {
		Type      string        `json:"type"`
		Pairs     int           `json:"pairs"`
		Channels  int           `json:"channels"`
		Occupancy mac.Occupancy `json:"occupancy"`
		Sensing   mac.Sensing   `json:"sensing"`
		Arrival   []float64     `json:"arrival"`
		Release   []float64     `json:"release"`
		Seed      uint64        `json:"seed"`
	}{
		"start", setup.Pairs, setup.Channels, setup.Occupancy, setup.Sensing, setup.Arrival, setup.Release,
		setup.Seed >> 33, // 31 bits, which the generators of every language accept
	})
}

var outcomeNames = [...]string{
	mac.Delivered: `"delivered"`, mac.Collided: `"collided"`, mac.Clashed: `"clashed"`, mac.Blocked: `"blocked"`,
}

// The messages of every pick are put together by hand, which allocates nothing.

func appendInt[Int int | int64](message []byte, n Int) []byte {
	return strconv.AppendInt(message, int64(n), 10)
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
	return appendList(message, "last_outcomes", len(requests), func(message []byte, i int) []byte {
		if channel, outcome := requests[i].Last(); channel != mac.NoChannel {
			return append(message, outcomeNames[outcome]...)
		}
		return append(message, "null"...)
	})
}

// An outcomeReport is one call of Learn that the program has not heard of yet.
type outcomeReport struct {
	pair, channel int
	outcome       mac.Outcome
}

func appendOutcomes(message []byte, reports []outcomeReport) []byte {
	if len(reports) == 0 {
		return message
	}
	return appendList(message, "learned", len(reports), func(message []byte, i int) []byte {
		message = appendInt(append(message, '['), reports[i].pair)
		message = appendInt(append(message, ','), reports[i].channel)
		message = append(message, ',')
		message = append(message, outcomeNames[reports[i].outcome]...)
		return append(message, ']')
	})
}
