package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

var threeSchemes = []mac.Scheme{mac.Random, mac.Stay, mac.Payoff}

func colourOf(p *experiments.Point) color.Color {
	return schemeStyles(nil)[p.Setting.Scheme.Name].colour
}

// requireEstimate finds the marker, the error bar and its caps. at places a value, and the caps lie in a direction.
func (d drawing) requireEstimate(t *testing.T, colour color.Color, e stats.Estimate, at func(float64) spot, caps int) {
	t.Helper()
	if low, high := at(e.Low), at(e.High); math.Hypot(low[0]-high[0], low[1]-high[1]) < 4*tolerance {
		t.Fatalf("%v is too narrow to tell its mean from its ends", e)
	}
	if !d.hasMarker(colour, at(e.Mean)) {
		t.Errorf("%v has no marker at %.2f", e, at(e.Mean))
	}
	if !d.hasLine(colour, at(e.Low), at(e.High)) || !d.hasCap(colour, at(e.Low), caps) || !d.hasCap(colour, at(e.High), caps) {
		t.Errorf("%v has no capped bar from %.2f to %.2f", e, at(e.Low), at(e.High))
	}
}

func TestCurvesShowTheMeansIntervalsAndModel(t *testing.T) {
	const m = experiments.PacketDelay
	for axis, isLogX := range map[string]bool{"pu-arrival=0.12,0.03,0.07": false, "pu-arrival=0.002,0.02,0.15": true} {
		results := study(t, threeSchemes, 1, axis)
		for _, isLog := range []bool{false, true} {
			d := readSVG(t, Metric(results, Family{m}, isLog).With(7, "", ""))
			x, y := d.rulerOf(along), d.rulerOf(up)
			lines := map[color.Color][]spot{}
			for i := range results.Points {
				p := &results.Points[i]
				at := func(value float64) spot {
					return spot{x.placeOf(t, p.Setting.PUArrival, isLogX), y.placeOf(t, value, isLog)}
				}
				d.requireEstimate(t, colourOf(p), p.Estimate(m), at, along)
				if model := p.Model(m); !math.IsNaN(model) {
					lines[colourOf(p)] = append(lines[colourOf(p)], at(model))
				} else {
					lines[faded(colourOf(p))] = append(lines[faded(colourOf(p))], at(p.Estimate(m).Mean))
				}
			}
			for colour, line := range lines {
				slices.SortFunc(line, func(a, b spot) int { return int(a[along] - b[along]) })
				if !d.hasLine(colour, line...) {
					t.Errorf("%s: no line goes through %.2f", axis, line)
				}
			}
		}
	}
}

func TestOneSettingHasItsSchemesDownTheSide(t *testing.T) {
	const m = experiments.PacketDelay
	results := study(t, threeSchemes, 1)
	for _, isLog := range []bool{false, true} {
		d := readSVG(t, Metric(results, Family{m}, isLog).With(7, "", ""))
		values, names := d.rulerOf(along), d.rulerOf(up)
		above := math.Inf(1)
		for i := range results.Points {
			p := &results.Points[i]
			row, isNamed := names.ticks[p.Setting.Scheme.Name]
			if !isNamed || row > above {
				t.Fatalf("the names are at %v", names.ticks)
			}
			above = row
			d.requireEstimate(t, colourOf(p), p.Estimate(m), func(value float64) spot { return spot{values.placeOf(t, value, isLog), row} }, up)
		}
	}
}

func TestDifferencesAreThoseOfTheResults(t *testing.T) {
	results := study(t, []mac.Scheme{mac.Stay, mac.Random, mac.Payoff}, 1, "pu-arrival=0.03,0.07,0.12")
	d := readSVG(t, Differences(results, Family{experiments.PacketDelay}))
	x, y := d.rulerOf(along), d.rulerOf(up)
	for _, difference := range results.Differences {
		p := difference.Point
		at := func(value float64) spot {
			return spot{x.placeOf(t, p.Setting.PUArrival, false), y.placeOf(t, value, false)}
		}
		d.requireEstimate(t, colourOf(p), difference.Estimate(experiments.PacketDelay), at, along)
	}
}

