package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	padding     vg.Length = 4
	axisPadding vg.Length = 2 // between an axis and the data
	// The data of a panel is at least this wide and high. The picture gets taller to make room.
	leastWidth  = 0.7 * vg.Inch
	leastHeight = 1.5 * vg.Inch
)

// A sheet is a picture laid out: its panels in a grid, and under them a legend and the notes.
// The width is given, and the height follows from what must fit.
type sheet struct {
	width, height vg.Length
	columns       int
	tiles         []tile // one for each panel
	legend        legend
	notes         string
}

// A tile is a panel with its place on the sheet.
type tile struct {
	axes    *plot.Plot
	labels  labels
	legend  legend       // the panel's own, if the panels cannot share one
	data    vg.Rectangle // y counts from the top of the sheet, and so is negative
	margins vg.Rectangle // the room that axes and labels take: Min to the left of and below the data, Max to the right and above
}

// layOut takes as many columns as leave each panel room for its data.
func layOut(p Picture) *sheet {
	for columns := p.columns(); ; columns-- {
		if s := layOutIn(p, columns); columns == 1 || s.tiles[0].data.Size().X >= leastWidth {
			return s
		}
	}
}

func layOutIn(p Picture, columns int) *sheet {
	usualWidth := cmp.Or(p.panels[0].width, 4*vg.Inch)*vg.Length(columns) + vg.Inch
	s := &sheet{width: cmp.Or(p.forPaper, usualWidth), columns: columns, tiles: make([]tile, len(p.panels))}
	s.addLegends(p)
	if p.forPaper == 0 {
		s.notes = wrap(p.notes(), smallText, s.width-4*padding)
	}
	// Text is fitted to the width of the data, which depends on the text in turn. Each round comes closer.
	dataWidth := s.width / vg.Length(columns)
	for range 3 {
		for i := range s.tiles {
			s.makeTile(p, i, dataWidth)
		}
		dataWidth = min(dataWidth, s.placeColumns())
	}
	s.height = vg.Length(math.Ceil(float64(s.placeRows() + s.footHeight())))
	return s
}

// placeColumns gives the data of all panels the same width, and returns it.
func (s *sheet) placeColumns() vg.Length {
	left, right := make([]vg.Length, s.columns), make([]vg.Length, s.columns)
	for i, t := range s.tiles {
		column := i % s.columns
		left[column] = max(left[column], t.margins.Min.X+padding)
		right[column] = max(right[column], t.margins.Max.X+padding)
	}
	width := max((s.width-sum(left)-sum(right))/vg.Length(s.columns), vg.Inch/4)
	for i := range s.tiles {
		column, data := i%s.columns, &s.tiles[i].data
		data.Min.X = sum(left[:column+1]) + sum(right[:column]) + vg.Length(column)*width
		data.Max.X = data.Min.X + width
	}
	return width
}

// placeRows makes each row as tall as its panels need, and returns the height of all.
func (s *sheet) placeRows() (height vg.Length) {
	for row := range slices.Chunk(s.tiles, s.columns) {
		var above, data, below vg.Length
		for _, t := range row {
			above = max(above, t.margins.Max.Y+2*padding)
			data = max(data, t.data.Size().Y)
			below = max(below, t.margins.Min.Y+t.legend.height())
		}
		for i := range row {
			row[i].data.Max.Y = -height - above
			row[i].data.Min.Y = -height - above - data
		}
		height += above + data + below
	}
	return height
}

// columns returns the number of columns to try first. The grid is about square, but up to four panels that share their axes get a row.
func (p Picture) columns() int {
	count, siblings := len(p.panels), p.panels[0].siblings
	columns := int(math.Ceil(math.Sqrt(float64(count))))
	if count == 3 || siblings == 3 {
		columns = 3
	} else if siblings > 1 && siblings <= 4 && count > siblings {
		columns = siblings
	}
	narrowest := 3.25 / 2 * vg.Inch // two fit the narrowest column that journals have
	if count <= 3 {
		narrowest = 2.2 * vg.Inch // so few panels also fit one above the other
	}
	if _, isShared := p.fullestKeys(); siblings == columns && isShared {
		narrowest = 1.1 * vg.Inch // only the first panel of a row has labels on its y axis, and none has a legend
	}
	forNames := vg.Length(p.panels[0].categories) * 1.4 * smallText
	narrowest = max(narrowest, forNames+0.8*vg.Inch)
	if p.forPaper > 0 {
		columns = min(columns, int(p.forPaper/narrowest))
	}
	return max(columns, 1)
}

