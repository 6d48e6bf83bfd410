package paper

import (
	"context"
	"math"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Options are what the paper leaves open, and how to do the work.
type Options struct {
	// Setting gives PULength, Slots, Warmup, Runs and Seed; the figures fix the rest.
	Setting  sim.Setting
	Workers  int                 // 0 for all cores
	Progress func(share float64) // may be nil
}

// A Reproduction is a figure, simulated and judged.
type Reproduction struct {
	Figure
	Curves   []Curve   // under shared occupancy, then any under exclusive
	Verdicts []Verdict // one for each occupancy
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
			r.Verdicts = append(r.Verdicts, figure.claim.judge(figure.Metric, r.Curves[first:]))
		}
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
	}
	return out
}

func simulate(ctx context.Context, figures []Figure, options Options) (map[job][]experiments.Point, error) {
	points := map[job][]experiments.Point{}
	var jobs []job
	var done, total float64
	for _, figure := range figures {
		for _, occupancy := range figure.occupancies() {
			for _, c := range figure.curves {
				j := job{c.variant, occupancy}
				if _, known := points[j]; !known {
					points[j], jobs, total = nil, append(jobs, j), total+j.effort()
				}
			}
		}
	}
	for _, j := range jobs {
		study, err := j.study(options)
		if err != nil {
			return nil, err
		}
		if before := done; options.Progress != nil {
			study.Progress = func(share float64) { options.Progress((before + share*j.effort()) / total) }
		}
		results, err := study.Run(ctx)
		if err != nil {
			return nil, err
		}
		points[j], done = results.Points, done+j.effort()
	}
	return points, nil
}

// effort is roughly how the time of a job grows, for the progress report.
func (j job) effort() float64 { return float64(j.pairs + 1) }

func (j job) study(options Options) (experiments.Study, error) {
	s, open := sim.Default(), options.Setting
	s.PULength, s.Slots, s.Warmup, s.Runs, s.Seed = open.PULength, open.Slots, open.Warmup, open.Runs, open.Seed
	s.Channels, s.FrameSlots, s.Frames = 10, wholeFrame, 1
	s.Pairs, s.SUArrival, s.SensingDelay, s.Occupancy = j.pairs, j.suArrival, j.sensingDelay, j.occupancy
	scheme, _ := sim.LookupParam("scheme")
	err := scheme.Set(&s, j.scheme)
	return experiments.Study{Setting: s, Vary: []experiments.Axis{{Param: "pu-arrival", Values: arrivals}}, Workers: options.Workers}, err
}
