package textfile

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// CleanName makes printable text of a header cell. What is not UTF-8 is taken
// as Windows-1252, the commonest legacy code page.
func CleanName(cell []byte) string {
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

// WideEncoding returns UTF-16 or UTF-32 if a text file that starts with head is
// in one of them, and else nil. Without a byte-order mark, it goes by the zeros
// that ASCII has in UTF-16.
func WideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), bytes.IndexByte(head, 0) == 1 && (len(head) < 4 || head[3] == 0):
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case starts("\xfe\xff"), len(head) > 2 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return nil
}

var wordStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})`) })

// WordsOf splits a name such as "Freq (MHz)", "freq_mhz" or "freqMHz" into lower-case words.
func WordsOf(name string) []string {
	name = strings.ToLower(wordStart().ReplaceAllString(name, "$1 $2"))
	return strings.FieldsFunc(name, EndsWord)
}

// EndsWord reports whether a character separates words.
func EndsWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
