package plots

import (
	"image/color"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// The sizes of text in points. Journals ask for at least 8.
const (
	smallText vg.Length = 8
	labelText vg.Length = 9
)

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: spacedText{plot.DefaultTextHandler},
	}
}

// spacedText sets lines as far apart as gonum measures them. gonum's own handler draws them closer, and they touch.
type spacedText struct{ text.Handler }

func (h spacedText) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	extents := style.FontExtents()
	lines := h.Lines(label)
	sin, cos := math.Sincos(style.Rotation)
	upwards := vg.Point{X: vg.Length(-sin), Y: vg.Length(cos)}
	for i, line := range lines {
		linesBelow := float64(len(lines)-1-i) + float64(style.YAlign)*float64(len(lines)-1)
		h.Handler.Draw(c, line, style, at.Add(upwards.Scale(extents.Height*vg.Length(linesBelow))))
	}
}

// clip makes a user's text safe and short enough for a label.
func clip(label string, length int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, label))
	if len(runes) > length {
		runes = append(runes[:length-1], '…')
	}
	return string(runes)
}

// wrap breaks text into lines of at most a width. It prefers to break before a unit in brackets,
// then between words, and last within a word.
func wrap(label string, size, width vg.Length) string {
	style := textStyle(size)
	var lines []string
	for rest := clip(label, 400); rest != ""; {
		end := len(rest)
		for style.Width(rest[:end]) > width && utf8.RuneCountInString(rest[:end]) > 1 {
			_, size := utf8.DecodeLastRuneInString(rest[:end])
			end -= size
		}
		if end < len(rest) {
			if bracket := strings.LastIndex(rest[:end+1], " ("); bracket > 0 && strings.HasSuffix(rest, ")") {
				end = bracket
			} else if gap := strings.LastIndexAny(rest[:end+1], " :"); gap > 0 {
				end = gap
			}
		}
		lines = append(lines, rest[:end])
		rest = strings.TrimLeft(rest[end:], " ")
	}
	return strings.Join(lines, "\n")
}
