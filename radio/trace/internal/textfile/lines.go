// Package textfile turns a file into lines and cells, whatever its compression, encoding and separator.
// It knows nothing of channels or slots.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// Limits on a line, and on the sample of lines from which the form is told.
const (
	MaxLineBytes = 16 << 20
	SampleLines  = 512
	sampleBytes  = 4 << 20
	// maxFillerBytes bounds the blank and comment lines between two rows, which
	// the limit on cells would never stop.
	maxFillerBytes = 16 << 20
)

// A Line is a line of the file that is neither blank nor a comment.
type Line struct {
	Number  int
	Text    []byte
	Ended   bool   // a line break follows it
	Comment []byte // the nearest # line since the line before, in the sample only
}

// Errorf returns an error that names the line.
func (l Line) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.Number, fmt.Errorf(format, args...))
}

// CellError returns an error that names the line, and a column that is counted from 0.
func (l Line) CellError(column int, cell []byte, problem string) error {
	if len(cell) == 0 {
		return fmt.Errorf("line %d, column %d: the cell is empty", l.Number, column+1)
	}
	return fmt.Errorf("line %d, column %d: %.40q %s", l.Number, column+1, cell, problem)
}

// Lines streams a file. It reads a sample ahead, from which the form is told.
type Lines struct {
	Ahead    []Line // the lines that were read ahead, which Next returns first
	Preamble []byte // the comments above the first line
	Consumed int64  // how many bytes have been read
	Err      error
	Dialect  Dialect
	Sample   []Row // the first rows, from which the form is told

	input   *Input
	scanner *bufio.Scanner
	Number  int
	ended   bool
	comment []byte
}

// OpenLines reads the sample, and finds how its cells are separated.
func OpenLines(in *Input) (*Lines, error) {
	l := &Lines{input: in, scanner: bufio.NewScanner(in)}
	l.scanner.Buffer(make([]byte, 1<<16), MaxLineBytes)
	l.scanner.Split(l.split)
	l.ReadAhead(SampleLines)
	switch {
	case l.Err != nil:
		return nil, l.Err
	case len(l.Ahead) == 0 && in.Cut:
		return nil, errors.New("the gzip data is cut short before its first row")
	case len(l.Ahead) == 0:
		return nil, errors.New("the file holds no data")
	case bytes.ContainsFunc(l.Ahead[0].Text, func(r rune) bool { return r < '\t' }):
		return nil, l.Ahead[0].Errorf("this is binary data, not a text table, a sweep log or a NumPy array")
	}
	l.Dialect = sniffDialect(l.Ahead)
	l.Sample = l.Dialect.Rows(l.Ahead)
	return l, nil
}

// ReadAhead reads until count lines are ahead. It stops earlier if the lines are very long.
func (l *Lines) ReadAhead(count int) {
	for size := 0; len(l.Ahead) < count && (size < sampleBytes || len(l.Ahead) < 3); {
		next, ok := l.scan()
		if !ok {
			return
		}
		next.Text = slices.Clone(next.Text)
		next.Comment = slices.Clone(l.comment)
		l.Ahead = append(l.Ahead, next)
		size += len(next.Text) + len(next.Comment)
	}
}

// Next returns the next line, which is valid until the next call. When there is
// none, Err is nil if the file simply ended.
func (l *Lines) Next() (Line, bool) {
	if len(l.Ahead) == 0 {
		return l.scan()
	}
	next := l.Ahead[0]
	l.Ahead = l.Ahead[1:]
	return next, true
}

func (l *Lines) scan() (Line, bool) {
	l.comment = l.comment[:0]
	for filler := 0; l.Err == nil && l.scanner.Scan(); filler += len(l.scanner.Bytes()) + 1 {
		l.Number++
		l.Consumed += int64(len(l.scanner.Bytes()) + 1)
		text := bytes.TrimPrefix(l.scanner.Bytes(), []byte("\ufeff"))
		if bytes.IndexByte(text, 0) >= 0 { // Some analysers write a NUL after each cell.
			text = bytes.ReplaceAll(text, []byte{0}, []byte(" "))
		}
		switch content := bytes.TrimLeft(text, " \t,;\"\x1a"); {
		case filler > maxFillerBytes:
			l.Err = fmt.Errorf("line %d: over %d MiB of blank and comment lines in a row", l.Number, maxFillerBytes>>20)
		case len(content) == 0, l.input.Cut && !l.ended:
		case content[0] == '#' && !isErrorCell(content):
			l.keepComment(content[1:])
		default:
			return Line{Number: l.Number, Text: text, Ended: l.ended}, true
		}
	}
	if err := l.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		l.Err = fmt.Errorf("line %d is longer than the limit of %d MiB", l.Number+1, MaxLineBytes>>20)
	} else if err != nil {
		l.Err = fmt.Errorf("after line %d: %w", l.Number, DescribeReadError(err))
	}
	return Line{}, false
}

func (l *Lines) keepComment(text []byte) {
	const preambleLines = 20
	l.comment = append(l.comment[:0], text...)
	if l.Number <= preambleLines && len(l.Ahead) == 0 {
		l.Preamble = append(l.Preamble, text...)
	}
}

// isErrorCell reports whether a line starts with a spreadsheet's error value, such as #N/A, and so is no comment.
func isErrorCell(text []byte) bool {
	return slices.ContainsFunc([]string{"#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NULL!"},
		func(value string) bool { return bytes.HasPrefix(text, []byte(value)) })
}

// split ends a line at LF, CRLF or CR.
func (l *Lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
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

// indexBreak returns the index of the first CR or LF, or -1. It searches a window at a time. Otherwise a file with one kind
// of break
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

// FindInManyRows returns the first match of a pattern in the sample, and its line. The match is nil
// unless over a third of the sample's last rows have one in their first 200 bytes.
func (l *Lines) FindInManyRows(pattern string) (Line, []byte) {
	search := regexp.MustCompile(pattern)
	matches := func(r Row) bool { return search.Match(r.Text[:min(len(r.Text), 200)]) }
	last := l.Sample[max(0, len(l.Sample)-36):]
	if 3*len(slices.DeleteFunc(slices.Clone(last), matches)) >= 2*len(last) {
		return Line{}, nil
	}
	first := l.Sample[slices.IndexFunc(l.Sample, matches)]
	return first.Line, search.Find(first.Text)
}
