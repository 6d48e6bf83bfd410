package plots

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas fixes the length of each text. A viewer that lacks our font takes another,
// which is often wider, and would run the text into whatever follows it.
type svgCanvas struct {
	*vgsvg.Canvas
	lengths []vg.Length // of the texts, in the order in which they were drawn
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	text = strings.Join(strings.Fields(text), " ") // as a viewer shows it
	if text != "" {
		c.lengths = append(c.lengths, face.Width(text))
		c.Canvas.FillString(face, at, text)
	}
}

var textStart = regexp.MustCompile(`<text([^>]*)font-family:Liberation Sans`)

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var plain bytes.Buffer
	if _, err := c.Canvas.WriteTo(&plain); err != nil {
		return 0, err
	}
	texts := 0
	file := textStart.ReplaceAllFunc(plain.Bytes(), func(start []byte) []byte {
		length := c.lengths[texts]
		texts++
		// Arial and Helvetica have the same widths as Liberation Sans.
		const format = `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs"${1}font-family:Arial,Helvetica,Liberation Sans,sans-serif`
		return textStart.ReplaceAll(start, fmt.Appendf(nil, format, length))
	})
	return bytes.NewReader(file).WriteTo(w)
}
