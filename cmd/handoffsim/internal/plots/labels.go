package plots

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// labels are the texts around a panel. We draw them ourselves, and give gonum blank text to keep room for them.
// Beside a logarithmic axis, gonum would misplace a label and shrink the data to make room for it.
type labels struct{ title, x, y string }

// blankLike returns blank text with as many lines as the given one.
func blankLike(text string) string {
	if text == "" {
		return ""
	}
	return strings.Repeat(" \n", strings.Count(text, "\n")) + " "
}

func (l labels) draw(c, tile, data draw.Canvas) {
	style := textStyle(labelText)
	style.XAlign = draw.XCenter
	middleOf := func(text string) vg.Length { return min(data.Center().X, tile.Max.X-style.Width(text)/2) }
	c.FillText(style, vg.Point{X: middleOf(l.x), Y: tile.Min.Y + 2}, l.x)
	style.YAlign = draw.YTop
	c.FillText(style, vg.Point{X: middleOf(l.title), Y: tile.Max.Y + 2}, l.title)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: tile.Min.X - 1, Y: data.Center().Y}, l.y)
}

// qualified returns a panel's y label with its qualifier, which starts a new line if the two do not fit on one.
func qualified(panel panel, length vg.Length) string {
	whole := wrap(strings.TrimSpace(panel.yLabel+" "+panel.yQualifier), labelText, length)
	if panel.yQualifier == "" || !strings.Contains(whole, "\n") {
		return whole
	}
	return wrap(panel.yLabel, labelText, length) + "\n" + wrap(panel.yQualifier, labelText, length)
}

// labelsOf wraps the texts of a panel to the size of its data.
func (p Picture) labelsOf(panel panel, data vg.Point) labels {
	width, height := data.X+padding, data.Y+padding
	if panel.siblings <= 1 {
		width += 5 * padding // a lone panel's labels may reach under its y axis
	}
	l := labels{x: wrap(panel.xLabel, labelText, width), y: qualified(panel, height)}
	if panel.isSideways {
		l = labels{x: qualified(panel, width), y: wrap(panel.xLabel, labelText, height)}
	}
	switch {
	case p.forPaper == 0:
		l.title = wrap(cmp.Or(panel.title, panel.heading), labelText, width)
	case len(p.panels) > 1:
		l.title = wrap(panel.heading, labelText, width)
	}
	return l
}
