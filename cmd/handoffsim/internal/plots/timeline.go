package plots

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/cmd/handoffsim/internal/timeline"
	"handoffsim/mac"
)

var (
	puGrey      = color.Gray{Y: 205}
	hopGrey     = color.Gray{Y: 130}
	clashRed    = color.RGBA{200, 0, 0, 255}
	handoffLine = draw.LineStyle{Color: color.Black, Width: 0.6, Dashes: []vg.Length{2, 1.5}}
)

// pairColour starts with colours of different lightness, so that a few pairs can be told apart in grey.
func pairColour(pair int) color.Color {
	return colours[[]int{0, 5, 8, 1, 6, 10, 2, 4, 11, 9, 7, 3}[pair%len(colours)]]
}

// Timeline plots channels against slots.
func Timeline(w timeline.Window) Picture {
	return Picture{panels: []panel{{
		xLabel: fmt.Sprintf("Slot of run %d", w.Run), yLabel: "Channel",
		keys:   timelineKeys(w),
		notes:  []string{"Each pair has a colour. Pairs on one channel divide its row."},
		width:  min(max(6*vg.Inch, vg.Length(w.To-w.From)*7), 39*vg.Inch),
		height: min(max(vg.Length(w.Channels)*18, 0.6*vg.Inch), 11*vg.Inch),
		plot:   func(p *plot.Plot) { plotTimeline(p, w) },
	}}}
}

func plotTimeline(p *plot.Plot, w timeline.Window) {
	p.X.Min, p.X.Max = float64(w.From), float64(w.To)
	p.Y.Min, p.Y.Max = -0.5, float64(w.Channels)-0.5
	if w.Has(mac.EventGiveUp) {
		p.Y.Min-- // for a row above the channels
	}
	var channels plot.ConstantTicks
	for channel := 0; channel < w.Channels; channel += (w.Channels + 31) / 32 {
		channels = append(channels, plot.Tick{Value: float64(channel), Label: fmt.Sprint(channel)})
	}
	p.X.Tick.Marker = roundTicks(p.X.Min, p.X.Max, true)
	p.Y.Tick.Marker = channels
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		cells := w.Cells()
		for _, paint := range []painter{paintPU, paintData, paintSignals} {
			for channel, row := range cells {
				for i, cell := range row {
					x, y := float64(w.From)+float64(i), float64(channel)
					paint(c, cell, vg.Rectangle{Min: at(x, y+0.46), Max: at(x+1, y-0.46)})
				}
			}
		}
		drawHandoffs(c, at, w)
	}))
}

// A painter draws one aspect of a cell into its box.
type painter func(draw.Canvas, timeline.Cell, vg.Rectangle)

func paintPU(c draw.Canvas, cell timeline.Cell, box vg.Rectangle) {
	if cell.PU {
		box.Max.X += 0.3 // without an overlap, viewers show seams between slots
		fill(c, puGrey, box)
	}
}

func paintData(c draw.Canvas, cell timeline.Cell, box vg.Rectangle) {
	height := box.Size().Y
	for i, sender := range cell.Senders {
		lane := 0.7 * height / vg.Length(len(cell.Senders))
		bottom := box.Min.Y + 0.15*height + lane*vg.Length(i)
		bar := box
		bar.Min.Y = bottom
		bar.Max.Y = bottom + lane
		if sender.Kind == mac.EventData {
			bar.Max.X += 0.3
			fill(c, pairColour(sender.Pair), bar)
			continue
		}
		pen := draw.LineStyle{Color: pairColour(sender.Pair), Width: 0.8}
		c.SetLineStyle(pen)
		c.Stroke(bar.Path())
		c.StrokeLine2(pen, bar.Min.X, bar.Min.Y, bar.Max.X, bar.Max.Y)
	}
}