func TestLinesAndBandsOverTimeAreThoseOfTheSegments(t *testing.T) {
	results := study(t, threeSchemes[:2], 4)
	p := &results.Points[1]
	for _, isRegret := range []bool{false, true} {
		picture := OverTime(results, Family{experiments.Goodput}, false)
		if isRegret {
			picture = Regret(results, false)
		}
		d := readSVG(t, picture)
		x, y := d.rulerOf(along), d.rulerOf(up)
		var means, lows, highs []spot
		add := func(slot int64, e stats.Estimate) {
			at := func(value float64) spot { return spot{x.placeOf(t, float64(slot), false), y.placeOf(t, value, false)} }
			means = append(means, at(e.Mean))
			lows = append(lows, at(e.Low))
			highs = slices.Insert(highs, 0, at(e.High))
		}
		if isRegret {
			add(0, stats.Estimate{})
		}
		for _, s := range p.OverTime {
			if isRegret {
				add(s.To, s.Regret())
			} else {
				add((s.From+s.To)/2, s.Estimate(experiments.Goodput))
			}
		}
		isBand := func(path drawnPath) bool {
			return slices.EqualFunc(path.lines[0], slices.Concat(lows, highs), spot.isAt)
		}
		if !d.hasLine(colourOf(p), means...) || !slices.ContainsFunc(d.paths, isBand) {
			t.Errorf("regret %v: no line through %.2f, or no band around it", isRegret, means)
		}
	}
}

func TestAnIntervalThatReachesZeroRunsOffALogarithmicAxis(t *testing.T) {
	estimate := func(mean, low, high float64) stats.Estimate {
		return stats.Estimate{Mean: mean, StdErr: 1, Low: low, High: high}
	}
	points := []point{{1, estimate(1, -0.5, 2.5), math.NaN()}, {2, estimate(1.2, 0.2, 2.2), math.NaN()}, {3, estimate(20, 0, 40), math.NaN()}}
	s := styleOf(0, 1)
	picture := chart{logY: true, curves: []curve{{style: s, points: slices.Clone(points)}}}.picture()
	d := readSVG(t, picture)
	x, y := d.rulerOf(along), d.rulerOf(up)
	for _, p := range points {
		at := func(value float64) spot { return spot{x.placeOf(t, p.x, false), y.placeOf(t, value, true)} }
		if p.Low > 0 {
			d.requireEstimate(t, s.colour, p.Estimate, at, along)
			continue
		}
		foot := spot{at(p.High)[along], x.edge}
		if !d.hasLine(s.colour, foot, at(p.High)) || d.hasCap(s.colour, foot, along) || !d.hasCap(s.colour, at(p.High), along) {
			t.Errorf("%v does not run without a cap to the foot of the axis, at %.2f", p.Estimate, foot)
		}
	}
}

func TestTheBudgetStacksItsPartsFromTheLeftAsItsLegendSays(t *testing.T) {
	s := experiments.Study{Setting: sim.Default(), Schemes: threeSchemes}
	s.Setting.Slots, s.Setting.Runs, s.Setting.SwitchSlots, s.Setting.SUArrival = 2000, 3, 2, 0.2 // so that no part is empty
	results, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	d := readSVG(t, Budget(results))
	shares, names := d.rulerOf(along), d.rulerOf(up)
	// fillAt returns the style of the rectangle that covers a spot, and its left and right ends.
	fillAt := func(at spot) (style string, from, to float64) {
		for _, p := range d.paths[1:] { // the first is the background
			if box := p.lines[0]; p.isClosed && !strings.Contains(p.style, "fill:none") &&
				box[0][along] < at[along] && at[along] < box[2][along] && box[0][up] < at[up] && at[up] < box[2][up] {
				return p.style, box[0][along], box[2][along]
			}
		}
		return "", 0, 0
	}
	words := []string{"Goodput", "Wasted", "PU collision", "Switching", "Waiting", "Idle"}
	for i := range results.Points {
		p, end := &results.Points[i], 0.0
		for part, m := range experiments.Budget() {
			from, to := shares.placeOf(t, end, false), shares.placeOf(t, end+p.Estimate(m).Mean, false)
			end += p.Estimate(m).Mean
			key := slices.IndexFunc(d.texts, func(text drawnText) bool { return text.text == words[part] })
			want, _, _ := fillAt(d.texts[key].place.of(-10, 2))
			got, left, right := fillAt(spot{(from + to) / 2, names.ticks[p.Setting.Scheme.Name]})
			if to-from < 4*tolerance || want == "" || got != want || !(spot{left, right}).isAt(spot{from, to}) {
				t.Errorf("%s of %s is %q from %.2f to %.2f, not %q from %.2f to %.2f", m, p.Setting.Scheme.Name, got, left, right, want, from, to)
			}
		}
	}
}

