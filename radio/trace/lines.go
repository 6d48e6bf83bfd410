package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
)

const (
	sampleLines = 512
	sampleBytes = 4 << 20
	// maxFillerBytes bounds the blank and comment lines between two rows, which
	// the limit on cells would never stop.
	maxFillerBytes = 16 << 20
)

// A line is a line of the file that is neither blank nor a comment.
type line struct {
	number  int
	text    []byte
	ended   bool   // by a line break
	comment []byte // the nearest # line since the line before, in the sample only
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

func (l line) cellError(column int, cell []byte, problem string) error {
	if len(cell) == 0 {
		return fmt.Errorf("line %d, column %d: the cell is empty", l.number, column+1)
	}
	return fmt.Errorf("line %d, column %d: %.40q %s", l.number, column+1, cell, problem)
}

// lines streams a file. It reads a sample ahead, from which the form is told.
type lines struct {
	ahead    []line // next serves these first
	preamble []byte // the comments above the first line
	consumed int64  // bytes
	err      error

	input   *input
	scanner *bufio.Scanner
	number  int
	ended   bool
	comment []byte
}

func openLines(in *input) (*lines, error) {
	l := &lines{input: in, scanner: bufio.NewScanner(in)}
	l.scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	l.scanner.Split(l.split)
	l.readAhead(sampleLines)
	switch {
	case l.err != nil:
		return nil, l.err
	case len(l.ahead) == 0 && in.cut:
		return nil, errors.New("the gzip data is cut short before its first row")
	case len(l.ahead) == 0:
		return nil, errors.New("the file holds no data")
	case bytes.ContainsFunc(l.ahead[0].text, func(r rune) bool { return r < '\t' }):
		return nil, l.ahead[0].errorf("this is binary data, not a text table, a sweep log or a NumPy array")
	}
	return l, nil
}

// readAhead extends the sample to so many lines, if they are not too long.
func (l *lines) readAhead(count int) {
	for size := 0; len(l.ahead) < count && (size < sampleBytes || len(l.ahead) < 3); {
		next, ok := l.scan()
		if !ok {
			return
		}
		next.text = slices.Clone(next.text)
		next.comment = slices.Clone(l.comment)
		l.ahead = append(l.ahead, next)
		size += len(next.text) + len(next.comment)
	}
}

// next returns the next line, which lasts until the next call. When there is
// none, err says whether the file simply ended.
func (l *lines) next() (line, bool) {
	if len(l.ahead) == 0 {
		return l.scan()
	}
	next := l.ahead[0]
	l.ahead = l.ahead[1:]
	return next, true
}

func (l *lines) scan() (line, bool) {
	l.comment = l.comment[:0]
	for filler := 0; l.err == nil && l.scanner.Scan(); filler += len(l.scanner.Bytes()) + 1 {
		l.number++
		l.consumed += int64(len(l.scanner.Bytes()) + 1)
		text := bytes.TrimPrefix(l.scanner.Bytes(), []byte("\ufeff"))
		if bytes.IndexByte(text, 0) >= 0 { // which some analysers write after each cell
			text = bytes.ReplaceAll(text, []byte{0}, []byte(" "))
		}
		switch content := bytes.TrimLeft(text, " \t,;\"\x1a"); {
		case filler > maxFillerBytes:
			l.err = fmt.Errorf("line %d: over %d MiB of blank and comment lines in a row", l.number, maxFillerBytes>>20)
		case len(content) == 0, l.input.cut && !l.ended:
		case content[0] == '#' && !isErrorCell(content):
			l.keepComment(content[1:])
		default:
			return line{number: l.number, text: text, ended: l.ended}, true
		}
	}
	if err := l.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		l.err = fmt.Errorf("line %d is longer than the limit of %d MiB", l.number+1, maxLineBytes>>20)
	} else if err != nil {
		l.err = fmt.Errorf("after line %d: %w", l.number, describeReadError(err))
	}
	return line{}, false
}

func (l *lines) keepComment(text []byte) {
	const preambleLines = 20
	l.comment = append(l.comment[:0], text...)
	if l.number <= preambleLines && len(l.ahead) == 0 {
		l.preamble = append(l.preamble, text...)
	}
}

// isErrorCell spots a spreadsheet's error value, which must not hide its row as a comment.
func isErrorCell(text []byte) bool {
	return slices.ContainsFunc([]string{"#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NULL!"},
		func(value string) bool { return bytes.HasPrefix(text, []byte(value)) })
}

// split ends a line at LF, CRLF or CR.
func (l *lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := indexBreak(data)
	switch {
	case end < 0 && atEOF && len(data) > 0:
		l.ended = false
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	}
	l.ended = true
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// indexBreak searches a window at a time, or a file with one kind of break
// would be searched to the buffer's end for the other kind on every line.
func indexBreak(data []byte) int {
	const window = 512
	for start := 0; start < len(data); start += window {
		part := data[start:min(start+window, len(data))]
		lf := bytes.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return start + cr
		}
		if lf >= 0 {
			return start + lf
		}
	}
	return -1
}
