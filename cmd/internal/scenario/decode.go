package scenario

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"handoffsim/radio/trace"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode returns a file as UTF-8 with plain line breaks, however an editor saved it.
func decode(data []byte) ([]byte, error) {
	from := trace.WideEncoding(data[:min(len(data), 4)])
	switch {
	case from != nil:
	case utf8.Valid(data):
		from = unicode.UTF8BOM
	default:
		// A wrong guess can spoil only a comment, or a file name that is then not found.
		from = charmap.Windows1252
	}
	text, err := from.NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("this is not a text file")
	}
	return []byte(plainSpacing.Replace(string(text))), nil
}

var plainSpacing = strings.NewReplacer(
	"\r\r\n", "\n",
	"\r\n", "\n",
	"\r", "\n",
	"\ufeff", "", // a byte-order mark
	"\x1a", "", // the end-of-file mark of DOS
	"\u00a0", " ", // a space that does not break
)
