package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const padding vg.Length = 4

// A sheet is a picture laid out: its panels in a grid, and under them a legend and the notes.
// The width is given, and the height follows from what must fit.
type sheet struct {
	width, height vg.Length
	plots         [][]*plot.Plot // by row and column, nil where the last row ends
	labels        []labels       // of each panel
	tiles         draw.Tiles
	legend        legend
	ownLegends    []legend // of each panel, if they cannot share one
	notes         string
}

func layOut(p Picture) *sheet {
	columns := p.columns()
	rows := (len(p.panels) + columns - 1) / columns
	usualWidth := cmp.Or(p.panels[0].width, 4*vg.Inch)*vg.Length(columns) + vg.Inch
	s := &sheet{width: cmp.Or(p.forPaper, usualWidth)}
	s.addLegends(p, columns)
	if p.forPaper == 0 {
		s.notes = wrap(p.notes(), smallText, s.width-4*padding)
	}

	var underPanel, dataHeight vg.Length
	for _, l := range s.ownLegends {
		underPanel = max(underPanel, l.height())
	}
	usualHeight := min(max(0.52*s.width/vg.Length(columns), 1.3*vg.Inch), 3.5*vg.Inch)
	for _, panel := range p.panels {
		dataHeight = max(dataHeight, cmp.Or(panel.height, usualHeight))
	}
	s.tiles = draw.Tiles{
		Rows: rows, Cols: columns, PadX: 2 * padding, PadY: 2*padding + underPanel,
		PadLeft: padding, PadRight: padding, PadTop: 2 * padding, PadBottom: s.footHeight() + underPanel,
	}

	// Text is fitted to the room for data, which depends on the text in turn. Each round comes closer.
	data := vg.Point{X: s.width / vg.Length(columns), Y: dataHeight}
	s.height = vg.Length(rows) * (dataHeight + 10*vg.Inch)
	for range 3 {
		s.makePlots(p, data)
		whole := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: s.width, Y: s.height}}}
		got := s.plots[0][0].DataCanvas(plot.Align(s.plots, s.tiles, whole)[0][0]).Size()
		data.X = max(min(data.X, got.X), vg.Inch/2)
		s.height += vg.Length(rows) * (dataHeight - got.Y)
	}
	s.height = vg.Length(math.Ceil(float64(s.height)))
	return s
}

// columns makes the grid about square, but gives a row to a few panels that share their axes.
func (p Picture) columns() int {
	count, siblings := len(p.panels), p.panels[0].siblings
	columns := int(math.Ceil(math.Sqrt(float64(count))))
	if count == 3 || siblings == 3 {
		columns = 3
	} else if siblings > 1 && siblings <= 4 && count > siblings {
		columns = siblings
	}
	narrowest := 1.7 * vg.Inch
	if count <= 3 {
		narrowest = 2.2 * vg.Inch // since so few also fit one above the other
	}
	if siblings == columns {
		narrowest = 1.1 * vg.Inch // since only the first has a y axis to label
	}
	forNames := vg.Length(p.panels[0].categories) * 1.4 * smallText
	narrowest = max(narrowest, forNames+0.8*vg.Inch)
	if p.forPaper > 0 {
		columns = min(columns, int(p.forPaper/narrowest))
	}
	return max(columns, 1)
}

func (s *sheet) addLegends(p Picture, columns int) {
	fullest := slices.MaxFunc(p.panels, func(a, b panel) int { return len(a.keys) - len(b.keys) }).keys
	isUnlisted := func(k key) bool {
		return !slices.ContainsFunc(fullest, func(listed key) bool { return listed.label == k.label })
	}
	if !slices.ContainsFunc(p.panels, func(panel panel) bool { return slices.ContainsFunc(panel.keys, isUnlisted) }) {
		s.legend = newLegend(fullest, s.width-padding)
		return
	}
	for _, panel := range p.panels {
		s.ownLegends = append(s.ownLegends, newLegend(panel.keys, s.width/vg.Length(columns)-2*padding))
	}
}

func (s *sheet) footHeight() vg.Length {
	height := s.legend.height() + padding
	if s.notes != "" {
		height += textStyle(smallText).Height(s.notes) + 2*padding
	}
	return height
}

// makePlots fits the text of each panel to the size of its data.
func (s *sheet) makePlots(p Picture, data vg.Point) {
	s.plots = make([][]*plot.Plot, s.tiles.Rows)
	for row := range s.plots {
		s.plots[row] = make([]*plot.Plot, s.tiles.Cols)
	}
	s.labels = make([]labels, len(p.panels))
	for i, panel := range p.panels {
		axes := newAxes()
		panel.plot(axes)
		if panel.categories > 0 {
			fitCategories(&axes.X, data.X)
		}
		thinLabels(&axes.X, data.X, true)
		thinLabels(&axes.Y, data.Y, false)

		l := p.labelsOf(panel, data)
		column := i % s.tiles.Cols
		if column > 0 && panel.place > 0 {
			l.y = ""
			axes.Y.Tick.Marker = unlabelled(axes.Y.Tick.Marker)
		}
		axes.Title.Text = blankLike(l.title)
		axes.X.Label.Text = blankLike(l.x)
		axes.Y.Label.Text = blankLike(l.y)
		s.labels[i] = l
		s.plots[i/s.tiles.Cols][column] = axes
	}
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
		axis.Padding = 2
	}
	return p
}

func (s *sheet) draw(c draw.Canvas) {
	for i, tile := range slices.Concat(plot.Align(s.plots, s.tiles, c)...) {
		row, column := i/s.tiles.Cols, i%s.tiles.Cols
		if axes := s.plots[row][column]; axes != nil {
			axes.Draw(tile)
			s.labels[i].draw(c, tile, axes.DataCanvas(tile))
		}
		if i < len(s.ownLegends) {
			s.ownLegends[i].draw(c, vg.Point{X: centreOf(s.tiles.At(c, column, row).Rectangle).X, Y: tile.Min.Y})
		}
	}
	s.legend.draw(c, vg.Point{X: c.Center().X, Y: s.footHeight()})
	if s.notes != "" {
		style := textStyle(smallText)
		style.XAlign = draw.XCenter
		c.FillText(style, vg.Point{X: c.Center().X, Y: 2 * padding}, s.notes)
	}
}
