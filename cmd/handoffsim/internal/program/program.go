package program

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"time"

	"handoffsim/cmd/handoffsim/internal/inputs"
	"handoffsim/cmd/handoffsim/internal/paths"
	"handoffsim/mac"
)

// A Program is a file that has loaded, and its processes. It starts one for
// each run that goes on at the same time, and keeps them for later runs.
type Program struct {
	spec    Spec
	options Options
	traits  answer // to hello
	code    string // the digest of its file
	watch   *inputs.Watch
	idle    *pool
}

// Options say how a command treats its programs.
type Options struct {
	Patience
	Outputs []string // the absolute paths that the command writes
}

// Load starts the program once, to learn what it is.
func Load(ctx context.Context, spec Spec, options Options) (*Program, error) {
	p := &Program{
		spec: spec, options: options, code: inputs.FileDigest(spec.File),
		watch: inputs.NewWatch(spec.File, spec.Dir, options.Outputs), idle: new(pool),
	}
	_ = p.watch.Note(inputs.Access{How: inputs.Read, Path: spec.File, State: p.code}) // the first cannot conflict
	p.watchOptions()
	first, traits, err := p.launch(ctx, os.Stderr)
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	p.traits = traits
	p.idle.put(first)
	return p, nil
}

func (p *Program) watchOptions() {
	for _, o := range p.spec.Options {
		if asJSON(o.Value) == quoted(o.Value) || isThere(p.spec.Dir, o.Value) {
			if !p.watch.AddNamed(o.Value) {
				p.options.Warn(fmt.Sprintf("%s: the folder %s is too large to watch whole; "+
					"only the files that Python opens in it count as inputs", p.spec.Name(), o.Value))
			}
		}
	}
}

func isThere(dir, path string) bool {
	path, _ = paths.From(dir, path)
	_, err := os.Stat(path)
	return err == nil
}

// failure names the program, and gives a traceback lines of its own.
func (p *Program) failure(what string, err error) error {
	if strings.Contains(err.Error(), "\n") {
		return fmt.Errorf("scheme %q %s:\n%w", p.spec.Name(), what, err)
	}
	return fmt.Errorf("scheme %q %s: %w", p.spec.Name(), what, err)
}

// launch starts a process, and returns its answer to hello. It discards what the process prints if stderr is nil.
func (p *Program) launch(ctx context.Context, stderr *os.File) (_ *process, traits answer, err error) {
	started := time.Now()
	process, err := p.spec.start(stderr, p.options.Patience)
	if err != nil {
		return nil, traits, err
	}
	defer context.AfterFunc(ctx, process.kill)()
	traits, err = greet(process, p.spec)
	if err == nil {
		err = p.noteFiles(traits, started)
	}
	if err != nil {
		process.stop()
		return nil, traits, err
	}
	return process, traits, nil
}

// noteFiles takes in the files that an answer names, of a message that was sent at some time.
func (p *Program) noteFiles(a answer, sent time.Time) error {
	accesses := a.Accessed
	for _, path := range a.Writes {
		accesses = append(accesses, inputs.Access{How: inputs.Write, Path: path})
	}
	for _, name := range a.Files {
		path, err := paths.From(p.spec.Dir, name)
		if err != nil {
			return err
		}
		digest := inputs.FileDigest(path)
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		if info.ModTime().After(sent) && info.ModTime().Before(time.Now()) { // it may have read the file as it was
			return &inputs.ChangedError{Path: path}
		}
		accesses = append(accesses, inputs.Access{How: inputs.Read, Path: path, State: digest})
	}
	return p.watch.Note(accesses...)
}

func (p *Program) acquire(ctx context.Context) (*process, error) {
	if process := p.idle.take(); process != nil {
		return process, nil
	}
	process, _, err := p.launch(ctx, os.Stderr)
	return process, err
}

// File returns the absolute path of the program's file.
func (p *Program) File() string { return p.spec.File }

// Inputs returns the watch on the files that the program reads.
func (p *Program) Inputs() *inputs.Watch { return p.watch }

// Digest sums up the program's file and options.
func (p *Program) Digest() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %q", p.code, p.spec.optionText()))
	return fmt.Sprintf("%x", sum[:12])
}

// Scheme returns the program as a scheme like any other.
func (p *Program) Scheme() mac.Scheme {
	return mac.Scheme{
		Name:        p.spec.Name(),
		Digest:      p.Digest(),
		Coordinated: p.traits.Coordinated,
		Proactive:   p.traits.Proactive,
		New:         func(setup mac.Setup) mac.Selector { return p.newSelector(setup).withTraits() },
	}
}

// Close ends the processes. No run may be going on.
func (p *Program) Close() { p.idle.stopAll() }
