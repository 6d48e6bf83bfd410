package program

import (
	"bufio"
	"cmp"
	"io"
)

// maxLine is more than any answer needs, and bounds what a program gone wrong can cost.
const maxLine = 64 << 20

// A link carries lines to another process and back.
type link struct {
	to   io.Writer
	from *bufio.Scanner
}

func newLink(to io.Writer, from io.Reader) link {
	scanner := bufio.NewScanner(from)
	scanner.Buffer(nil, maxLine)
	return link{to, scanner}
}

// exchange sends a message and returns the answer, which lasts until the next call.
func (l link) exchange(message []byte) ([]byte, error) {
	if _, err := l.to.Write(append(message, '\n')); err != nil {
		return nil, err
	}
	return l.receive()
}

func (l link) receive() ([]byte, error) {
	if !l.from.Scan() {
		return nil, cmp.Or(l.from.Err(), io.EOF)
	}
	return l.from.Bytes(), nil
}