// fullestKeys returns the longest list of keys that a panel has, and whether it explains all panels.
func (p Picture) fullestKeys() (fullest []key, isShared bool) {
	fullest = slices.MaxFunc(p.panels, func(a, b panel) int { return len(a.keys) - len(b.keys) }).keys
	isUnlisted := func(k key) bool {
		return !slices.ContainsFunc(fullest, func(listed key) bool { return listed.label == k.label })
	}
	return fullest, !slices.ContainsFunc(p.panels, func(panel panel) bool { return slices.ContainsFunc(panel.keys, isUnlisted) })
}

func (s *sheet) addLegends(p Picture) {
	if fullest, isShared := p.fullestKeys(); isShared {
		s.legend = newLegend(fullest, s.width-padding)
		return
	}
	for i, panel := range p.panels {
		if panel.place >= panel.siblings-1 { // siblings have the same keys, so the last one explains them all
			s.tiles[i].legend = newLegend(panel.keys, s.width/vg.Length(s.columns)-2*padding)
		}
	}
}

func (s *sheet) footHeight() vg.Length {
	height := s.legend.height() + padding
	if s.notes != "" {
		height += textStyle(smallText).Height(s.notes) + 2*padding
	}
	return height
}

// makeTile fits the text of the panel at an index to a width of its data, and measures the room that the text takes.
func (s *sheet) makeTile(p Picture, i int, dataWidth vg.Length) {
	panel, t := p.panels[i], &s.tiles[i]
	share := s.width / vg.Length(s.columns)
	height := cmp.Or(panel.height, min(0.52*share, 3.5*vg.Inch))
	t.axes = newAxes()
	if panel.rows != nil {
		tallest := nameRows(&t.axes.Y, panel.rows, min(max(0.38*share, 0.7*vg.Inch), 1.8*vg.Inch))
		height = vg.Length(t.axes.Y.Max-t.axes.Y.Min) * max(panel.rowHeight, tallest+padding)
	}
	data := vg.Point{X: dataWidth, Y: max(height, leastHeight)}
	panel.plot(t.axes)
	if panel.categories > 0 {
		fitCategories(&t.axes.X, data.X)
	}
	thinLabels(&t.axes.X, data.X, true)
	thinLabels(&t.axes.Y, data.Y, false)

	t.labels = p.labelsOf(panel, data)
	if i%s.columns > 0 && panel.place > 0 && slices.Equal(panel.rows, p.panels[i-1].rows) {
		t.labels.y = ""
		t.axes.Y.Tick.Marker = unlabelled(t.axes.Y.Tick.Marker)
	}
	t.axes.Title.Text = blankLike(t.labels.title)
	t.axes.X.Label.Text = blankLike(t.labels.x)
	t.axes.Y.Label.Text = blankLike(t.labels.y)

	// How far a tick's label juts out depends on the size, so a first measure with room to spare is followed by a closer one.
	t.data = vg.Rectangle{Max: data}
	t.margins = vg.Rectangle{Min: vg.Point{X: 1000, Y: 1000}, Max: vg.Point{Y: 1000}}
	for range 2 {
		whole := t.whole()
		inner := t.axes.DataCanvas(draw.Canvas{Rectangle: whole})
		t.margins = vg.Rectangle{Min: inner.Min.Sub(whole.Min), Max: whole.Max.Sub(inner.Max)}
	}
}

func (t *tile) whole() vg.Rectangle {
	return vg.Rectangle{Min: t.data.Min.Sub(t.margins.Min), Max: t.data.Max.Add(t.margins.Max)}
}

func newAxes() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = textStyle(labelText).Font
	p.Title.Padding = padding
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = textStyle(labelText).Font
		axis.Tick.Label.Font = textStyle(smallText).Font
		axis.Tick.Label.Handler = textStyle(smallText).Handler
		axis.Label.Padding = 3
		axis.Tick.Length = 3
		axis.Padding = axisPadding
	}
	return p
}

func (s *sheet) draw(c draw.Canvas) {
	for i, t := range s.tiles {
		t.data = t.data.Add(vg.Point{Y: s.height})
		whole := draw.Canvas{Canvas: c.Canvas, Rectangle: t.whole()}
		t.axes.Draw(whole)
		t.labels.draw(c, whole, t.axes.DataCanvas(whole))
		middle := (vg.Length(i%s.columns) + 0.5) * s.width / vg.Length(s.columns)
		t.legend.draw(c, vg.Point{X: middle, Y: whole.Min.Y})
	}
	s.legend.draw(c, vg.Point{X: c.Center().X, Y: s.footHeight()})
	if s.notes != "" {
		style := textStyle(smallText)
		style.XAlign = draw.XCenter
		c.FillText(style, vg.Point{X: c.Center().X, Y: 2 * padding}, s.notes)
	}
}
