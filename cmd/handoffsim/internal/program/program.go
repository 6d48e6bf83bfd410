package program

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"handoffsim/mac"
)

// A Program is a scheme file that has loaded, and its processes. It starts one for
// each run that goes on at the same time, and keeps them for later runs.
type Program struct {
	spec     Spec
	patience Patience
	traits   answer // to hello
	code     string // the digest of its code
	digest   string // of that and its inputs

	mutex sync.Mutex
	idle  []*process
}

// Load starts the scheme once, to learn what it is.
func Load(ctx context.Context, spec Spec, patience Patience) (*Program, error) {
	p := &Program{spec: spec, patience: patience}
	inputs, err := spec.inputDigest()
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	first, traits, code, err := p.launch(ctx)
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	p.traits = traits
	p.code = code
	p.release(first)
	p.digest, err = Digest([]string{code, inputs})
	return p, err
}

// failure names the scheme, and gives a traceback lines of its own.
func (p *Program) failure(what string, err error) error {
	if strings.Contains(err.Error(), "\n") {
		return fmt.Errorf("scheme %q %s:\n%w", p.spec.Name(), what, err)
	}
	return fmt.Errorf("scheme %q %s: %w", p.spec.Name(), what, err)
}

var errEdited = errors.New("its code was changed while the command ran; run the command again")

// launch starts a process, and returns its answer to hello and the digest of the code that it loaded.
func (p *Program) launch(ctx context.Context) (_ *process, traits answer, code string, err error) {
	cmd, err := p.spec.command()
	if err != nil {
		return nil, traits, "", err
	}
	started := time.Now()
	process, err := startProcess(cmd, p.spec.Name(), p.patience)
	if err != nil {
		return nil, traits, "", err
	}
	defer context.AfterFunc(ctx, process.kill)()
	traits, err = greet(process, p.spec)
	if err == nil {
		code, err = codeDigest(p.spec.codeFiles(traits.Files), started)
	}
	if err != nil {
		process.stop()
		return nil, traits, "", err
	}
	return process, traits, code, nil
}

// codeDigest refuses files that were saved while a slow program loaded, which may have read them as they were before.
func codeDigest(files []string, started time.Time) (string, error) {
	const clockSkew = time.Second // of a file server
	for _, path := range files {
		info, err := os.Stat(path)
		if err == nil && info.ModTime().After(started.Add(clockSkew)) && info.ModTime().Before(time.Now()) {
			return "", errEdited
		}
	}
	return Digest(nil, files...)
}

func (p *Program) acquire(ctx context.Context) (*process, error) {
	if process := p.takeIdle(); process != nil {
		return process, nil
	}
	process, _, code, err := p.launch(ctx)
	if err == nil && code != p.code {
		process.stop()
		return nil, errEdited
	}
	return process, err
}

func (p *Program) takeIdle() *process {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return nil
	}
	process := p.idle[last]
	p.idle = p.idle[:last]
	return process
}

func (p *Program) release(process *process) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, process)
}

// File returns the absolute path of the scheme's file.
func (p *Program) File() string { return p.spec.File }

// Scheme returns the program as a scheme like any other.
func (p *Program) Scheme() mac.Scheme {
	return mac.Scheme{
		Name:        p.spec.Name(),
		Digest:      p.digest,
		Coordinated: p.traits.Coordinated,
		Proactive:   p.traits.Proactive,
		New: func(setup mac.Setup) mac.Selector {
			s := &selector{program: p, talk: conversation{setup: setup}}
			if p.traits.Learns {
				return learningSelector{s}
			}
			return s
		},
	}
}

// Try starts and ends a run without picks, so that the scheme can refuse its options or the setup.
func (p *Program) Try(ctx context.Context, setup mac.Setup) error {
	s := &selector{program: p, talk: conversation{setup: setup}}
	if err := s.start(ctx); err != nil {
		s.abandon()
		return p.failure("cannot be set up", err)
	}
	return s.Finish()
}

// Close ends the processes. No run may be going on.
func (p *Program) Close() {
	var stopping sync.WaitGroup
	for _, process := range p.idle {
		stopping.Go(process.stop)
	}
	stopping.Wait()
	p.idle = nil
}
