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

	"handoffsim/cmd/handoffsim/internal/inputs"
	"handoffsim/cmd/handoffsim/internal/paths"
	"handoffsim/cmd/handoffsim/internal/program"
	"handoffsim/cmd/handoffsim/internal/scenario"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/mac"
	"handoffsim/sim"
)

const (
	allowFlag      = "allow-programs"
	timeoutFlag    = "scheme-timeout"
	defaultTimeout = 600 // seconds
)

func programFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag(programGroup, allowFlag, "run the scheme files that the scenario names"),
		textFlag(programGroup, timeoutFlag, fmt.Sprintf(
			"stop a scheme file that gives no answer for so many `SECONDS`; 0 waits for ever (default: %d)",
			defaultTimeout)),
	}
}

// A catalog has the schemes that are not built in: those of the user's own Go
// program, and the scheme files that one command has loaded.
type catalog struct {
	own      []mac.Scheme
	programs map[string]*program.Program // by the name of their scheme
}

func newCatalog(own []mac.Scheme) (*catalog, error) {
	taken := mac.AllSchemes()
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

// finder returns the function that makes the job's schemes, if the job may run its scheme files.
func (k *catalog) finder(c *cli.Context, job *scenario.Job) (scenario.Finder, error) {
	if unasked := job.UnaskedPrograms(); len(unasked) > 0 && !c.Bool(allowFlag) {
		return nil, badInputf("the scenario names the program %s, which can do anything that you can; "+
			"if you trust it, give --%s", unasked[0].File, allowFlag)
	}
	seconds, err := count(c, timeoutFlag, defaultTimeout, 0, 1e9)
	if err != nil {
		return nil, err
	}
	options := program.Options{Outputs: outputPaths(c)}
	options.Warn = func(text string) { warn(text) }
	options.Limit = time.Duration(seconds) * time.Second
	return func(name string, spec *program.Spec) (mac.Scheme, error) {
		if spec != nil {
			return k.load(c.Context, *spec, options)
		}
		scheme := k.own[slices.Index(k.ownNames(), name)]
		digest, err := executableDigest()
		scheme.Digest += digest
		return scheme, err
	}, nil
}

func (k *catalog) load(ctx context.Context, spec program.Spec, options program.Options) (mac.Scheme, error) {
	name := spec.Name()
	if k.programs[name] == nil {
		loaded, err := program.Load(ctx, spec, options)
		if err != nil {
			return mac.Scheme{}, err
		}
		k.programs[name] = loaded
	}
	if file := k.programs[name].File(); file != spec.File {
		return mac.Scheme{}, fmt.Errorf("%s and %s would both be called %s; rename one", file, spec.File, name)
	}
	return k.programs[name].Scheme(), nil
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
