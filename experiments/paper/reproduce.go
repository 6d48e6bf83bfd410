package paper

import (
	"context"
	"math"
	"slices"

	"handoffsim/experiments"
	"handoffsim/experiments/analytic"
	"handoffsim/mac"
)

// A Reproduction is a figure, simulated and judged.
type Reproduction struct {
	Figure
	// Curves has those under shared occupancy, and then any under exclusive. With the default pairs,
	// the curves that a later release added follow all of those, so that each curve keeps its index.
	Curves   []Curve
	Verdicts []Verdict // one for each occupancy
	// ModelVerdict judges the claim on the model's values, which are those of shared occupancy.
	ModelVerdict Verdict
	// Chosen lists the values of this figure that the paper's text does not give, and may be empty.
	// It leaves out the x axis, the PU packet length and the start of a run, which the text gives for no figure.
	Chosen string
}

// A Curve is one setting along the x axis.
type Curve struct {
	Label     string
	Occupancy mac.Occupancy
	Points    []experiments.Point
	// MaxDifference is the largest |simulated − model| / model, or NaN if a
	// point has no value.
	MaxDifference float64
	// PaperDifference is the one that the paper reports, or NaN.
	PaperDifference float64
	// GivenQ has, for each point of the handoff delay's figure under shared occupancy, the model's
	// value if the simulated su_collision takes the place of its clash probability q.
	GivenQ []float64
}

// Inside reports whether the curve is within the difference that the paper reports, if it reports one.
func (c Curve) Inside() bool { return c.MaxDifference <= c.PaperDifference }

// Agreement counts the curves for which the paper reports a difference, and those of them that are inside it.
func Agreement(figures []Reproduction) (inside, reported int) {
	for _, figure := range figures {
		for _, c := range figure.Curves {
			if !math.IsNaN(c.PaperDifference) {
				reported++
			}
			if c.Inside() {
				inside++
			}
		}
	}
	return inside, reported
}

// Reproduce simulates the figures and judges their claims.
func Reproduce(ctx context.Context, figures []Figure, options Options) ([]Reproduction, error) {
	options, err := options.completed()
	if err != nil {
		return nil, err
	}
	figures = slices.Clone(figures)
	for i, figure := range figures {
		figures[i] = figure.withOptions(options)
	}
	points, err := simulate(ctx, figures, options)
	if err != nil {
		return nil, err
	}
	reproductions := make([]Reproduction, len(figures))
	for i, figure := range figures {
		reproductions[i] = figure.judged(points, options)
	}
	return reproductions, nil
}

// startInStep is why both claims on the number of pairs hold only in part at the default options.
const startInStep = "The exception is two pairs that always have a packet. They start in step, because we start all pairs together, " +
	"and nothing parts them, since every frame lasts equally long. So they pick in the same slots, and often pick the same channel. " +
	"With --su-arrival 0.9, idle slots part them."

func (f Figure) judged(points map[job][]experiments.Point, options Options) Reproduction {
	r := Reproduction{Figure: f, Chosen: f.chosen}
	for _, occupancy := range f.occupancies() {
		first := len(r.Curves)
		for _, c := range f.curves {
			r.Curves = append(r.Curves, c.measured(f.Metric, occupancy, points[job{c.variant, occupancy}]))
		}
		r.Verdicts = append(r.Verdicts, f.claim.judge(r.Curves[first:], simulated(f.Metric)))
	}
	r.ModelVerdict = f.claim.judge(r.Curves[:len(f.curves)], modelled(f.Metric))
	if !f.VariesPairs() {
		return r
	}
	if shared := &r.Verdicts[0]; shared.Outcome == HoldsInPart && options.areDefault() {
		shared.Exception = startInStep
	}
	if slices.Equal(options.Pairs, defaultPairs) {
		f.onPairs.keepReleasedPositions(r.Curves)
	}
	return r
}

func (c curve) measured(m experiments.Metric, occupancy mac.Occupancy, points []experiments.Point) Curve {
	out := Curve{Label: c.label, Occupancy: occupancy, Points: points, PaperDifference: c.reported}
	if occupancy != mac.Shared {
		out.PaperDifference = math.NaN()
	}
	for i := range points {
		out.MaxDifference = max(out.MaxDifference, math.Abs(points[i].ModelDifference(m)))
		if m == experiments.HandoffDelay && occupancy == mac.Shared {
			out.GivenQ = append(out.GivenQ, handoffDelayGivenQ(&points[i]))
		}
	}
	return out
}

func handoffDelayGivenQ(p *experiments.Point) float64 {
	s := &p.Setting
	params := analytic.Params{Channels: s.Channels, PUArrival: s.PUArrival, PULength: s.PULength, Scheme: s.Scheme.Name}
	return analytic.PredictGiven(params, p.Estimate(experiments.SUCollision).Mean).HandoffDelay
}
