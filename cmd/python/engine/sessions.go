//go:build cgo

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"handoffsim/cmd/internal/build"
	"handoffsim/cmd/internal/episodes"
	"handoffsim/cmd/internal/program/hosted"
)

// A simulation talks to Python through memory that Python owns.
type simulation interface {
	Description() ([]byte, error)
	Share(memory []byte)
	Step() (words int, err error)
	Close()
}

// An answerer is a simulation that also takes messages in JSON.
type answerer interface {
	Call(message []byte) ([]byte, error)
}

type session struct {
	mutex sync.Mutex
	simulation
	failure error // the error of the last step that failed
}

var (
	sessions   sync.Map // the open sessions, by their numbers
	lastNumber atomic.Int32
)

const failed = -1

var errClosed = errors.New("the session is closed")

// catch turns a panic into an error.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("a fault in handoffsim: %v", cause)
	}
}

// with calls use while no other thread uses the session. It returns 0, or the constant failed after an error.
func with(number int32, use func(*session) error) int {
	found, ok := sessions.Load(number)
	if !ok {
		return failed
	}
	s := found.(*session)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	err := func() (err error) {
		defer catch(&err)
		if s.simulation == nil {
			return errClosed
		}
		return use(s)
	}()
	if err != nil {
		s.failure = err
		return failed
	}
	return 0
}

// step returns the length of the reply, or the constant failed after an error.
func step(number int32) (words int) {
	status := with(number, func(s *session) (err error) {
		words, err = s.Step()
		return err
	})
	return cmp.Or(status, words)
}

func share(number int32, memory []byte) int {
	return with(number, func(s *session) error {
		s.Share(memory)
		return nil
	})
}

func call(number int32, message []byte) []byte {
	reply, err := answer(number, message)
	if err == nil {
		return reply
	}
	if _, worded := errors.AsType[hosted.EngineError](err); worded {
		return append([]byte(`{"stage":"engine",`), episodes.Failure(err)[1:]...)
	}
	return episodes.Failure(err)
}

func answer(number int32, message []byte) (reply []byte, err error) {
	defer catch(&err)
	var head struct{ Type string }
	if err := json.Unmarshal(message, &head); err != nil {
		return nil, err
	}
	switch head.Type {
	case "build":
		return json.Marshal(map[string][]string{"build": build.IDs()})
	case "run", "batch", "episodes":
		return open(head.Type, message)
	}
	reply, err = nil, errClosed
	with(number, func(s *session) error {
		switch asked, answers := s.simulation.(answerer); {
		case head.Type == "close":
			sessions.Delete(number)
			s.Close()
			s.simulation = nil
			reply, err = []byte("{}"), nil
		case head.Type == "failure":
			err = cmp.Or(s.failure, err)
		case answers:
			reply, err = asked.Call(message)
		}
		return nil
	})
	return reply, err
}

func open(kind string, message []byte) ([]byte, error) {
	opened, err := newSimulation(kind, message)
	if err != nil {
		return nil, err
	}
	description, err := opened.Description()
	if err != nil {
		return nil, err
	}
	number := lastNumber.Add(1)
	sessions.Store(number, &session{simulation: opened})
	return fmt.Appendf(nil, `{"session":%d,%s`, number, description[1:]), nil
}

func newSimulation(kind string, message []byte) (simulation, error) {
	if kind == "episodes" {
		var request episodes.Request
		if err := json.Unmarshal(message, &request); err != nil {
			return nil, err
		}
		return episodes.Open(context.Background(), request, nil)
	}
	var order hosted.Order
	if err := json.Unmarshal(message, &order); err != nil {
		return nil, err
	}
	if kind == "batch" {
		return hosted.OpenBatch(order)
	}
	return hosted.Open(order)
}
