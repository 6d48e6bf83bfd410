package process

import (
	"bufio"
	"cmp"
	"io"
)

// maxLine is more than any answer needs, and bounds what a program gone wrong can cost.
const maxLine = 64 << 20

// A Link carries lines to another process and back.
type Link struct {
	to   io.Writer
	from *bufio.Scanner
}

// NewLink returns the link over two streams.
func NewLink(to io.Writer, from io.Reader) Link {
	scanner := bufio.NewScanner(from)
	scanner.Buffer(nil, maxLine)
	return Link{to, scanner}
}

// Exchange sends a message and returns the answer, which lasts until the next call.
func (l Link) Exchange(message []byte) ([]byte, error) {
	if _, err := l.to.Write(append(message, '\n')); err != nil {
		return nil, err
	}
	return l.Receive()
}

// Receive returns the next line, which lasts until the next call.
func (l Link) Receive() ([]byte, error) {
	if !l.from.Scan() {
		return nil, cmp.Or(l.from.Err(), io.EOF)
	}
	return l.from.Bytes(), nil
}
