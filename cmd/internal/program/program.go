package program

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"time"

	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/process"
	"handoffsim/cmd/internal/program/protocol"
	"handoffsim/mac"
)

// A Program is a file that has been loaded, with its processes. It starts a process for
// each run that goes on at the same time, and keeps them for later runs.
type Program struct {
	spec     naming.Spec
	role     protocol.Role
	options  Options
	traits   protocol.Answer // the program's answer to hello
	code     string          // the digest of its file
	watch    *inputs.Watch
	idle     *pool
	warnings *warnings
}

// Options say how a command treats its programs.
type Options struct {
	process.Patience
	Outputs []string // the absolute paths that the command writes
	Caller  *Caller  // if set, it runs the Python files
	// OnSlowPick, if set, is told of each pick for which a Python scheme is asked over the pipe.
	OnSlowPick func()
}

// Load starts a scheme once, to learn what it is.
func Load(ctx context.Context, spec naming.Spec, options Options) (*Program, error) {
	return load(ctx, spec, protocol.Picks, options)
}

func load(ctx context.Context, spec naming.Spec, role protocol.Role, options Options) (*Program, error) {
	p := &Program{
		spec: spec, role: role, options: options, code: inputs.FileDigest(spec.File),
		watch: inputs.NewWatch(spec.File, spec.Dir, options.Outputs), idle: new(pool), warnings: new(warnings),
	}
	_ = p.watch.Note(inputs.Access{How: inputs.Read, Path: spec.File, State: p.code}) // the first access cannot conflict with an earlier one
	p.watchOptions()
	if p.RunsInCaller() {
		p.code = rand.Text() // its reads are not watched in the caller, so it must match no stored run
	}
	first, traits, err := p.launch(ctx, spec, os.Stderr)
	if err != nil {
		return nil, p.failure("cannot be loaded", err)
	}
	p.traits = traits
	p.watch.SetCarried(traits.Carried)
	p.idle.put(first)
	return p, nil
}

func (p *Program) watchOptions() {
	for _, o := range p.spec.Options {
		if naming.IsText(o.Value) || isThere(p.spec.Dir, o.Value) {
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

// RunsInCaller reports whether the program has no process of its own.
func (p *Program) RunsInCaller() bool { return p.options.Caller != nil && p.spec.IsPython() }

func (p *Program) title() string { return fmt.Sprintf("%s %q", p.role, p.spec.Name()) }

// failure names the program, and gives a traceback lines of its own.
func (p *Program) failure(what string, err error) error {
	if strings.Contains(err.Error(), "\n") {
		return fmt.Errorf("%s %s:\n%w", p.title(), what, err)
	}
	return fmt.Errorf("%s %s: %w", p.title(), what, err)
}

// launch starts a worker, and returns its answer to hello. It discards what the worker prints if stderr is nil.
func (p *Program) launch(ctx context.Context, spec naming.Spec, stderr *os.File) (w *worker, traits protocol.Answer, err error) {
	started := time.Now()
	w = &worker{options: spec.OptionText()}
	if p.RunsInCaller() {
		w.peer = p.options.Caller.peerFor(p.spec)
		err = process.CheckFile(spec)
	} else {
		w.peer, err = process.Start(spec, p.title(), stderr, p.options.Patience)
	}
	if err != nil {
		return nil, traits, err
	}
	defer context.AfterFunc(ctx, w.Kill)()
	traits, err = protocol.Greet(w, spec, p.role)
	if err == nil {
		err = p.note(traits, started)
	}
	if err != nil {
		w.Stop()
		return nil, traits, err
	}
	return w, traits, nil
}

// note takes in the warnings and the files that an answer names. sent is when the message was sent that it answers.
func (p *Program) note(a protocol.Answer, sent time.Time) error {
	p.warn(a.Warnings...)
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
		if info.ModTime().After(sent) && info.ModTime().Before(time.Now()) { // the program may have read the older version
			return &inputs.ChangedError{Path: path}
		}
		accesses = append(accesses, inputs.Access{How: inputs.Read, Path: path, State: digest})
	}
	return p.watch.Note(accesses...)
}

// specOf returns the spec with the options that a study has set for a scheme.
func (p *Program) specOf(scheme *mac.Scheme) naming.Spec {
	spec := p.spec
	_, options := mac.SplitOptions(scheme.Tuning)
	for _, o := range options {
		spec = spec.With(o.Name, o.Value)
	}
	return spec
}

// File returns the absolute path of the program's file.
func (p *Program) File() string { return p.spec.File }

// Inputs returns the watch on the files that the program reads.
func (p *Program) Inputs() *inputs.Watch { return p.watch }

// Digest sums up the program's file and options, and the size of its batches, on which its digits can depend.
func (p *Program) Digest() string {
	text := fmt.Appendf(nil, "%s %q", p.code, p.spec.OptionText())
	if size := p.batchSize(); size > 0 {
		text = fmt.Appendf(text, " batch=%d", size)
	}
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:12])
}

// Scheme returns the program as a scheme like any other.
func (p *Program) Scheme() mac.Scheme { return p.schemeOf(p.spec) }

// schemeOf returns the program as a scheme with the options of spec, which include those that a study varies.
func (p *Program) schemeOf(spec naming.Spec) mac.Scheme {
	return mac.Scheme{
		Name:        p.spec.Name(),
		Digest:      p.Digest(),
		Coordinated: p.traits.Coordinated,
		Proactive:   p.traits.Proactive,
		Batch:       p.batchSize(),
		New:         func(setup mac.Setup) mac.Selector { return p.newSelector(spec, setup).withTraits() },
		With:        func(name, value string) (mac.Scheme, error) { return p.schemeOf(spec.With(name, value)), nil },
	}
}

// Close ends the processes. No run may be going on.
func (p *Program) Close() { p.idle.stopAll() }
