// Package plots draws results, timelines and recordings as SVG, PNG and PDF.
// The same data gives the same bytes.
package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Picture is a drawing that can be rendered in any of the formats.
type Picture struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// FormatOf returns the format that a file name asks for.
func FormatOf(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("%q is not allowed; use a file name that ends in .svg, .png or .pdf", path)
	}
	return format, nil
}

// Stack returns the pictures one above the other.
func Stack(pictures []Picture) Picture {
	var stack Picture
	for _, p := range pictures {
		stack.width = max(stack.width, p.width)
		stack.height += p.height
	}
	stack.draw = func(c draw.Canvas) {
		for _, p := range pictures {
			p.draw(draw.Crop(c, 0, 0, c.Size().Y-p.height, 0))
			c = draw.Crop(c, 0, 0, 0, -p.height)
		}
	}
	return stack
}

var fixPDFDates = sync.OnceFunc(func() {
	fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultCatalogSort(true)
})

// Render returns the picture as "svg", "png" or "pdf".
func (p Picture) Render(format string) ([]byte, error) {
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(p.width, p.height), vgimg.UseDPI(200))}
	case "pdf":
		fixPDFDates()
		canvas = westernText{vgpdf.New(p.width, p.height)}
	default:
		canvas = vgsvg.New(p.width, p.height)
	}
	c := draw.New(canvas)
	fill(c, color.White, c.Rectangle)
	p.draw(c)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	if format == "svg" {
		// These fonts have the same metrics, and every viewer has one of them.
		oneFont := []byte(`style="font-family:Liberation Sans`)
		anyFont := []byte(`style="font-family:Arial,Helvetica,Liberation Sans,sans-serif`)
		return bytes.ReplaceAll(out.Bytes(), oneFont, anyFont), nil
	}
	return out.Bytes(), nil
}

// westernText recodes text for vgpdf, which embeds its fonts as Windows-1252 but passes on UTF-8.
type westernText struct{ *vgpdf.Canvas }

func (w westernText) FillString(face font.Face, at vg.Point, s string) {
	var recoded []byte
	for _, r := range s {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		recoded = append(recoded, b)
	}
	// vgpdf prepares the font anew for each size, which is slow, so one size is scaled.
	const size = 10
	w.Push()
	defer w.Pop()
	w.Translate(at)
	w.Scale(float64(face.Font.Size/size), float64(face.Font.Size/size))
	face.Font.Size = size
	w.Canvas.FillString(face, vg.Point{}, string(recoded))
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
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

func newPlot(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text = title
	p.Title.TextStyle.Font = textStyle(10).Font
	p.Title.Padding = 6
	p.X.Label.Text = xLabel
	p.Y.Label.Text = yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = textStyle(9.5).Font
		axis.Tick.Label.Font = textStyle(8.5).Font
		axis.Label.Padding = 4
		axis.Tick.Length = 4
	}
	return p
}

func fill(c draw.Canvas, colour color.Color, r vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(r.Path())
}

// layer makes a plotter of a function, which is given the canvas and a map from data to points on it.
type layer func(c draw.Canvas, at func(x, y float64) vg.Point)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	l(c, func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} })
}
