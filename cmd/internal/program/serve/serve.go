// Package serve is the line protocol the other way round: the program that started handoffsim picks.
package serve

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/process"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Serve lets the process that started this one be the scheme. That process names
// a seed and a run, gets the messages of that run, and may then name another.
// Serve returns when its input ends.
func Serve(ctx context.Context, setting sim.Setting, from io.Reader, to io.Writer) error {
	client := process.NewLink(to, from)
	const ready = `{"type":"ready","protocol":%d,"channels":%d,"sensing":%q,"frame_slots":%d,"slots":%d,"seed":%d}`
	message := fmt.Appendf(nil, ready,
		protocol.Version, setting.Channels, setting.Senses, setting.FrameSlots, setting.Slots, setting.Seed)
	for {
		line, err := client.Exchange(message)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		var wanted struct {
			Seed uint64 `json:"seed"`
			Run  int    `json:"run"`
		}
		if err := json.Unmarshal(line, &wanted); err != nil {
			return fmt.Errorf("expected a seed and a run, but read %.200q", line)
		}
		setting.Seed = wanted.Seed
		message, err = serveRun(ctx, setting, wanted.Run, client)
		if err != nil {
			return err
		}
	}
}

// serveRun returns the message that says how the run ended.
func serveRun(ctx context.Context, setting sim.Setting, run int, client process.Link) ([]byte, error) {
	selector := &clientSelector{protocol.Conversation{Partner: client}}
	var startErr error
	setting.Scheme = mac.Scheme{Name: "agent", New: func(setup mac.Setup) mac.Selector {
		selector.Setup = setup
		startErr = selector.Start()
		return selector
	}}
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	result, err := simulator.Run(ctx, run)
	if err == nil {
		_, err = selector.End()
		err = cmp.Or(startErr, err)
	}
	if err != nil {
		return fmt.Appendf(nil, `{"type":"stopped","reason":%s}`, naming.Quoted(err.Error())), ctx.Err()
	}
	return fmt.Appendf(nil, `{"type":"result","frames":%d}`, result.Frames), nil
}

// A clientSelector has the client pick.
type clientSelector struct{ protocol.Conversation }

func (s *clientSelector) Select(view *mac.View, requests []mac.Request) {
	if err := s.Pick(view, requests); err != nil {
		view.Fail(err)
	}
}
