package program

import (
	"fmt"
	"io"
	"slices"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/process"
)

// A Caller is the Python process that started the command, and runs its Python files itself
// so that they can be debugged. It serves one run at a time.
type Caller struct{ process.Link }

// NewCaller returns the caller at the other end of two streams.
func NewCaller(to io.Writer, from io.Reader) *Caller { return &Caller{process.NewLink(to, from)} }

// A callerPeer is one of the programs that the caller runs. Its messages start with head, which names the program.
type callerPeer struct {
	process.Link
	head []byte
}

func (c *Caller) peerFor(spec naming.Spec) peer {
	return callerPeer{c.Link, fmt.Appendf(nil, `{"host":[%s,%s],`, naming.Quoted(spec.File), naming.Quoted(spec.Name()))}
}

func (c callerPeer) Exchange(message []byte) ([]byte, error) {
	return c.Link.Exchange(slices.Concat(c.head, message[1:]))
}

func (callerPeer) Kill() {}
func (callerPeer) Stop() {}
