package plots

import (
	"image"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"handoffsim/radio/trace"
)

const (
	heatWidth  = 1200
	heatHeight = 640
)

func heat(busyShare float64) color.Gray { return color.Gray{Y: uint8(244 - 224*busyShare)} }

// Occupancy plots which channels of a recording are busy over time.
func Occupancy(r *trace.Recording) Picture {
	channels := len(r.Names)
	pixels := image.NewRGBA(image.Rect(0, 0, heatWidth, heatHeight))
	for y := range heatHeight {
		first, end := span(y, heatHeight, channels)
		for x := range heatWidth {
			from, to := span(x, heatWidth, r.Slots)
			busy := 0
			for channel := first; channel < end; channel++ {
				for slot := from; slot < to; slot++ {
					if r.Busy(channel, slot) {
						busy++
					}
				}
			}
			pixels.Set(x, heatHeight-1-y, heat(float64(busy)/float64((end-first)*(to-from))))
		}
	}
	var names plot.ConstantTicks
	for channel := 0; channel < channels; channel += (channels + 19) / 20 {
		names = append(names, plot.Tick{Value: float64(channel), Label: clip(r.Names[channel], 20)})
	}
	return Picture{panels: []panel{{
		xLabel: "Slot", yLabel: "Channel", width: 6 * vg.Inch,
		keys:  []key{swatch("free", heat(0)), swatch("half busy", heat(0.5)), swatch("busy", heat(1))},
		notes: []string{"Where a dot covers several slots or channels, its shade is their busy share."},
		plot: func(p *plot.Plot) {
			p.Add(plotter.NewImage(pixels, 0, -0.5, float64(r.Slots), float64(channels)-0.5))
			p.X.Tick.Marker = roundTicks(0, float64(r.Slots), true)
			p.Y.Tick.Marker = names
		},
	}}}
}

// span returns the range of items that a pixel covers when the items are spread over a row of pixels. It is never empty.
func span(pixel, pixels, items int) (from, to int) {
	from = int(int64(pixel) * int64(items) / int64(pixels))
	return from, max(from+1, int(int64(pixel+1)*int64(items)/int64(pixels)))
}
