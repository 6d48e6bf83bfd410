package episodes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Request says which episodes Python wants.
type Request struct {
	Flags   []string `json:"flags"` // each as --name=value
	Count   int      `json:"count"`
	OnePair bool     `json:"one_pair"` // as in Spectrum-v0
	Silence bool     `json:"silence"`  // even a lone pair may stay silent
}

// A TraceReader returns the function that reads the recordings of a job.
type TraceReader func(*scenario.Job) func(context.Context, string, trace.Options) (*trace.Recording, error)

// maxMemory is more than any learner can use in one step.
const maxMemory = 1 << 30

// Open checks the request. Without a reader, a recording must be a file.
func Open(ctx context.Context, request Request, reader TraceReader) (*Batch, error) {
	setting, err := request.setting(ctx, reader)
	if err != nil && !request.OnePair {
		err = errors.New(spelling.ForPython(err.Error(), scenario.ParamNames()))
	}
	if err != nil {
		return nil, BadInput{err}
	}
	const bytesOfARun = 20_000
	size := float64(request.Count) * (float64(5*setting.Pairs*setting.Channels) + bytesOfARun)
	if size <= 0 || size > maxMemory {
		return nil, BadInput{fmt.Errorf("%d environments of %d pairs and %d channels are not allowed; "+
			"use at least one, and few enough for a gigabyte", request.Count, setting.Pairs, setting.Channels)}
	}
	b := newBatch(setting, request.Count, request.Silence || setting.Pairs > 1)
	if recording := setting.Trace.Recording; recording != nil {
		b.warnings = recording.Warnings
	}
	return b, nil
}

func (r Request) setting(ctx context.Context, reader TraceReader) (sim.Setting, error) {
	job, err := r.job()
	if err != nil {
		return sim.Setting{}, err
	}
	if err := CheckAgents(job, r.OnePair); err != nil {
		return sim.Setting{}, err
	}
	study, err := job.Study(nil)
	if err != nil {
		return sim.Setting{}, err
	}
	if reader != nil {
		study.ReadTrace = reader(job)
	}
	plan, err := study.Plan(ctx)
	if err != nil {
		return sim.Setting{}, err
	}
	return plan.Settings[0], nil
}

func (r Request) job() (*scenario.Job, error) {
	var flags []string
	for _, name := range scenario.ParamNames() {
		flags = append(flags, "--"+name)
	}
	given := map[string][]string{}
	for _, flag := range r.Flags {
		name, value, _ := strings.Cut(flag, "=")
		if !slices.Contains(flags, name) {
			return nil, spelling.Unknown("flag", name, flags)
		}
		given[name] = append(given[name], value)
	}
	job := scenario.New()
	err := job.SetAll(scenario.ParamNames(), func(name string) []string { return given["--"+name] })
	return job, err
}

// CheckAgents refuses what makes no sense if agents pick, and takes the warm-up away.
func CheckAgents(job *scenario.Job, onePair bool) error {
	switch {
	case onePair && max(job.Setting.Pairs, len(job.Setting.Links)) > 1:
		return errors.New("pairs: an agent is one pair here; for several, use handoffsim/Spectrum-v1, " +
			"or write a Python scheme file, which picks for all of them")
	case job.Mentions("scheme"):
		return errors.New("scheme: the agent is the scheme, so leave this out")
	case job.Mentions("warmup") && job.Setting.Warmup != 0:
		return errors.New("warmup: an episode is a whole run, so it has no warm-up; leave this out")
	}
	return job.Set("warmup", "0")
}
