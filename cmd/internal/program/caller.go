package program

import (
	"fmt"
	"io"
	"slices"
)

// A Caller is the Python process that started the command, and runs its Python files itself
// so that they can be debugged. It serves one run at a time.
type Caller struct{ link }

// NewCaller returns the caller at the other end of two streams.
func NewCaller(to io.Writer, from io.Reader) *Caller { return &Caller{newLink(to, from)} }

// A callerPeer is one program in the caller. Each message says which.
type callerPeer struct {
	link
	head []byte
}

func (c *Caller) peerFor(spec Spec) peer {
	return callerPeer{c.link, fmt.Appendf(nil, `{"host":[%s,%s],`, quoted(spec.File), quoted(spec.Name()))}
}

func (c callerPeer) exchange(message []byte) ([]byte, error) {
	return c.link.exchange(slices.Concat(c.head, message[1:]))
}

func (callerPeer) kill() {}
func (callerPeer) stop() {}
