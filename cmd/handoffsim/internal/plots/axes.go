package plots

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

func (ch chart) scaleX(axis *plot.Axis) {
	if ch.categories != nil {
		scaleCategories(axis, ch.categories)
		return
	}
	if ch.duration > 0 {
		axis.Min, axis.Max = 0, ch.duration
		axis.Tick.Marker = roundTicks(0, ch.duration, true)
		return
	}
	var xs []float64
	for _, c := range ch.curves {
		for _, p := range c.points {
			xs = append(xs, p.x)
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	if len(xs) == 0 {
		xs = []float64{0}
	}
	low, high := xs[0], xs[len(xs)-1]
	if len(xs) > 2 && low > 0 && high >= 50*low && xs[(len(xs)-1)/2] < high/5 {
		scaleLog(axis, low, high) // values such as 1, 10, 100 would pile up at one end
		return
	}
	whole := !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	scaleLinear(axis, low, high, whole)
}

func scaleCategories(axis *plot.Axis, names []string) {
	var ticks plot.ConstantTicks
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: clip(name, 120)})
	}
	axis.Min = -0.6
	axis.Max = float64(len(ticks)) - 0.4
	axis.Tick.Marker = ticks
}

func scaleLog(axis *plot.Axis, low, high float64) {
	axis.Min = low / 1.2
	axis.Max = high * 1.2
	axis.Scale = plot.LogScale{}

	first := int(math.Floor(math.Log10(axis.Min)))
	last := int(math.Floor(math.Log10(axis.Max)))
	labelEvery := (last-first)/10 + 1
	isNarrow := axis.Max < 50*axis.Min // powers of ten alone would then give too few labels
	var ticks plot.ConstantTicks
	for power := first; power <= last; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%labelEvery == 0 || isNarrow && (axis.Max < 8*axis.Min || digit == 2 || digit == 5) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			if axis.Min <= tick.Value && tick.Value <= axis.Max && (digit == 1 || labelEvery == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	axis.Tick.Marker = ticks
}

// scaleY makes room for every value and interval. A logarithmic axis cannot reach 0, so an interval that goes
// far below all means runs off it.
func (ch chart) scaleY(axis *plot.Axis) {
	var values, ends []float64
	for _, c := range ch.curves {
		for _, p := range c.points {
			values = append(values, p.Mean, p.model)
			ends = append(ends, p.Low, p.High)
		}
	}
	low, high := math.Inf(1), math.Inf(-1)
	include := func(y float64) {
		if !math.IsNaN(y) && !math.IsInf(y, 0) {
			low = min(low, y)
			high = max(high, y)
		}
	}
	for _, y := range values {
		include(y)
	}
	least := low
	for _, y := range ends {
		if ch.logY && y < least/10 {
			y = least / 3
		}
		include(y)
	}
	if ch.zeroLine {
		low = min(low, 0)
		high = max(high, 0)
	}
	switch {
	case low > high:
		scaleLinear(axis, 0, 1, false)
	case ch.logY && high > 1.5*low: // a narrower range looks the same on a linear scale, which has more ticks
		scaleLog(axis, low, high)
	default:
		scaleLinear(axis, low, high, false)
	}
}

// keepPositive leaves out what a logarithmic axis cannot show.
func (ch *chart) keepPositive() {
	ch.zeroLine = false
	dropped := false
	for _, c := range ch.curves {
		for i := range c.points {
			p := &c.points[i]
			if p.Mean <= 0 {
				dropped = dropped || p.x > 0 || ch.duration == 0 // the regret always starts at 0, which needs no note
				p.Estimate = noEstimate
			}
			if p.model <= 0 {
				p.model = math.NaN()
			}
		}
	}
	if dropped {
		ch.omissions = append(ch.omissions, "Left out: values of 0 or less.")
	}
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
	step := roundStep((high - low) / 8)
	if whole {
		step = max(step, 1)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step*1.001))))
	first := math.Ceil(low / step)
	for i := 0.0; i < 12 && (first+i)*step <= high; i++ {
		value := (first + i) * step
		label := strconv.FormatFloat(value+0, 'f', decimals, 64)
		if len(label) > 10 {
			label = strconv.FormatFloat(value, 'g', 6, 64)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least rough.
func roundStep(rough float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5} {
		if unit*factor >= rough {
			return unit * factor
		}
	}
	return unit * 10
}
