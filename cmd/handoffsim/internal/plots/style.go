package plots

import (
	"hash/crc32"
	"image/color"
	"math"
	"slices"

	"handoffsim/mac"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colours starts with Okabe and Ito's palette, which colour-blind readers can tell apart.
var colours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 140, 100, 255}, {0, 0, 0, 255},
	{190, 100, 155, 255}, {200, 135, 0, 255}, {60, 160, 215, 255}, {110, 110, 110, 255},
	{51, 34, 136, 255}, {130, 130, 40, 255}, {100, 60, 20, 255}, {0, 90, 90, 255},
}

// ownColours are for users' schemes.
var ownColours = []color.RGBA{
	{200, 0, 50, 255}, {120, 50, 190, 255}, {70, 150, 0, 255}, {150, 90, 40, 255},
	{220, 40, 160, 255}, {0, 150, 160, 255}, {136, 34, 85, 255}, {235, 95, 95, 255},
}

var dashes = [][]vg.Length{nil, {5, 2.5}, {1.2, 1.8}, {6, 2, 1.2, 2}, {8, 2.5}, {2.5, 2.5}, {5, 2, 1.2, 2, 1.2, 2}}

// A marker is a regular polygon, or a star.
type marker struct {
	corners int
	turn    float64   // in full turns
	notch   vg.Length // the share of the radius by which every second corner is drawn in
	solid   bool
}

var (
	circle   = marker{corners: 16}
	square   = marker{corners: 4, turn: 0.125}
	triangle = marker{corners: 3, turn: 0.25}
	diamond  = marker{corners: 4}
	shapes   = []marker{
		circle, square, triangle, diamond, {corners: 3, turn: 0.75}, {corners: 10, turn: 0.25, notch: 0.55},
		{corners: 3}, {corners: 8, notch: 0.65}, {corners: 3, turn: 0.5}, {corners: 8, turn: 0.125, notch: 0.65},
		{corners: 6, turn: 0.25, notch: 0.7}, {corners: 6, turn: 0.75, notch: 0.7},
	}
)

func (m marker) filled() marker {
	m.solid = true
	return m
}

func (m marker) draw(c draw.Canvas, colour color.Color, at vg.Point, radius vg.Length) {
	var path vg.Path
	radius *= 0.85 + 1.2/vg.Length(m.corners) + 0.6*m.notch // so that all look the same size
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		reach := radius * (1 - m.notch*vg.Length(i%2))
		corner := at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(reach))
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
		return style{colours[i], dashes[i%len(dashes)], shapes[i]}
	}
	along := float64(i) / float64(n-1)
	shade := color.RGBA{uint8(10 + 230*along), uint8(30 + 130*along), uint8(120 - 100*along), 255}
	return style{shade, nil, circle}
}

// schemeStyles gives each built-in scheme a style of its own, whatever it is plotted with. Any other
// gets a solid marker that follows from its name, or the next one if a scheme earlier in the alphabet has that.
func schemeStyles(names []string) map[string]style {
	var all []style
	styles := map[string]style{}
	for i, scheme := range mac.AllSchemes() {
		s := styleOf(i%len(colours), len(colours))
		if i >= len(colours) {
			s = style{colours[(i+5)%len(colours)], dashes[i%len(dashes)], s.marker.filled()}
		}
		styles[scheme.Name] = s
	}
	for i, colour := range ownColours {
		all = append(all, style{colour, dashes[(i+3)%len(dashes)], shapes[len(shapes)-len(ownColours)+i].filled()})
	}
	isTaken := make([]bool, len(all))
	for _, name := range slices.Sorted(slices.Values(names)) {
		if _, isStyled := styles[name]; isStyled {
			continue
		}
		if !slices.Contains(isTaken, false) {
			return nil
		}
		i := int(crc32.ChecksumIEEE([]byte(name)) % uint32(len(all)))
		for isTaken[i] {
			i = (i + 1) % len(all)
		}
		isTaken[i] = true
		styles[name] = all[i]
	}
	return styles
}

// faded returns a colour halfway to white.
func faded(colour color.Color) color.Color {
	r, g, b, _ := colour.RGBA()
	return color.RGBA{uint8(r>>9 + 128), uint8(g>>9 + 128), uint8(b>>9 + 128), 255}
}
