package paper

import (
	"context"
	"slices"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A job is the runs of one curve, which several figures may share.
type job struct {
	variant
	occupancy mac.Occupancy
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
	s.Rendezvous = options.Rendezvous

	s.Channels = channels
	s.FrameSlots = wholeFrame
	s.Frames = frames

	s.Pairs = j.pairs
	s.SUArrival = j.suArrival
	s.SensingDelay = j.sensingDelay
	s.Occupancy = j.occupancy
	scheme, _ := sim.LookupParam("scheme")
	err := scheme.Set(&s, j.scheme)

	axis := experiments.Axis{Param: "pu-arrival"}
	for _, p := range options.Arrivals {
		axis.Values = append(axis.Values, sim.FormatNumber(p))
	}
	return experiments.Study{Setting: s, Vary: []experiments.Axis{axis}, Workers: options.Workers}, err
}
