package paper

import (
	"math"
	"testing"

	"handoffsim/experiments"
	"handoffsim/stats"
)

// judgeDelays judges the claim on the handoff delay, given a row of means at p = 0.1, 0.2, … for each of 2, 6 and 10 pairs.
// A gap of over 0.43 is decisive.
func judgeDelays(means ...[]float64) Verdict {
	figure := Figures()[4].withOptions(Options{Pairs: []int{2, 6, 10}})
	curves := make([]Curve, len(means))
	for row := range means {
		curves[row] = Curve{Label: figure.curves[row].label, Points: make([]experiments.Point, len(means[row]))}
		for i := range means[row] {
			curves[row].Points[i].Setting.Pairs = row
			curves[row].Points[i].Setting.PUArrival = float64(i+1) / 10
		}
	}
	return figure.claim.judge(curves, func(p *experiments.Point) stats.Estimate {
		return stats.Estimate{Mean: means[p.Setting.Pairs][int(math.Round(p.Setting.PUArrival*10))-1], StdErr: 0.1}
	})
}

func TestEachVerdict(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		means   [][]float64
		outcome Outcome
		part    string
	}{
		"all for":                     {[][]float64{{1, 1}, {2, 2}, {3, 3}}, Holds, ""},
		"doubles only at highest p":   {[][]float64{{5, 2}, {6, 3}, {7, 4}}, Holds, ""},
		"doubles only at lowest p":    {[][]float64{{2, 5}, {3, 6}, {4, 7}}, HoldsInPart, "in its direction, but the delay does not double"},
		"against among few pairs":     {[][]float64{{2, 2}, {1, 1}, {3, 3}}, HoldsInPart, "from N = 6 up"},
		"against among many pairs":    {[][]float64{{1, 1}, {3, 3}, {2, 2}}, HoldsInPart, "up to N = 6"},
		"against at low p":            {[][]float64{{3, 1, 1}, {2, 2, 2}, {1, 3, 3}}, HoldsInPart, "from p = 0.2 up"},
		"against at high p":           {[][]float64{{1, 1, 3}, {2, 2, 2}, {3, 3, 1}}, HoldsInPart, "up to p = 0.2"},
		"no pattern":                  {[][]float64{{2, 1}, {1, 2}, {2, 1}}, HoldsInPart, "in 2 of its 4 comparisons"},
		"all against":                 {[][]float64{{3, 3}, {2, 2}, {1, 1}}, DoesNotHold, ""},
		"one against, the rest open":  {[][]float64{{2, 1}, {1, 1}, {1, 1}}, DoesNotHold, ""},
		"all open":                    {[][]float64{{1, 1}, {1.4, 1.4}, {1, 1}}, Inconclusive, ""},
		"half for, the rest open":     {[][]float64{{1, 1}, {1, 1}, {3, 3}}, Inconclusive, ""},
		"no value to test a doubling": {[][]float64{{1, 1}, {2, 2}, {3, nan}}, Inconclusive, ""},
	} {
		v := judgeDelays(c.means...)
		if v.Outcome != c.outcome || v.Part != c.part || v.Holds != (c.outcome == Holds) {
			t.Errorf("%s: %+v", name, v)
		}
	}
}
