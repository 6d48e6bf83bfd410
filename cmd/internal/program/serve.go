package program

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"handoffsim/mac"
	"handoffsim/sim"
)

// Serve lets the process that started this one be the scheme. That process names
// a seed and a run, gets the messages of that run, and may then name another.
// Serve returns when its input ends.
func Serve(ctx context.Context, setting sim.Setting, from io.Reader, to io.Writer) error {
	client := newLink(to, from)
	const ready = `{"type":"ready","protocol":%d,"channels":%d,"sensing":%q,"frame_slots":%d,"slots":%d,"seed":%d}`
	message := fmt.Appendf(nil, ready,
		Protocol, setting.Channels, setting.Senses, setting.FrameSlots, setting.Slots, setting.Seed)
	for {
		line, err := client.exchange(message)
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
func serveRun(ctx context.Context, setting sim.Setting, run int, client link) ([]byte, error) {
	selector := &clientSelector{conversation{partner: client}}
	var startErr error
	setting.Scheme = mac.Scheme{Name: "agent", New: func(setup mac.Setup) mac.Selector {
		selector.setup = setup
		startErr = selector.start()
		return selector
	}}
	simulator, err := sim.New(setting)
	if err != nil {
		return nil, err
	}
	result, err := simulator.Run(ctx, run)
	if err == nil {
		_, err = selector.end()
		err = cmp.Or(startErr, err)
	}
	if err != nil {
		return fmt.Appendf(nil, `{"type":"stopped","reason":%s}`, quoted(err.Error())), ctx.Err()
	}
	return fmt.Appendf(nil, `{"type":"result","frames":%d}`, result.Frames), nil
}

// A clientSelector has the client pick.
type clientSelector struct{ conversation }

func (s *clientSelector) Select(view *mac.View, requests []mac.Request) {
	if err := s.pick(view, requests); err != nil {
		view.Fail(err)
	}
}
