package plots

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const sampleWidth vg.Length = 28

// A key is one entry of a legend.
type key struct {
	label  string
	sample func(c draw.Canvas, box vg.Rectangle)
}

func swatch(label string, colour color.Color) key {
	return key{label, func(c draw.Canvas, box vg.Rectangle) { fill(c, colour, box) }}
}

// A legend is keys in rows. It stands under the axes, where it cannot hide any data.
type legend struct {
	keys      []key
	widths    []vg.Length // of the columns
	rowHeight vg.Length
}

// newLegend arranges the keys in the fewest rows that fit a width.
func newLegend(keys []key, width vg.Length) legend {
	const gaps = 12
	style := textStyle(smallText)
	var l legend
	for _, k := range keys {
		k.label = wrap(clip(k.label, 120), smallText, width-sampleWidth-gaps)
		l.rowHeight = max(l.rowHeight, style.Height(k.label)+3)
		l.keys = append(l.keys, k)
	}
	for rows := 1; rows <= len(keys); rows++ {
		l.widths = make([]vg.Length, (len(keys)+rows-1)/rows)
		for i, k := range l.keys {
			column := i % len(l.widths)
			l.widths[column] = max(l.widths[column], sampleWidth+gaps+style.Width(k.label))
		}
		if sum(l.widths) <= width {
			break
		}
	}
	return l
}

func sum(lengths []vg.Length) (total vg.Length) {
	for _, length := range lengths {
		total += length
	}
	return total
}

func (l legend) height() vg.Length {
	if len(l.keys) == 0 {
		return 0
	}
	rows := (len(l.keys) + len(l.widths) - 1) / len(l.widths)
	return vg.Length(rows)*l.rowHeight + padding
}

// draw centres the legend under a point.
func (l legend) draw(c draw.Canvas, top vg.Point) {
	style := textStyle(smallText)
	style.YAlign = draw.YCenter
	for i, k := range l.keys {
		column, row := i%len(l.widths), vg.Length(i/len(l.widths))
		at := top.Add(vg.Point{X: sum(l.widths[:column]) - sum(l.widths)/2 + 4, Y: -padding - l.rowHeight*(row+0.5)})
		k.sample(c, vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: sampleWidth, Y: 4})})
		c.FillText(style, at.Add(vg.Point{X: sampleWidth + 3, Y: 1}), k.label)
	}
}
