// Package plots draws results, timelines and recordings as SVG, PNG and PDF.
// The same data gives the same bytes.
package plots

import (
	"cmp"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Picture is one or more panels, which are laid out when it is rendered.
type Picture struct {
	panels []panel
	// forPaper is the width that the user has fixed, or 0. Titles and notes are then left to the paper's caption.
	forPaper vg.Length
}

// A panel is one pair of axes, and what is said about it.
type panel struct {
	title          string // is not drawn for a paper, whose caption has it
	heading        string // tells the panel from the others of its picture
	xLabel, yLabel string
	yQualifier     string // follows yLabel, even if the user replaces that
	isSideways     bool   // xLabel stands at the side, and yLabel at the bottom
	keys           []key
	notes          []string // sentences that explain the marks
	omissions      []string // sentences that say what is not drawn

	// siblings is the number of neighbouring panels that share their axes, this one included.
	// place is this panel's index among them.
	place, siblings int
	categories      int       // how many names stand along the bottom, if it has no numbers
	rows            []string  // the names down the side, if it has no numbers. The first is at 0 on that axis, the next at 1.
	rowHeight       vg.Length // the least height of each of the rows
	width           vg.Length // if set, the width of the panel unless the user has fixed the picture's
	height          vg.Length // if set, the height of its data
	// plot scales the axes, but for that of the rows, and adds the data.
	plot func(*plot.Plot)
}

// Join returns one picture with the panels of all.
func Join(pictures ...Picture) (joined Picture) {
	for _, p := range pictures {
		joined.panels = append(joined.panels, p.panels...)
		joined.forPaper = p.forPaper
	}
	return joined
}

// With returns the picture at a width in inches, and with other labels on its axes. 0 and "" change nothing.
func (p Picture) With(inches float64, xLabel, yLabel string) Picture {
	p.forPaper = vg.Length(inches) * vg.Inch
	p.panels = slices.Clone(p.panels)
	for i := range p.panels {
		panel := &p.panels[i]
		panel.xLabel = cmp.Or(xLabel, panel.xLabel)
		panel.yLabel = cmp.Or(yLabel, panel.yLabel)
	}
	return p
}

// LeftToCaption returns the notes of a picture that does not show them itself.
func (p Picture) LeftToCaption() string {
	if p.forPaper == 0 {
		return ""
	}
	return p.notes()
}

// notes returns the sentences that explain the picture, each once.
func (p Picture) notes() string {
	var notes []string
	for _, panel := range p.panels {
		notes = append(notes, panel.notes...)
	}
	return strings.Join(distinct(append(notes, p.omissions()...)), " ")
}

func (p Picture) omissions() (omissions []string) {
	for _, panel := range p.panels {
		omissions = append(omissions, panel.omissions...)
	}
	return distinct(omissions)
}

func distinct(texts []string) (once []string) {
	for _, text := range texts {
		if !slices.Contains(once, text) {
			once = append(once, text)
		}
	}
	return once
}

func fill(c draw.Canvas, colour color.Color, r vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(r.Path())
}

func centreOf(box vg.Rectangle) vg.Point { return box.Min.Add(box.Max).Scale(0.5) }

// layer makes a plotter of a function, which is given the canvas and a map from data to points on it.
type layer func(c draw.Canvas, at func(x, y float64) vg.Point)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	l(c, func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} })
}
