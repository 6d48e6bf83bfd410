package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colours starts with Okabe and Ito's palette, which colour-blind readers can tell apart.
var colours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 140, 100, 255}, {0, 0, 0, 255},
	{190, 100, 155, 255}, {200, 135, 0, 255}, {60, 160, 215, 255}, {110, 110, 110, 255},
	{51, 34, 136, 255}, {136, 34, 85, 255}, {130, 130, 40, 255}, {100, 60, 20, 255},
}

var dashes = [][]vg.Length{nil, {5, 2.5}, {1.2, 1.8}, {6, 2, 1.2, 2}, {10, 3}, {2.5, 2.5}, {5, 2, 1.2, 2, 1.2, 2}}

// A marker is a regular polygon.
type marker struct {
	corners int
	turn    float64 // in full turns
	solid   bool
}

var markers = []marker{
	{16, 0, false}, {4, 0.125, false}, {3, 0.25, false}, {4, 0, false}, {3, 0.75, false}, {5, 0.25, false},
	{16, 0, true}, {4, 0.125, true}, {3, 0.25, true}, {4, 0, true}, {3, 0.75, true}, {5, 0.25, true},
}

func (m marker) draw(c draw.Canvas, colour color.Color, at vg.Point, radius vg.Length) {
	var path vg.Path
	radius *= 0.85 + 1.2/vg.Length(m.corners) // so that all look the same size
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		corner := at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetLineStyle(draw.LineStyle{Color: colour, Width: 0.8})
	if m.solid {
		c.Fill(path)
	} else {
		c.Stroke(path)
	}
}

// A style tells a curve from the others by shape and dash as well as by colour, so that it survives grey print.
type style struct {
	colour color.Color
	dashes []vg.Length
	marker marker
}

// styleOf styles curve i of n. Too many to tell apart go from dark to light.
func styleOf(i, n int) style {
	if n <= len(colours) {
		return style{colours[i], dashes[i%len(dashes)], markers[i]}
	}
	along := float64(i) / float64(n-1)
	shade := color.RGBA{uint8(10 + 230*along), uint8(30 + 130*along), uint8(120 - 100*along), 255}
	return style{shade, dashes[1], markers[0]}
}

// faded returns a colour halfway to white.
func faded(colour color.Color) color.Color {
	r, g, b, _ := colour.RGBA()
	return color.RGBA{uint8(r>>9 + 128), uint8(g>>9 + 128), uint8(b>>9 + 128), 255}
}
