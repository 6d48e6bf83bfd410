package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A textBox is where a line of text lies, in the frame that is turned with it.
type textBox struct {
	text  string
	size  vg.Length
	angle float64
	box   vg.Rectangle
}

// in returns the smallest rectangle of another frame that holds the box.
func (b textBox) in(angle float64) vg.Rectangle {
	sin, cos := math.Sincos(b.angle - angle)
	var xs, ys []vg.Length
	for _, p := range []vg.Point{b.box.Min, b.box.Max, {X: b.box.Min.X, Y: b.box.Max.Y}, {X: b.box.Max.X, Y: b.box.Min.Y}} {
		xs = append(xs, p.X*vg.Length(cos)-p.Y*vg.Length(sin))
		ys = append(ys, p.X*vg.Length(sin)+p.Y*vg.Length(cos))
	}
	return vg.Rectangle{Min: vg.Point{X: slices.Min(xs), Y: slices.Min(ys)}, Max: vg.Point{X: slices.Max(xs), Y: slices.Max(ys)}}
}

func (b textBox) reaches(other textBox) bool {
	r := other.in(b.angle)
	return r.Min.X < b.box.Max.X && b.box.Min.X < r.Max.X && r.Min.Y < b.box.Max.Y && b.box.Min.Y < r.Max.Y
}

type textFinder struct {
	recorder.Canvas
	angle float64
	found []textBox
}

func (f *textFinder) Rotate(angle float64) { f.angle = angle }
func (f *textFinder) Pop()                 { f.angle = 0 }

func (f *textFinder) FillString(face font.Face, at vg.Point, text string) {
	e := face.Extents()
	if text = strings.TrimRight(text, " "); text != "" {
		box := vg.Rectangle{Min: at.Sub(vg.Point{Y: e.Descent}), Max: at.Add(vg.Point{X: face.Width(text), Y: e.Ascent})}
		f.found = append(f.found, textBox{text, face.Font.Size, f.angle, box})
	}
}