func paintSignals(c draw.Canvas, cell timeline.Cell, box vg.Rectangle) {
	middle := centreOf(box)
	size := min(max(box.Size().X/6, 0.5), 1) // so that the marks of narrow slots stay apart
	switch {
	case cell.RTS:
		triangle.filled().draw(c, color.White, middle, 3.6*size)
		answered := triangle
		answered.solid = cell.CTS
		answered.draw(c, color.Black, middle, 2.6*size)
	case cell.Hop:
		circle.filled().draw(c, hopGrey, middle, size)
	}
	if cell.Switch {
		c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 1.6}, box.Min.X, middle.Y, box.Max.X, middle.Y)
	}
	if cell.Lost {
		square.filled().draw(c, color.White, middle, 2.2*size)
		square.draw(c, color.Black, middle, 2.2*size)
	}
	if cell.Blocked {
		circle.draw(c, color.Black, middle, 2.8*size)
	}
	if cell.Clash {
		arm := 3 * size
		for _, pen := range []draw.LineStyle{{Color: color.White, Width: 3 * size}, {Color: clashRed, Width: 1.4 * size}} {
			c.StrokeLine2(pen, middle.X-arm, middle.Y-arm, middle.X+arm, middle.Y+arm)
			c.StrokeLine2(pen, middle.X-arm, middle.Y+arm, middle.X+arm, middle.Y-arm)
		}
	}
}

// drawHandoffs joins the end of each frame after which a pair leaves to the start of the pair's next one.
func drawHandoffs(c draw.Canvas, at func(x, y float64) vg.Point, w timeline.Window) {
	left := map[int]vg.Point{}
	for _, e := range w.Events {
		end := at(float64(e.Slot+1), float64(e.Channel))
		if e.Kind == mac.EventHandoff || e.Kind == mac.EventLost || e.Kind == mac.EventLeave {
			left[e.Pair] = end
			diamond.filled().draw(c, color.Black, end, 1.8)
		} else if e.Kind == mac.EventGiveUp {
			delete(left, e.Pair)
			drawGivingUp(c, pairColour(e.Pair), at(float64(e.Slot)+0.5, -1))
		} else if from, ok := left[e.Pair]; ok && e.Kind == mac.EventWin {
			start := end
			if w.NoRendezvous {
				start = at(float64(e.Slot), float64(e.Channel))
			}
			c.StrokeLines(handoffLine, []vg.Point{from, start})
			delete(left, e.Pair)
		}
	}
}

func drawGivingUp(c draw.Canvas, colour color.Color, at vg.Point) {
	marker{corners: 3, turn: 0.75, solid: true}.draw(c, colour, at, 2.4)
}

func timelineKeys(w timeline.Window) []key {
	sample := func(label string, cell timeline.Cell, paint painter) key {
		return key{label, func(c draw.Canvas, box vg.Rectangle) { paint(c, cell, box) }}
	}
	keys := []key{
		swatch("PU", puGrey),
		sample("clean data", timeline.Cell{Senders: []mac.Event{{Kind: mac.EventData}}}, paintData),
		sample("collided data", timeline.Cell{Senders: []mac.Event{{Kind: mac.EventCollided}}}, paintData),
		{"handoff", func(c draw.Canvas, box vg.Rectangle) {
			y := centreOf(box).Y
			c.StrokeLine2(handoffLine, box.Min.X+2, y, box.Max.X, y)
			diamond.filled().draw(c, color.Black, vg.Point{X: box.Min.X + 2, Y: y}, 1.8)
		}},
	}
	if !w.NoRendezvous {
		keys = append(keys,
			sample("hop channel", timeline.Cell{Hop: true}, paintSignals),
			sample("RTS, no CTS", timeline.Cell{RTS: true}, paintSignals),
			sample("RTS/CTS", timeline.Cell{RTS: true, CTS: true}, paintSignals))
	}
	keys = append(keys, sample("clash", timeline.Cell{Clash: true}, paintSignals))
	if w.PicksBlind {
		keys = append(keys, sample("blocked pick", timeline.Cell{Blocked: true}, paintSignals))
	}
	if w.Has(mac.EventSwitch) {
		keys = append(keys, sample("switching", timeline.Cell{Switch: true}, paintSignals))
	}
	if w.Has(mac.EventLost) {
		keys = append(keys, sample("lost frame", timeline.Cell{Lost: true}, paintSignals))
	}
	if w.Has(mac.EventGiveUp) {
		keys = append(keys, key{"packet given up", func(c draw.Canvas, box vg.Rectangle) { drawGivingUp(c, color.Black, centreOf(box)) }})
	}
	if w.Pairs > 1 && w.Pairs <= len(colours) {
		for pair := range w.Pairs {
			keys = append(keys, swatch(w.PairName(pair), pairColour(pair)))
		}
	}
	return keys
}
