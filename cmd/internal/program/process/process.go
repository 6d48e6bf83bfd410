// Package process starts the processes of programs, exchanges lines with them, and ends them.
package process

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync/atomic"
	"time"
)

// Patience says how to treat a program that does not answer.
type Patience struct {
	Warn  func(text string) // Warn is called after WarnAfter, and again each time the wait doubles
	Limit time.Duration     // the program is stopped after this much silence; 0 means never
}

const (
	// WarnAfter is how long a program may be silent before the user is warned.
	WarnAfter = 10 * time.Second
	// exitTime is how long a program may take to exit after its input was closed.
	exitTime = 2 * time.Second
)

// ErrTimedOut marks a process that was stopped for its silence.
var ErrTimedOut = errors.New("it gave no answer")

// A Process is one running copy of a scheme. It serves one run at a time.
type Process struct {
	Link
	cmd           *exec.Cmd
	input, output *os.File
	ended         chan struct{} // closed once the process and all that it started have ended

	steps    atomic.Int64 // rises before and after each exchange, so it is odd during one
	timedOut atomic.Int64 // the time limit for which the process was stopped, or 0
}

func startProcess(cmd *exec.Cmd, name string, patience Patience) (*Process, error) {
	childInput, input, inputErr := os.Pipe()
	output, childOutput, outputErr := os.Pipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	// Fd makes a pipe blocking, so that an answer wakes its worker directly and not through Go's poller.
	input.Fd()
	output.Fd()
	cmd.Stdin = childInput
	cmd.Stdout = childOutput
	guard, err := startGuarded(cmd)
	closeAll(childInput, childOutput)
	if err != nil {
		closeAll(input, output)
		return nil, fmt.Errorf("cannot be started (does a script lack its #! line?): %w", err)
	}
	p := &Process{Link: NewLink(input, output), cmd: cmd, input: input, output: output, ended: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // cmd.ProcessState says how the process ended
		guard.endAll()
		close(p.ended)
	}()
	go p.watch(name, patience)
	return p, nil
}

func closeAll(pipes ...*os.File) {
	for _, pipe := range pipes {
		_ = pipe.Close() // a pipe holds nothing that could be lost
	}
}

// Exchange sends a message and returns the answer. If there is no answer, the error says how the process ended.
func (p *Process) Exchange(message []byte) ([]byte, error) {
	p.steps.Add(1)
	return p.answered(p.Link.Exchange(message))
}

// Receive is [Process.Exchange] without a message.
func (p *Process) Receive() ([]byte, error) {
	p.steps.Add(1)
	return p.answered(p.Link.Receive())
}

// answered ends a wait, and says what became of the process if it gave no answer.
func (p *Process) answered(answer []byte, err error) ([]byte, error) {
	p.steps.Add(1)
	switch {
	case err == nil:
		return answer, nil
	case errors.Is(err, bufio.ErrTooLong):
		return nil, errors.New("it wrote a line without an end")
	}
	p.Stop()
	if limit := time.Duration(p.timedOut.Load()); limit > 0 {
		return nil, fmt.Errorf("%w for %s; if it needs longer, raise --scheme-timeout", ErrTimedOut, limit)
	}
	return nil, fmt.Errorf("its process ended without an answer (%s)", p.cmd.ProcessState)
}

// watch counts the seconds of silence. It counts ticks rather than reading the clock,
// so that an exchange costs nothing more and a suspended job is not blamed.
func (p *Process) watch(name string, patience Patience) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	var lastStep int64
	var silence time.Duration
	nextWarning := WarnAfter
	for {
		select {
		case <-p.ended:
			return
		case <-ticker.C:
		}
		if step := p.steps.Load(); step != lastStep || step%2 == 0 {
			lastStep = step
			silence = 0
			nextWarning = WarnAfter
			continue
		}
		silence += time.Second
		switch {
		case patience.Limit > 0 && silence >= patience.Limit:
			p.timedOut.Store(int64(patience.Limit))
			p.Kill()
		case silence >= nextWarning:
			nextWarning *= 2
			patience.Warn(fmt.Sprintf("%s has been silent for %s; still waiting (Ctrl-C stops)", name, silence))
		}
	}
}

// Kill ends the process at once.
func (p *Process) Kill() { _ = p.cmd.Process.Kill() } // it may have ended already

// Stop closes the input of the process, kills the process if it does not exit in time, and waits until it is gone.
func (p *Process) Stop() {
	closeAll(p.input)
	select {
	case <-p.ended:
	case <-time.After(exitTime):
		p.Kill()
		<-p.ended
	}
	closeAll(p.output)
}
