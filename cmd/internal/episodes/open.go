package episodes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/cmd/internal/memory"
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

	Scenario      *ScenarioFile `json:"scenario"` // nil if there is no scenario; the flags override it
	AllowPrograms bool          `json:"allow_programs"`
}

// A ScenarioFile is the content that a scenario file had when the environment was made.
type ScenarioFile struct {
	Content []byte `json:"content"`
	Folder  string `json:"folder"`
}

// A TraceReader returns the function that reads the recordings of a job.
type TraceReader func(*scenario.Job) func(context.Context, string, trace.Options) (*trace.Recording, error)

// Open returns the episodes that a request asks for. If reader is nil, a recording cannot come from a record function.
func Open(ctx context.Context, request Request, reader TraceReader) (*Batch, error) {
	b, err := request.open(ctx, reader)
	if err != nil && !request.OnePair {
		err = errors.New(spelling.ForPython(err.Error(), scenario.ParamNames()))
	}
	if err != nil {
		return nil, BadInput{err}
	}
	return b, nil
}

func (r Request) open(ctx context.Context, reader TraceReader) (*Batch, error) {
	if r.Count < 1 {
		return nil, fmt.Errorf("%d environments are not allowed; use at least one", r.Count)
	}
	job, warnings, err := r.job()
	if err != nil {
		return nil, err
	}
	setting, err := settingOf(ctx, job, reader)
	if err != nil {
		return nil, err
	}
	if err := CountAgents(&setting, r.OnePair); err != nil {
		return nil, err
	}
	if err := memory.CheckEpisodes(&setting, r.Count); err != nil {
		return nil, err
	}
	b := newBatch(setting, r.Count, r.Silence || len(setting.StudiedPairs()) > 1)
	b.hasSeed = job.Mentions("seed")
	b.warnings = warnings
	if recording := setting.Trace.Recording; recording != nil {
		b.warnings = append(b.warnings, recording.Warnings...)
	}
	if setting.Trace.Split > 0 && r.Count > 1 {
		b.warnings = append(b.warnings, "with trace_split, all members of a vector replay the same parts "+
			"in the same order; leave it out to start each episode at a slot of its own")
	}
	return b, nil
}

func settingOf(ctx context.Context, job *scenario.Job, reader TraceReader) (sim.Setting, error) {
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

func (r Request) job() (job *scenario.Job, warnings []string, err error) {
	var flags []string
	for _, name := range scenario.ParamNames() {
		flags = append(flags, "--"+name)
	}
	given := map[string][]string{}
	for _, flag := range r.Flags {
		name, value, _ := strings.Cut(flag, "=")
		if !slices.Contains(flags, name) {
			return nil, nil, spelling.Unknown("flag", name, flags)
		}
		given[name] = append(given[name], value)
	}
	job = scenario.New()
	if r.Scenario != nil {
		job, err = scenario.Parse(r.Scenario.Content, r.Scenario.Folder)
		if err != nil {
			return nil, nil, fmt.Errorf("scenario: %w", err)
		}
		warnings = job.LeaveToAgents()
	}
	_, err = job.SetAll(scenario.ParamNames(), func(name string) []string { return given["--"+name] })
	switch unasked := job.UnaskedPrograms(); {
	case err != nil:
	case len(job.Cases) > 0:
		err = errors.New("the scenario has cases, but an environment has one setting")
	case len(job.Vary) > 0:
		err = fmt.Errorf("the scenario varies %s, but an environment has one setting; fix it with --%[1]s", job.Vary[0].Param)
	case len(unasked) > 0 && !r.AllowPrograms:
		err = scenario.Unasked(unasked[0])
	default:
		err = CheckAgents(job)
	}
	return job, warnings, err
}

// CheckAgents refuses what makes no sense if agents pick, and takes the warm-up away.
func CheckAgents(job *scenario.Job) error {
	switch {
	case job.Mentions("scheme"):
		return errors.New("scheme: the agent is the scheme, so leave this out")
	case job.Mentions("warmup") && job.Setting.Warmup != 0:
		return errors.New("warmup: an episode is a whole run, so it has no warm-up; leave this out")
	}
	return job.Set("warmup", "0")
}

// CountAgents refuses a resolved setting without an agent, and one with several if there may be only one.
// The agents are the pairs of the studied scheme.
func CountAgents(setting *sim.Setting, onePair bool) error {
	switch agents := len(setting.StudiedPairs()); {
	case agents == 0:
		return errors.New("group: there is no agent, since every pair is in a group that names a scheme; " +
			"give more --pairs, or leave scheme out of a group")
	case agents > 1 && onePair:
		return errors.New("pairs: an agent is one pair here; for several, use handoffsim/Spectrum-v1, " +
			"or write a Python scheme file, which picks for all of them")
	}
	return nil
}