func TestThePDFPutsTextAndLinesWhereTheSVGDoes(t *testing.T) {
	results := study(t, threeSchemes, 1, "pu-law=fixed,geometric,uniform,pareto")
	picture := Join(Metric(results, Family{experiments.Goodput}, false), Budget(study(t, nil, 1))).With(2, "", "ε (turned)")
	svg, pdf := readSVG(t, picture), readPDF(t, picture)
	if len(svg.texts) != len(pdf.texts) || len(svg.paths) != len(pdf.paths) || len(svg.texts) < 20 {
		t.Fatalf("%d and %d texts, %d and %d paths", len(svg.texts), len(pdf.texts), len(svg.paths), len(pdf.paths))
	}
	for i, want := range svg.texts {
		got := pdf.texts[i]
		isSame := func(x, y float64) bool { return got.place.of(x, y).isAt(want.place.of(x, y)) }
		if got.text != want.text || !isSame(0, 0) || !isSame(10, 0) || !isSame(0, 10) {
			t.Errorf("%q is at %.2f, but %q at %.2f", got.text, got.place, want.text, want.place)
		}
	}
	for i, want := range svg.paths {
		if !slices.EqualFunc(pdf.paths[i].lines[0], slices.Concat(want.lines...), spot.isAt) {
			t.Errorf("a path is at %.2f, not at %.2f", pdf.paths[i].lines, want.lines)
		}
	}
}

func TestThePDFTagsItsFontAsASubsetAndHasNoGroup(t *testing.T) {
	picture := OverTime(study(t, nil, 2), Family{experiments.Goodput}, false)
	file := rendered(t, picture, "pdf")
	tagged := regexp.MustCompile(`/(BaseFont|FontName) /[A-Z]{6}\+LiberationSans\s`)
	if len(tagged.FindAll(file, -1)) != 3 || bytes.Contains(file, []byte("/Group")) {
		t.Errorf("it has a group, or its font is %q", tagged.FindAll(file, -1))
	}
	if other := rendered(t, picture.With(0, "other letters", ""), "pdf"); bytes.Equal(tagged.Find(file), tagged.Find(other)) {
		t.Error("two subsets have the same tag")
	}
	offsets := regexp.MustCompile(`(\d{10}) 00000 n`).FindAllSubmatch(file, -1)
	for i, offset := range offsets {
		if start, _ := strconv.Atoi(string(offset[1])); !bytes.HasPrefix(file[start:], fmt.Appendf(nil, "%d 0 obj", i+1)) {
			t.Errorf("object %d of %d has moved", i+1, len(offsets))
		}
	}
}

func TestEachTextOfAnSVGKeepsItsLengthInAnyFont(t *testing.T) {
	picture := Budget(study(t, threeSchemes, 1)).With(0, `<text x="1" style="font-family:Liberation Sans">`, "")
	for _, text := range readSVG(t, picture).texts {
		small, large := textStyle(smallText).Width(text.text).Points(), textStyle(labelText).Width(text.text).Points()
		if min(math.Abs(text.length-small), math.Abs(text.length-large)) > tolerance {
			t.Errorf("%q is %v points long", text.text, text.length)
		}
	}
}
