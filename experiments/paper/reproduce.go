package paper

import (
	"context"
	"math"
	"slices"

	"handoffsim/experiments"
	"handoffsim/experiments/analytic"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Options are what the paper leaves open, and how to do the work.
type Options struct {
	// Setting gives PULength, Slots, Warmup, Runs and Seed; the figures fix the rest.
	Setting  sim.Setting
	Arrivals []float64           // the x axis, in rising order; by default 0.01 to 0.1
	Workers  int                 // 0 for all cores
	Progress func(share float64) // may be nil
}

// A Reproduction is a figure, simulated and judged.
type Reproduction struct {
	Figure
	Curves   []Curve   // under shared occupancy, then any under exclusive
	Verdicts []Verdict // one for each occupancy
	// ModelVerdict judges the claim on the model's values, which are those of shared occupancy.
	ModelVerdict Verdict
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

// A job is the runs of one curve, which several figures may share.
type job struct {
	variant
	occupancy mac.Occupancy
}

// Reproduce simulates the figures and judges their claims.
func Reproduce(ctx context.Context, figures []Figure, options Options) ([]Reproduction, error) {
	points, err := simulate(ctx, figures, options)
	if err != nil {
		return nil, err
	}
	reproductions := make([]Reproduction, len(figures))
	for i, figure := range figures {
		r := Reproduction{Figure: figure}
		for _, occupancy := range figure.occupancies() {
			first := len(r.Curves)
			for _, c := range figure.curves {
				r.Curves = append(r.Curves, c.measured(figure.Metric, occupancy, points[job{c.variant, occupancy}]))
			}
			r.Verdicts = append(r.Verdicts, figure.claim.judge(r.Curves[first:], simulated(figure.Metric)))
		}
		r.ModelVerdict = figure.claim.judge(r.Curves[:len(figure.curves)], modelled(figure.Metric))
		reproductions[i] = r
	}
	return reproductions, nil
}

func (f Figure) occupancies() []mac.Occupancy {
	if f.alsoExclusive {
		return []mac.Occupancy{mac.Shared, mac.Exclusive}
	}
	return []mac.Occupancy{mac.Shared}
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

func simulate(ctx context.Context, figures []Figure, options Options) (map[job][]experiments.Point, error) {
	jobs := distinctJobs(figures)
	var done, total float64
	for _, j := range jobs {
		total += j.effort()
	}
	points := map[job][]experiments.Point{}
	for _, j := range jobs {
		study, err := j.study(options)
		if err != nil {
			return nil, err
		}
		if options.Progress != nil {
			before := done
			study.Progress = func(share float64) { options.Progress((before + share*j.effort()) / total) }
		}
		results, err := study.Run(ctx)
		if err != nil {
			return nil, err
		}
		points[j] = results.Points
		done += j.effort()
	}
	return points, nil
}

func distinctJobs(figures []Figure) (jobs []job) {
	for _, figure := range figures {
		for _, occupancy := range figure.occupancies() {
			for _, c := range figure.curves {
				if j := (job{c.variant, occupancy}); !slices.Contains(jobs, j) {
					jobs = append(jobs, j)
				}
			}
		}
	}
	return jobs
}

// effort is roughly how the time of a job grows, for the progress report.
func (j job) effort() float64 { return float64(j.pairs + 1) }

func (j job) study(options Options) (experiments.Study, error) {
	s := sim.Default()
	s.PULength = options.Setting.PULength
	s.Slots = options.Setting.Slots
	s.Warmup = options.Setting.Warmup
	s.Runs = options.Setting.Runs
	s.Seed = options.Setting.Seed

	s.Channels = 10
	s.FrameSlots = wholeFrame
	s.Frames = 1

	s.Pairs = j.pairs
	s.SUArrival = j.suArrival
	s.SensingDelay = j.sensingDelay
	s.Occupancy = j.occupancy
	scheme, _ := sim.LookupParam("scheme")
	err := scheme.Set(&s, j.scheme)

	arrivals := options.Arrivals
	if len(arrivals) == 0 {
		arrivals = defaultArrivals
	}
	axis := experiments.Axis{Param: "pu-arrival"}
	for _, p := range arrivals {
		axis.Values = append(axis.Values, sim.FormatNumber(p))
	}
	return experiments.Study{Setting: s, Vary: []experiments.Axis{axis}, Workers: options.Workers}, err
}
