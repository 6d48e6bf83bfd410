package paper

import (
	"fmt"
	"math"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/stats"
)

// decisiveErrors is how many standard errors a gap needs in order to count.
const decisiveErrors = 3

// A claim says that some curves lie above others.
type claim struct {
	text    string
	orders  []order
	further func(curves []Curve, valueOf reading) (met bool, finding string)
}

// An order names two neighbouring curves, of which the first should be higher.
type order struct{ above, below int }

// A Verdict is what the runs, or the model, say of a claim. It holds when most comparisons
// support it, none contradicts it, and any further condition is met.
type Verdict struct {
	Text      string
	Occupancy mac.Occupancy
	Holds     bool
	// Comparisons of neighbouring curves at each point, by whether the gap is
	// over three standard errors, and which way.
	Support, Contradict, Undecided int
	Finding                        string // on "the more so" or "drastically"; else empty
}

// A reading takes from a point the value by which a claim is judged.
type reading func(*experiments.Point) stats.Estimate

func simulated(m experiments.Metric) reading {
	return func(p *experiments.Point) stats.Estimate { return p.Estimate(m) }
}

// modelled values have no error, so any gap between two of them counts.
func modelled(m experiments.Metric) reading {
	return func(p *experiments.Point) stats.Estimate { return stats.Estimate{Mean: p.Model(m)} }
}

func (c claim) judge(curves []Curve, valueOf reading) Verdict {
	v := Verdict{Text: c.text, Occupancy: curves[0].Occupancy}
	for _, o := range c.orders {
		for i := range curves[o.above].Points {
			above, below := valueOf(&curves[o.above].Points[i]), valueOf(&curves[o.below].Points[i])
			switch gap, decisive := above.Mean-below.Mean, decisiveErrors*math.Hypot(above.StdErr, below.StdErr); {
			case gap > decisive:
				v.Support++
			case gap < -decisive:
				v.Contradict++
			default:
				v.Undecided++
			}
		}
	}
	met := true
	if c.further != nil {
		met, v.Finding = c.further(curves, valueOf)
	}
	v.Holds = met && v.Contradict == 0 && v.Support > v.Undecided
	return v
}

const tooFewRuns = "the runs are too short to give every value"

func gapWidens(curves []Curve, valueOf reading) (bool, string) {
	gap := func(i int) float64 {
		return valueOf(&curves[1].Points[i]).Mean - valueOf(&curves[0].Points[i]).Mean
	}
	first, last := gap(0), gap(len(curves[0].Points)-1)
	return last > first, fmt.Sprintf("the gap goes from %.3f to %.3f", first, last)
}

// lastDoublesFirst asks for a doubling at every point.
func lastDoublesFirst(curves []Curve, valueOf reading) (bool, string) {
	first, last := curves[0], curves[len(curves)-1]
	least, most := math.Inf(1), 0.0
	for i := range first.Points {
		factor := valueOf(&last.Points[i]).Mean / valueOf(&first.Points[i]).Mean
		least = min(least, factor)
		most = max(most, factor)
	}
	if math.IsNaN(least) || math.IsInf(most, 0) {
		return false, tooFewRuns
	}
	return least >= 2, fmt.Sprintf("N = 10 is %.1f to %.1f times N = 2", least, most)
}
