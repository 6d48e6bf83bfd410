package command

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/inputs"
	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

const (
	allowFlag      = "allow-programs"
	timeoutFlag    = "scheme-timeout"
	defaultTimeout = 600 // seconds
)

func programFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag(programGroup, allowFlag, "run the programs that the scenario names"),
		textFlag(programGroup, timeoutFlag, fmt.Sprintf(
			"stop a scheme file that gives no answer for so many `SECONDS`; 0 waits for ever (default: %d)",
			defaultTimeout)),
	}
}

// A catalog has the schemes that are not built in: those of the user's own Go
// program, and the scheme files that one command has loaded.
type catalog struct {
	own      []mac.Scheme
	programs map[string]*program.Program // by the name of their scheme, or their RecorderName
	options  program.Options
}

func newCatalog(own []mac.Scheme) (*catalog, error) {
	// A later built-in scheme gives way to one that the user already had of that name.
	taken := append(mac.Schemes(), mac.Myopic, mac.RhoRand, mac.MCTopM)
	for _, scheme := range own {
		sameName := func(other mac.Scheme) bool { return sim.StandardName(other.Name) == sim.StandardName(scheme.Name) }
		switch {
		case scheme.Name == "" || scheme.New == nil:
			return nil, fmt.Errorf("scheme %q needs both a Name and a New function", scheme.Name)
		case strings.Contains(scheme.Name, ",") || slices.ContainsFunc(taken, sameName):
			return nil, fmt.Errorf("scheme %q needs a name of its own, without a comma", scheme.Name)
		}
		taken = append(taken, scheme)
	}
	return &catalog{own: own, programs: map[string]*program.Program{}}, nil
}

func catalogOf(c *cli.Context) *catalog { return c.App.Metadata["catalog"].(*catalog) }

func (k *catalog) ownNames() (names []string) {
	for _, scheme := range k.own {
		names = append(names, scheme.Name)
	}
	return names
}

// executableDigest stands for the code of every scheme that is compiled in.
var executableDigest = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	digest := inputs.FileDigest(path)
	if digest == "" {
		return "", fmt.Errorf("cannot read %s, by which the stored runs of its schemes count", path)
	}
	return digest[:24], nil
})

// admit checks that the job may run its programs, and reads how to treat them.
func (k *catalog) admit(c *cli.Context, job *scenario.Job) error {
	if unasked := job.UnaskedPrograms(); len(unasked) > 0 && !c.Bool(allowFlag) {
		return badInput(scenario.Unasked(unasked[0]))
	}
	seconds, err := count(c, timeoutFlag, defaultTimeout, 0, 1e9)
	k.options = program.Options{Outputs: outputPaths(c), OnSlowPick: speedHint()}
	k.options.Warn = func(text string) { warn(text) }
	k.options.Limit = time.Duration(seconds) * time.Second
	if caller.debugs {
		k.options.Caller = program.NewCaller(os.Stdout, os.Stdin)
	}
	return err
}

// finder returns the function that makes a job's schemes.
func (k *catalog) finder(ctx context.Context) scenario.Finder {
	return func(name string, spec *naming.Spec) (mac.Scheme, error) {
		if spec != nil {
			p, err := k.load(ctx, name, *spec, program.Load)
			if err != nil {
				return mac.Scheme{}, err
			}
			return p.Scheme(), nil
		}
		if !slices.Contains(k.ownNames(), name) {
			name, _ = mac.SplitOptions(name)
		}
		i := slices.Index(k.ownNames(), name)
		if i < 0 {
			return mac.Scheme{}, spelling.Unknown("scheme", name, k.ownNames())
		}
		scheme := k.own[i]
		scheme.Batch = 0 // the command can play only the batches of a Python scheme
		digest, err := executableDigest()
		scheme.Digest += digest
		return scheme, err
	}
}

// traceReader returns the function that reads a job's recordings, or has a program make them.
func (k *catalog) traceReader(job *scenario.Job) func(context.Context, string, trace.Options) (*trace.Recording, error) {
	setting := job.FirstSampling()
	return func(ctx context.Context, file string, reading trace.Options) (*trace.Recording, error) {
		recorder, err := k.recorder(ctx, file)
		switch {
		case err != nil:
			return nil, err
		case recorder == nil:
			return trace.ReadFile(ctx, file, reading)
		}
		return recorder.Recording(ctx, &setting, reading)
	}
}

// recorder returns nil for a file that is a recording itself.
func (k *catalog) recorder(ctx context.Context, file string) (*program.Program, error) {
	spec, isRecorder, err := naming.ParseRecorder(file, "")
	if !isRecorder || err != nil {
		return nil, err
	}
	return k.load(ctx, naming.RecorderName(file), spec, program.LoadRecorder)
}

func (k *catalog) load(
	ctx context.Context, name string, spec naming.Spec,
	load func(context.Context, naming.Spec, program.Options) (*program.Program, error),
) (*program.Program, error) {
	if k.programs[name] == nil {
		loaded, err := load(ctx, spec, k.options)
		if err != nil {
			return nil, err
		}
		k.programs[name] = loaded
	}
	if file := k.programs[name].File(); file != spec.File {
		return nil, fmt.Errorf("%s and %s would both be called %s; rename one", file, spec.File, name)
	}
	return k.programs[name], nil
}

// delegate gives a whole run to a Python scheme whose workers have the engine.
func (k *catalog) delegate(ctx context.Context, s *sim.Setting, run int, progress func(float64)) (sim.Result, error) {
	if p := k.programs[s.Scheme.Name]; p != nil && p.HasEngine() && hasStudiedPairs(s) {
		return p.Simulate(ctx, s, run, progress)
	}
	return sim.Result{}, experiments.ErrSkip
}

// outputPaths returns what the command is going to write.
func outputPaths(c *cli.Context) (outputs []string) {
	for _, name := range slices.Concat(values(c, "out"), values(c, "plot")) {
		if path, err := paths.Real(name); err == nil {
			outputs = append(outputs, path, filepath.Join(path, store.RunsFolder))
		}
	}
	return outputs
}

// watches returns the watch on the inputs of each program, by its name.
func (k *catalog) watches() map[string]*inputs.Watch {
	watches := map[string]*inputs.Watch{}
	for name, p := range k.programs {
		watches[name] = p.Inputs()
	}
	return watches
}

func (k *catalog) close() {
	var closing sync.WaitGroup
	for _, p := range k.programs {
		closing.Go(p.Close)
	}
	closing.Wait()
}
