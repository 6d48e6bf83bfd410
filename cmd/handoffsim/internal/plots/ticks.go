package plots

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// fitCategories keeps the names along an axis level if their words fit, and otherwise turns them.
func fitCategories(axis *plot.Axis, length vg.Length) {
	ticks := axis.Tick.Marker.(plot.ConstantTicks)
	style := &axis.Tick.Label
	room := length/vg.Length(axis.Max-axis.Min) - 2*padding
	isTooWide := func(word string) bool { return style.Width(word) > room }
	hasWideWord := func(tick plot.Tick) bool { return slices.ContainsFunc(strings.Fields(tick.Label), isTooWide) }
	if !slices.ContainsFunc(ticks, hasWideWord) {
		for i := range ticks {
			ticks[i].Label = wrap(ticks[i].Label, smallText, room)
		}
		return
	}
	for i := range ticks {
		ticks[i].Label += "  " // the spaces keep a turned name off its tick
	}
	style.Rotation = math.Pi / 2
	style.XAlign = draw.XRight
	style.YAlign = draw.YCenter
	if length > 2.5*vg.Inch && room > smallText {
		style.Rotation = math.Pi / 4
	}
}

// nameRows makes an axis list names from the top down, each wrapped to a width. It returns the height of the tallest name.
func nameRows(axis *plot.Axis, names []string, width vg.Length) (tallest vg.Length) {
	scaleCategories(axis, names)
	axis.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	ticks := axis.Tick.Marker.(plot.ConstantTicks)
	for i := range ticks {
		ticks[i].Label = wrap(ticks[i].Label, smallText, width)
		tallest = max(tallest, axis.Tick.Label.Height(ticks[i].Label))
	}
	return tallest
}

// thinLabels keeps every second label of an axis, or every third and so on, until none touches the next.
func thinLabels(axis *plot.Axis, length vg.Length, isHorizontal bool) {
	ticks := slices.Clone(axis.Tick.Marker.(plot.ConstantTicks))
	var labelled []int
	needed := smallText + 1
	for i, tick := range ticks {
		if tick.Label == "" {
			continue
		}
		labelled = append(labelled, i)
		if isHorizontal && axis.Tick.Label.Rotation == 0 {
			needed = max(needed, axis.Tick.Label.Width(tick.Label)+1.5*padding)
		}
	}
	last := math.Inf(1)
	for _, i := range labelled {
		position := axis.Norm(ticks[i].Value)
		if vg.Length(math.Abs(position-last))*length < needed {
			ticks[i].Label = ""
		} else {
			last = position
		}
	}
	axis.Tick.Marker = ticks
}

func unlabelled(marker plot.Ticker) plot.ConstantTicks {
	ticks := slices.Clone(marker.(plot.ConstantTicks))
	for i := range ticks {
		ticks[i].Label = ""
	}
	return ticks
}