func study(t *testing.T, schemes []mac.Scheme, overTime int, axes ...string) *experiments.Results {
	s := experiments.Study{Setting: sim.Default(), Schemes: schemes}
	s.Setting.Slots, s.Setting.Runs, s.Setting.OverTime = 2000, 3, overTime
	for _, text := range axes {
		name, values, _ := strings.Cut(text, "=")
		axis, _ := experiments.ParseAxis(name, values)
		s.Vary = append(s.Vary, axis)
	}
	results, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func everyKind(t *testing.T) map[string]Picture {
	wordy := mac.Stay
	wordy.Label = "ε-greedy with a name that is far too long for one line of a column of a paper"
	few := []mac.Scheme{mac.Payoff, wordy, mac.Sequence}
	many, curves := study(t, mac.Schemes(), 1), study(t, few, 1, "pu-arrival=0.001,0.01,0.1")
	three, four := study(t, few, 1, "slots=10000:50000:10000", "pairs=1,2,3"), study(t, few, 1, "pu-law=fixed,geometric", "pairs=1:4:1")
	overTime := study(t, few, 50, "pairs=1,2")
	figures, err := paper.Reproduce(t.Context(), paper.Figures()[4:], paper.Options{Setting: many.Points[0].Setting})
	if err != nil {
		t.Fatal(err)
	}
	grid := study(t, few, 2, "pu-law=fixed,geometric", "pairs=1:3:1")
	const goodput, delay = experiments.Goodput, experiments.PacketDelayP99
	return map[string]Picture{
		"names":       Join(Metric(many, Family{goodput}, false), Metric(many, Family{delay}, true), Differences(many, Family{goodput}), Differences(many, Family{delay})),
		"curves":      Join(Metric(curves, Family{delay}, true), Differences(curves, Family{goodput})),
		"three":       Join(Metric(three, Family{goodput}, false), Metric(three, Family{delay}, false)),
		"four":        Metric(four, Family{goodput}, false),
		"shades":      Metric(study(t, nil, 1, "pairs=1:3:1", "frames=1:30:1"), Family{goodput}, false),
		"over time":   Join(OverTime(overTime, Family{goodput}, false), Regret(overTime, true)),
		"budget":      Budget(many),
		"budgets":     Budget(curves),
		"mixed":       Join(Metric(grid, Family{goodput}, false), Budget(grid), Differences(grid, Family{delay}), Regret(grid, false)),
		"statuses":    Statuses(study(t, nil, 1), false),
		"the paper's": Join(Figure(figures[0], mac.Shared), Figure(figures[0], mac.Exclusive)),
	}
}

func TestNoPanelIsFlatAndNoTextIsSmallOrCutOrOverlaps(t *testing.T) {
	for name, picture := range everyKind(t) {
		for _, inches := range []float64{0, 2, 3.5, 5, 7.16} {
			t.Run(fmt.Sprint(name, inches), func(t *testing.T) {
				s, finder := layOut(picture.With(inches, "", "")), new(textFinder)
				s.draw(draw.NewCanvas(finder, s.width, s.height))
				if inches > 0 && s.width != vg.Length(inches)*vg.Inch || len(finder.found) < 5 {
					t.Errorf("it is %v points wide, and has %d texts", s.width, len(finder.found))
				}
				for _, tile := range s.tiles {
					whole := tile.whole()
					if size := tile.axes.DataCanvas(draw.Canvas{Rectangle: whole}).Size(); !(size.X > 0.5*vg.Inch && size.Y > 1.45*vg.Inch) {
						t.Errorf("a panel's data is %.0f points", size)
					}
				}
				for i, b := range finder.found {
					if r := b.in(0); b.size < 8 || !(r.Min.X >= 0 && r.Min.Y >= 0 && r.Max.X <= s.width && r.Max.Y <= s.height) {
						t.Errorf("%q is of %v points, at %v", b.text, b.size, r)
					}
					for _, other := range finder.found[:i] {
						if b.reaches(other) && other.reaches(b) {
							t.Errorf("%q overlaps %q", b.text, other.text)
						}
					}
				}
			})
		}
	}
}

func TestASchemeHasAMarkerOfItsOwnWhateverItIsPlottedWith(t *testing.T) {
	styles := schemeStyles([]string{"mine.py", "random", "mine.py:eps=1", "a", "b", "c", "d", "e", "f"})
	owners := map[marker]string{}
	for name, s := range styles {
		if owners[s.marker] != "" {
			t.Errorf("%s has the marker of %s", name, owners[s.marker])
		}
		owners[s.marker] = name
	}
	first := gridChart(study(t, []mac.Scheme{mac.Stay, mac.Payoff}, 1, "pairs=1,2"), Family{experiments.Goodput}, false, func(int, experiments.Metric) (point, bool) { return point{}, true })
	second := timeChart(study(t, []mac.Scheme{mac.Payoff, mac.Random}, 2), Family{experiments.Goodput}, false, func(int, experiments.Metric) []point { return nil })
	if len(owners) != len(mac.AllSchemes())+8 || fmt.Sprint(first.curves[1].style) != fmt.Sprint(second.curves[0].style) {
		t.Errorf("%d markers; payoff is %v and %v", len(owners), first.curves[1].style, second.curves[0].style)
	}
}

func TestAUsersSchemeStandsOutFromThoseBesideIt(t *testing.T) {
	builtIn := mac.AllSchemes()
	for i := range 200 {
		own := fmt.Sprintf("mine%d.py", i)
		names := []string{own, "predictive:margin=1"}
		for step := range 4 {
			names = append(names, builtIn[(i+step*(1+i/16))%len(builtIn)].Name)
		}
		styles := schemeStyles(names)
		for _, name := range names[1:] {
			mine, other := styles[own], styles[name]
			if !mine.isBold || mine.dashes != nil || other.isBold || hueDistance(mine.colour, other.colour) < 50 {
				t.Errorf("%s is %v, and %s %v", own, mine, name, other)
			}
		}
	}
}

func TestThePartsOfTheBudgetDifferInGrey(t *testing.T) {
	grey := func(p pattern) float64 { return float64(color.GrayModel.Convert(p.colour).(color.Gray).Y) }
	for i, p := range budgetPatterns {
		for _, other := range budgetPatterns[:i] {
			if (p.hatch == nil) == (other.hatch == nil) && math.Abs(grey(p)-grey(other)) < 60 {
				t.Errorf("%v looks like %v", p, other)
			}
		}
	}
}

func TestTheLabelOfADifferenceTakesTwoLinesAtMost(t *testing.T) {
	wordy := mac.Stay
	wordy.Label = "a baseline with a name that is far too long"
	results := study(t, []mac.Scheme{wordy, mac.Random}, 1, "pu-arrival=0.01,0.1", "pairs=1,2")
	for _, m := range []experiments.Metric{experiments.Goodput, experiments.PacketDelay} {
		if label := layOut(Differences(results, Family{m}).With(3.5, "", "")).tiles[0].labels.y; strings.Count(label, "\n") > 1 {
			t.Errorf("%q", label)
		}
	}
}

func TestAPictureTallerThanAPageGetsAWarning(t *testing.T) {
	one := Metric(study(t, nil, 1, "pairs=1,2"), Family{experiments.Goodput}, false)
	for count, want := range map[int]int{2: 0, 60: 1} {
		svg, warnings, err := Join(slices.Repeat([]Picture{one}, count)...).With(2, "", "").Render("svg")
		if err != nil || len(warnings) != want || bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%d panels: %v, %q", count, err, warnings)
		}
	}
}

func TestEachFormatRepeatsAndWarnsOnlyOfLettersThatItLacks(t *testing.T) {
	picture := Budget(study(t, nil, 1)).With(3.5, "ε λ Ж 漢", "")
	for format, warnings := range map[string]int{"svg": 0, "pdf": 1, "png": 1} {
		first, got, err := picture.Render(format)
		second, _, _ := picture.Render(format)
		if err != nil || !bytes.Equal(first, second) || len(got) != warnings || warnings > 0 && !strings.Contains(got[0], `"漢"`) {
			t.Errorf("%s: %v, %q", format, err, got)
		}
		if image, err := png.Decode(bytes.NewReader(first)); format == "png" && (err != nil || image.Bounds().Dx() != 700) {
			t.Errorf("the PNG is not 700 dots wide: %v", err)
		}
	}
}
