package plots

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	margin      vg.Length = 8
	legendRow   vg.Length = 13
	sampleWidth vg.Length = 26
)

// A key is one entry of a legend.
type key struct {
	label  string
	sample func(c draw.Canvas, box vg.Rectangle)
}

// framed puts a legend and a line of explanation under a plot, where they cannot hide any data.
func framed(p *plot.Plot, width, height vg.Length, keys []key, explanation string) Picture {
	font := textStyle(8.5)
	font.YAlign = draw.YCenter
	var keyWidth vg.Length
	for _, k := range keys {
		keyWidth = max(keyWidth, sampleWidth+font.Width(k.label)+16)
	}
	columns := max(1, min(len(keys), int((width-2*margin)/max(keyWidth, 1))))
	rows := (len(keys) + columns - 1) / columns
	columns = max(1, (len(keys)+rows-1)/max(rows, 1))
	below := vg.Length(rows+1)*legendRow + margin

	return Picture{width, height + below, func(c draw.Canvas) {
		p.Draw(draw.Crop(c, margin, -margin-4, below+4, -margin))
		left := c.Center().X - keyWidth*vg.Length(columns)/2 + 6
		for i, k := range keys {
			column, row := vg.Length(i%columns), vg.Length(i/columns)
			at := vg.Point{X: left + keyWidth*column, Y: c.Min.Y + below - legendRow*(row+0.6)}
			k.sample(c, vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: sampleWidth, Y: 4})})
			c.FillText(font, at.Add(vg.Point{X: sampleWidth + 4}), k.label)
		}
		small := textStyle(7.5)
		small.XAlign = draw.XCenter
		c.FillText(small, vg.Point{X: c.Center().X, Y: c.Min.Y + margin - 2}, explanation)
	}}
}

func centreOf(box vg.Rectangle) vg.Point { return box.Min.Add(box.Max).Scale(0.5) }
