// Package episodes is the engine's side of the Python environments and of batched schemes: several episodes
// of one setting, all stepped by one call through memory that Python shares or copies.
package episodes

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"handoffsim/cmd/internal/shared"
	"handoffsim/sim"
)

// What Python can ask of each episode.
const (
	skip  int64 = iota
	step        // an episode that has ended starts its next run instead
	start       // starts the run that the memory names by its seed and number
)

const none = -1

// A Batch is one or more episodes of one setting, which are stepped together. It is not safe for concurrent use.
type Batch struct {
	setting  sim.Setting
	agents   int  // the pairs of the studied scheme; those of other schemes are part of the world
	hasSeed  bool // the user gave a seed as a parameter
	warnings []string
	choices  int // the actions that a pair has: the channels, and silence if that is allowed
	episodes []episode
	// unfinished is the episode that Step has left in the middle of its command, or none.
	unfinished int

	layout []array
	size   int
	inputs int // the bytes at the start of the memory that Python writes

	// Each of these arrays lies in the shared memory, and has an item or a row for each episode.
	commands, runs, actions, slots []int64
	seeds                          []uint64
	totals, rewards                []float64
	observations                   []float32
	outcomes                       []int64 // NumPy takes twice as long to look their names up by a smaller type
	masks                          []int8
	asks, ended                    []bool
}

// An array is a part of the memory, as NumPy needs it described.
type array struct {
	Name   string `json:"name"`
	Type   string `json:"type"`
	Offset int    `json:"offset"`
	Shape  []int  `json:"shape"`

	bind func(memory []byte)
}

func addArray[T shared.Number](b *Batch, name string, to *[]T, row ...int) {
	shape := append([]int{len(b.episodes)}, row...)
	offset, bytes := b.size, shared.Size[T]()
	for _, length := range shape {
		bytes *= length
	}
	bind := func(memory []byte) { *to = shared.Slice[T](memory[offset:][:bytes]) }
	b.layout = append(b.layout, array{name, fmt.Sprintf("%T", *new(T)), offset, shape, bind})
	b.size += (bytes + 7) &^ 7
}

func newBatch(setting sim.Setting, count int, allowsSilence bool) *Batch {
	b := &Batch{
		setting: setting, agents: len(setting.StudiedPairs()), choices: setting.Channels,
		episodes: make([]episode, count), unfinished: none,
	}
	if allowsSilence {
		b.choices++
	}
	addArray(b, "commands", &b.commands)
	addArray(b, "seeds", &b.seeds)
	addArray(b, "runs", &b.runs)
	addArray(b, "actions", &b.actions, b.agents)
	b.inputs = b.size
	addArray(b, "slots", &b.slots)
	addArray(b, "totals", &b.totals)
	addArray(b, "rewards", &b.rewards, b.agents)
	addArray(b, "observations", &b.observations, b.agents, setting.Channels)
	addArray(b, "masks", &b.masks, b.agents, b.choices)
	addArray(b, "outcomes", &b.outcomes, b.agents)
	addArray(b, "asks", &b.asks, b.agents)
	addArray(b, "ended", &b.ended)
	return b
}

// Description says what the setting is, and how the memory is laid out.
func (b *Batch) Description() ([]byte, error) {
	outcomes := append(shared.OutcomeNames(), "given_up")
	return json.Marshal(struct {
		Pairs    int      `json:"pairs"`
		Channels int      `json:"channels"`
		Seed     uint64   `json:"seed"`
		HasSeed  bool     `json:"has_seed"`
		Warnings []string `json:"warnings,omitempty"`
		Outcomes []string `json:"outcomes"`
		Size     int      `json:"size"`
		Inputs   int      `json:"inputs"`
		Arrays   []array  `json:"arrays"`
	}{b.agents, b.setting.Channels, b.setting.Seed, b.hasSeed, b.warnings, outcomes, b.size, b.inputs, b.layout})
}

// Share gives the batch its memory.
func (b *Batch) Share(memory []byte) {
	for _, a := range b.layout {
		a.bind(memory)
	}
	for i := range b.episodes {
		b.episodes[i] = newEpisode(b, i)
	}
}

// Step carries out each episode's command. After a bad action it has changed nothing. If no pair
// picks for a long time it returns 1, so that Python can see a Ctrl-C, and must then be called again.
func (b *Batch) Step() (again int, err error) {
	resumed := b.unfinished
	b.unfinished = none
	for i, action := range b.actions {
		if uint64(action) >= uint64(b.choices) && b.commands[i/b.agents] == step {
			return 0, BadInput{fmt.Errorf("%d is no action; the actions are 0 to %d", action, b.choices-1)}
		}
	}
	for i := max(resumed, 0); i < len(b.episodes); i++ {
		e := &b.episodes[i]
		if i == resumed {
			err = e.advance()
		} else {
			err = e.obey(b.commands[i])
		}
		if errors.Is(err, errUnfinished) {
			b.unfinished = i
			return 1, nil
		}
		if err != nil {
			return 0, err
		}
	}
	return 0, nil
}

// Close ends the episodes, so that later runs can reuse their memory.
func (b *Batch) Close() {
	for i := range b.episodes {
		b.episodes[i].close()
	}
}

// Serve steps the batch for another process. It first writes the description on a line. For each step,
// it then reads the input part of the memory, and writes a line with any error, followed by the whole memory.
func (b *Batch) Serve(ctx context.Context, from io.Reader, to io.Writer) error {
	reply, err := b.Description()
	if err != nil {
		return err
	}
	reply = append(reply, '\n')
	memory := make([]byte, b.size)
	b.Share(memory)
	for ctx.Err() == nil {
		if _, err := to.Write(reply); err != nil {
			return err
		}
		if _, err := io.ReadFull(from, memory[:b.inputs]); err != nil {
			return nil // the other process has gone
		}
		reply = reply[:0]
		again, err := b.Step()
		for again > 0 && ctx.Err() == nil {
			again, err = b.Step()
		}
		if err != nil {
			reply = append(reply, Failure(err)...)
		}
		reply = append(reply, '\n')
		reply = append(reply, memory...)
	}
	return ctx.Err()
}

// BadInput is an error that is the user's to mend.
type BadInput struct{ error }

// Failure returns an error as JSON, from which Python makes an exception.
func Failure(err error) []byte {
	_, isBadInput := errors.AsType[BadInput](err)
	text, _ := json.Marshal(struct { // a string cannot fail
		Error    string `json:"error"`
		BadInput bool   `json:"bad_input"`
	}{err.Error(), isBadInput})
	return text
}
