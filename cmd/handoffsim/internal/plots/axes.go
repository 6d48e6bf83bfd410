package plots

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

func (ch chart) scaleX(axis *plot.Axis) {
	if ch.categories != nil {
		var ticks plot.ConstantTicks
		longest := 0
		for i, name := range ch.categories {
			ticks, longest = append(ticks, plot.Tick{Value: float64(i), Label: clip(name, 24)}), max(longest, len(name))
		}
		axis.Min, axis.Max, axis.Tick.Marker = -0.6, float64(len(ticks))-0.4, ticks
		if longest*len(ticks) > 64 {
			axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/6, draw.XRight, draw.YTop
		}
		return
	}
	var xs []float64
	for _, p := range ch.curves[0].points {
		xs = append(xs, p.x)
	}
	slices.Sort(xs)
	low, high := xs[0], xs[len(xs)-1]
	if len(xs) > 2 && low > 0 && high >= 50*low && xs[(len(xs)-1)/2] < high/5 {
		// Values such as 1, 10, 100 would pile up at one end.
		axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = low/1.2, high*1.2, plot.LogScale{}, plot.LogTicks{Prec: -1}
		return
	}
	whole := !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	scaleLinear(axis, low, high, whole)
}

func (ch chart) scaleY(axis *plot.Axis) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range ch.curves {
		for _, p := range c.points {
			for _, y := range []float64{p.Mean, p.Low, p.High, p.model} {
				if !math.IsNaN(y) {
					low, high = min(low, y), max(high, y)
				}
			}
		}
	}
	if low > high {
		low, high = 0, 1
	}
	scaleLinear(axis, low, high, false)
}

// scaleLinear leaves a little room around [low, high], and ticks it at round numbers.
func scaleLinear(axis *plot.Axis, low, high float64, whole bool) {
	room := (high - low) * 0.05
	if room <= 1e-12*math.Abs(high) {
		room = math.Abs(high) * 0.1
	}
	if room < 1e-300 {
		room = 1
	}
	axis.Min, axis.Max = low-room, high+room
	axis.Tick.Marker = roundTicks(axis.Min, axis.Max, whole)
}

func roundTicks(low, high float64, whole bool) (ticks plot.ConstantTicks) {
	rough := (high - low) / 8
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			if step *= factor; factor == 10 {
				power++
			}
			break
		}
	}
	if whole && step < 1 {
		step, power = 1, 0
	}
	first := math.Ceil(low / step)
	for i := 0.0; i < 12 && (first+i)*step <= high; i++ {
		value := (first + i) * step
		label := strconv.FormatFloat(value+0, 'f', max(0, -power), 64)
		if len(label) > 10 {
			label = strconv.FormatFloat(value, 'g', 6, 64)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}
