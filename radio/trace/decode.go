package trace

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode undoes gzip and wide encodings. Other bytes pass as they are: digits
// are the same in every code page, and names are dealt with by cleanName.
func decode(ctx context.Context, input io.Reader, recording *Recording) (io.Reader, error) {
	reader := bufio.NewReader(cancellable{ctx, input})
	head, err := reader.Peek(4)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unzipped, zipErr := gzip.NewReader(reader)
		if zipErr != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", zipErr)
		}
		recording.note("compressed with gzip")
		reader = bufio.NewReader(cancellable{ctx, unzipped})
		head, err = reader.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, describeReadError(err)
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var wide encoding.Encoding
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return nil, errors.New("this is a spreadsheet or a zip archive: save or unpack it as CSV text")
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		wide = utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case starts("\xfe\xff"), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		wide = utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	default:
		return reader, nil
	}
	recording.note("encoded as UTF-16 or UTF-32")
	return wide.NewDecoder().Reader(reader), nil
}

func describeReadError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) {
		return fmt.Errorf("the gzip data is cut short or damaged: %w", err)
	}
	return err
}

type cancellable struct {
	ctx   context.Context
	input io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.input.Read(p)
}

// cleanName makes printable text of a header cell. What is not UTF-8 is taken
// as Windows-1252, the commonest legacy code page.
func cleanName(cell []byte) string {
	if !utf8.Valid(cell) {
		cell, _ = charmap.Windows1252.NewDecoder().Bytes(cell) // every byte decodes
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, string(cell)))
}
