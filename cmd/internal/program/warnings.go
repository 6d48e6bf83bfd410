package program

import (
	"slices"
	"sync"

	"handoffsim/cmd/internal/program/protocol"
)

// warnings are the reasons to distrust a program's numbers. They are safe for concurrent use.
type warnings struct {
	mutex          sync.Mutex
	texts          []string
	wereTaken      bool // the results have their warnings, so a new one must be printed at once
	isUnrepeatable bool
}

// Warnings returns the warnings so far. Any later warning goes to the Warn function of the program's options.
func (p *Program) Warnings() []string {
	p.warnings.mutex.Lock()
	defer p.warnings.mutex.Unlock()
	p.warnings.wereTaken = true
	return slices.Clone(p.warnings.texts)
}

// warn takes in what the program says of itself.
func (p *Program) warn(texts ...string) {
	p.warnings.mutex.Lock()
	defer p.warnings.mutex.Unlock()
	for _, text := range texts {
		text = p.spec.Name() + ": " + text
		if slices.Contains(p.warnings.texts, text) {
			continue
		}
		p.warnings.texts = append(p.warnings.texts, text)
		if p.warnings.wereTaken {
			p.options.Warn(text)
		}
	}
}

// MarkUnrepeatable gives the program the warning that two tries of one run have differed. No run may be going on.
func (p *Program) MarkUnrepeatable() {
	text := "the scheme " + p.spec.Name() + " does not repeat: it picked differently in two tries of the same run, " +
		"so these digits depend on --workers and on chance; the usual causes are a generator that is made at the top " +
		"of the file or without setup.seed, and state that is kept on the class, in a global or in a file"
	if p.role == protocol.Records {
		text = p.spec.Name() + " does not repeat: it gave two recordings for one seed, so these digits depend on " +
			"chance; draw only from a generator that is made from its seed"
	}
	if !p.warnings.isUnrepeatable {
		p.warnings.texts = append(p.warnings.texts, text)
	}
	p.warnings.isUnrepeatable = true
}

// IsUnrepeatable reports whether the program has been marked so.
func (p *Program) IsUnrepeatable() bool { return p.warnings.isUnrepeatable }
