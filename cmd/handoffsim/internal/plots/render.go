package plots

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// FormatOf returns the format that a file name asks for.
func FormatOf(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("%q is not allowed; use a file name that ends in .svg, .png or .pdf", path)
	}
	return format, nil
}

const (
	dotsPerInch = 200
	// tallPlot is the height in points from which a plot may not fit a page. The text of llncs is 549 high, and that of IEEEtran 672.
	tallPlot = 540
)

// Render returns the picture as "svg", "png" or "pdf", with warnings about any letters or values that it lacks.
func (p Picture) Render(format string) (content []byte, warnings []string, err error) {
	sheet := layOut(p)
	var checked checkedText
	var canvas vg.CanvasWriterTo = &checked
	switch format {
	case "png":
		image := vgimg.NewWith(vgimg.UseWH(sheet.width, sheet.height), vgimg.UseDPI(dotsPerInch))
		checked.CanvasWriterTo = vgimg.PngCanvas{Canvas: image}
	case "pdf":
		checked.CanvasWriterTo = newPDF(sheet.width, sheet.height)
	default:
		canvas = &svgCanvas{Canvas: vgsvg.New(sheet.width, sheet.height)} // a viewer finds each letter in some font
	}
	c := draw.New(canvas)
	fill(c, color.White, c.Rectangle)
	sheet.draw(c)

	if len(checked.missing) > 0 {
		warnings = append(warnings, fmt.Sprintf("the font of PDF and PNG plots lacks %q, so they show ? instead; "+
			"SVG has every letter", string(checked.missing)))
	}
	if omissions := p.omissions(); p.forPaper > 0 && len(omissions) > 0 {
		warnings = append(warnings, "a plot's caption should say: "+strings.Join(omissions, " "))
	}
	if p.forPaper > 0 && sheet.height >= tallPlot {
		warnings = append(warnings, fmt.Sprintf("a plot is %.0f points high, so with its caption it may be taller than a page; "+
			"give it fewer metrics or panels, or a larger plot-width", sheet.height))
	}
	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	content = out.Bytes()
	if err == nil && format == "png" {
		content = withResolution(content)
	}
	return content, warnings, err
}

// withResolution adds the chunk pHYs to a PNG file, from which documents take its size in inches.
func withResolution(png []byte) []byte {
	const headerBytes = 33
	const dotsPerMetre = dotsPerInch * 10000 / 254
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = binary.BigEndian.AppendUint32(chunk, dotsPerMetre)
	chunk = binary.BigEndian.AppendUint32(chunk, dotsPerMetre)
	chunk = append(chunk, 1)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	return slices.Insert(png, headerBytes, chunk...)
}

// checkedText draws ? for the letters that the font lacks, and remembers them.
type checkedText struct {
	vg.CanvasWriterTo
	missing []rune
}

func (c *checkedText) FillString(face font.Face, at vg.Point, text string) {
	c.CanvasWriterTo.FillString(face, at, strings.Map(func(letter rune) rune {
		if glyph, _ := face.Face.GlyphIndex(nil, letter); glyph != 0 {
			return letter
		}
		if !slices.Contains(c.missing, letter) {
			c.missing = append(c.missing, letter)
		}
		return '?'
	}, text))
}
