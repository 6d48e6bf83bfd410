package plots

import (
	"hash/crc32"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/mac"
)

// colours starts with Okabe and Ito's palette, which colour-blind readers can tell apart.
var colours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 140, 100, 255}, {0, 0, 0, 255},
	{190, 100, 155, 255}, {200, 135, 0, 255}, {60, 160, 215, 255}, {110, 110, 110, 255},
	{51, 34, 136, 255}, {130, 130, 40, 255}, {100, 60, 20, 255}, {0, 90, 90, 255},
}

// ownColours are for the schemes that have no fixed style. They are brighter than the others.
var ownColours = []color.RGBA{
	{220, 0, 50, 255}, {140, 30, 240, 255}, {60, 160, 0, 255}, {240, 120, 0, 255},
	{225, 0, 170, 255}, {0, 165, 175, 255}, {0, 70, 255, 255}, {150, 0, 70, 255},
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
	isBold bool // the line is twice as broad, and the marker larger
}

const markerRadius = 2.6

func (s style) mark(c draw.Canvas, at vg.Point) {
	radius := vg.Length(markerRadius)
	if s.isBold {
		radius *= 1.3
	}
	s.marker.draw(c, s.colour, at, radius)
}

// styleOf styles curve i of n. If there are more curves than colours, they go from dark to light.
func styleOf(i, n int) style {
	if n <= len(colours) {
		return style{colour: colours[i], dashes: dashes[i%len(dashes)], marker: shapes[i]}
	}
	along := float64(i) / float64(n-1)
	shade := color.RGBA{uint8(10 + 230*along), uint8(30 + 130*along), uint8(120 - 100*along), 255}
	return style{colour: shade, marker: circle}
}

// schemeStyles returns the styles of the built-in schemes, which never change, and of the other schemes among names.
// Those get a solid marker, and a colour that is unlike the others in the plot. A user's own scheme is also bold, so that it
// stands out in grey, and comes before the variants of built-in schemes. If the others are too many, the result is nil.
func schemeStyles(names []string) map[string]style {
	styles := map[string]style{}
	var used []color.Color
	for i, scheme := range mac.AllSchemes() {
		s := styleOf(i%len(colours), len(colours))
		if i >= len(colours) {
			s = style{colour: colours[(i+5)%len(colours)], dashes: dashes[i%len(dashes)], marker: s.marker.filled()}
		}
		styles[scheme.Name] = s
		if slices.Contains(names, scheme.Name) {
			used = append(used, s.colour)
		}
	}
	var own, variants []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		switch base := name[:strings.IndexAny(name+":", ":,")]; {
		case styles[base].colour == nil:
			own = append(own, name)
		case base != name:
			variants = append(variants, name)
		}
	}
	if len(own)+len(variants) > len(ownColours) {
		return nil
	}
	markers := slices.Clone(shapes[len(shapes)-len(ownColours):])
	for i, name := range slices.Concat(own, variants) {
		hash := int(crc32.ChecksumIEEE([]byte(name)) >> 1)
		place := hash % len(markers)
		for markers[place].solid { // a marker is filled when it is taken
			place = (place + 1) % len(markers)
		}
		markers[place].solid = true
		styles[name] = style{colour: unlike(used, hash), dashes: dashes[i%len(dashes)], marker: markers[place], isBold: i < len(own)}
		used = append(used, styles[name].colour)
	}
	return styles
}

// unlike returns the first of the ownColours, counting from an index, whose hue is far from all used ones, or else the farthest.
func unlike(used []color.Color, from int) (best color.Color) {
	const farEnough = 60
	farthest := -1.0
	for i := range ownColours {
		colour := ownColours[(from%len(ownColours)+i)%len(ownColours)]
		nearest := float64(farEnough)
		for _, other := range used {
			nearest = min(nearest, hueDistance(colour, other))
		}
		if nearest > farthest {
			best = colour
			farthest = nearest
		}
	}
	return best
}

// hueDistance compares two colours without regard to their lightness, which a thin line hardly shows.
func hueDistance(a, b color.Color) float64 {
	first, second := color.YCbCrModel.Convert(a).(color.YCbCr), color.YCbCrModel.Convert(b).(color.YCbCr)
	return math.Hypot(float64(first.Cb)-float64(second.Cb), float64(first.Cr)-float64(second.Cr))
}

// faded returns a colour halfway to white.
func faded(colour color.Color) color.Color {
	r, g, b, _ := colour.RGBA()
	return color.RGBA{uint8(r>>9 + 128), uint8(g>>9 + 128), uint8(b>>9 + 128), 255}
}
