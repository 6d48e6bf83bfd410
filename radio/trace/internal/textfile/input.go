package textfile

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
)

// An Input is the bytes of a file, with gzip and wide encodings undone. Other
// bytes pass as they are: digits are the same in every code page, and names are
// decoded by CleanName.
type Input struct {
	*bufio.Reader
	source io.Reader
	start  int64 // the source's position at first
	Size   int64 // the bytes from start to the source's end; -1 if the source cannot seek
	Plain  bool  // the file is neither compressed nor in a wide encoding, so Size is the length of its text
	Cut    bool  // the gzip data has ended early
}

// OpenInput returns the bytes of a source, and tells note of any compression or wide encoding that it undoes.
func OpenInput(ctx context.Context, source io.Reader, note func(format string, args ...any)) (*Input, error) {
	in := &Input{Reader: bufio.NewReader(cancellable{ctx, source}), source: source, Plain: true}
	if err := in.measure(); err != nil {
		return nil, err
	}
	if in.StartsWith("\x1f\x8b") {
		unzipped, err := gzip.NewReader(in.Reader)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		note("compressed with gzip")
		in.undo(cancellable{ctx, endsAtCut{unzipped, &in.Cut}})
	}
	head, err := in.Peek(foreignHeadBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, DescribeReadError(err)
	}
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	if wide := WideEncoding(head); wide != nil {
		note("encoded as UTF-16 or UTF-32")
		in.undo(wide.NewDecoder().Reader(in.Reader))
	}
	return in, nil
}

func (in *Input) undo(decoded io.Reader) {
	in.Reader = bufio.NewReader(decoded)
	in.Plain = false
}

func (in *Input) measure() error {
	in.Size = -1
	seeker, ok := in.source.(io.Seeker)
	if !ok {
		return nil
	}
	start, startErr := seeker.Seek(0, io.SeekCurrent)
	end, endErr := seeker.Seek(0, io.SeekEnd)
	if startErr != nil || endErr != nil {
		return nil // a pipe
	}
	in.start = start
	in.Size = end - start
	return in.Rewind()
}

// Rewind puts the source back to its start. It must not be called if Size is -1.
func (in *Input) Rewind() error {
	_, err := in.source.(io.Seeker).Seek(in.start, io.SeekStart)
	return err
}

// StartsWith reports whether the next bytes are magic. It consumes nothing.
func (in *Input) StartsWith(magic string) bool {
	head, _ := in.Peek(len(magic)) // an error shows again at the next read
	return bytes.Equal(head, []byte(magic))
}

// DescribeReadError adds to an error that the gzip data is damaged, if that is its cause.
func DescribeReadError(err error) error {
	if _, corrupt := errors.AsType[flate.CorruptInputError](err); corrupt || errors.Is(err, gzip.ErrChecksum) {
		return fmt.Errorf("the gzip data is damaged: %w", err)
	}
	return err
}

// endsAtCut takes gzip data that breaks off as a file that ends there.
type endsAtCut struct {
	unzipped io.Reader
	cut      *bool
}

func (e endsAtCut) Read(p []byte) (int, error) {
	n, err := e.unzipped.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		*e.cut = true
		return n, io.EOF
	}
	return n, err
}

type cancellable struct {
	ctx    context.Context
	source io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.source.Read(p)
}

// ReopenIfSmall returns the file from its start, or nil if it is a pipe or would take long to read again.
func (in *Input) ReopenIfSmall() io.Reader {
	source, ok := in.source.(io.ReaderAt)
	if !ok || !in.Plain || in.Size < 0 || in.Size > sampleBytes {
		return nil
	}
	return io.NewSectionReader(source, in.start, in.Size)
}
