package trace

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

// An input is the bytes of a file, with gzip and wide encodings undone. Other
// bytes pass as they are: digits are the same in every code page, and names are
// dealt with by cleanName.
type input struct {
	*bufio.Reader
	source io.Reader
	start  int64 // the source's position at first
	size   int64 // from there to its end; -1 if it cannot seek
	plain  bool  // nothing is undone, so size says how much is to come
	cut    bool  // the gzip data has ended early
}

func openInput(ctx context.Context, source io.Reader, recording *Recording) (*input, error) {
	in := &input{Reader: bufio.NewReader(cancellable{ctx, source}), source: source, plain: true}
	if err := in.measure(); err != nil {
		return nil, err
	}
	if in.startsWith("\x1f\x8b") {
		unzipped, err := gzip.NewReader(in.Reader)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		recording.note("compressed with gzip")
		in.undo(cancellable{ctx, endsAtCut{unzipped, &in.cut}})
	}
	head, err := in.Peek(foreignHeadBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, describeReadError(err)
	}
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	if wide := WideEncoding(head); wide != nil {
		recording.note("encoded as UTF-16 or UTF-32")
		in.undo(wide.NewDecoder().Reader(in.Reader))
	}
	return in, nil
}

func (in *input) undo(decoded io.Reader) {
	in.Reader = bufio.NewReader(decoded)
	in.plain = false
}

func (in *input) measure() error {
	in.size = -1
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
	in.size = end - start
	return in.rewind()
}

// rewind puts a source that has a size back to its start.
func (in *input) rewind() error {
	_, err := in.source.(io.Seeker).Seek(in.start, io.SeekStart)
	return err
}

func (in *input) startsWith(magic string) bool {
	head, _ := in.Peek(len(magic)) // an error shows again at the next read
	return bytes.Equal(head, []byte(magic))
}

func describeReadError(err error) error {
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
