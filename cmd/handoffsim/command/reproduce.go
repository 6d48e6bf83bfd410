package command

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/cmd/internal/spelling"
	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/sim"
)

const figuresDirectory = "paper-figures"

// ordinaryParams are the parameters that reproduce takes as any other command does.
var ordinaryParams = []string{"rendezvous", "slots", "warmup", "runs", "seed"}

func reproduceCommand() *cli.Command {
	return &cli.Command{
		Name:        "reproduce",
		Usage:       "simulate the paper's five figures, and judge its claims",
		ArgsUsage:   "[FIGURE...]",
		Description: "The figures are one-pair, schemes, sensing-delay, collision and handoff-delay; by default all.",
		Flags: append(slices.Concat(paramFlags(ordinaryParams...), outputFlags()),
			textFlag(parameterGroup, "pu-arrival", "p: the x axis, as a `LIST` or a range from:to:step (default: 0.01:0.1:0.01)"),
			textFlag(parameterGroup, "pu-length", "L̄: mean PU packet length in slots. A `LIST` such as 5,10,20,50 "+
				"shows how the verdicts depend on it (default: 10)"+moreDetail+"The figures are those of the first value."),
			textFlag(parameterGroup, "pairs", "N: the `LIST` of pairs in the last two figures (default: 2,6,10,20)"),
			textFlag(parameterGroup, "su-arrival", "s: the load `S` in the last two figures (default: 1)"),
			workersFlag(),
			textFlag(outputGroup, "out",
				"write the figures and their report to `DIR` (default: "+figuresDirectory+")")),
		Action: reproduce,
	}
}

func reproduce(c *cli.Context) error {
	figures, err := chooseFigures(c.Args().Slice())
	if err != nil {
		return err
	}
	settings, err := settingsByLength(c)
	if err != nil {
		return err
	}
	options, err := readOptions(c)
	if err != nil {
		return err
	}
	for _, name := range []string{"pairs", "su-arrival"} {
		if c.IsSet(name) && !slices.ContainsFunc(figures, paper.Figure.VariesPairs) {
			warn("--" + name + " has no effect: it applies only to the figures collision and handoff-delay")
		}
	}
	var look scenario.Look
	if err := applyLook(c, &look); err != nil {
		return err
	}
	to, err := figuresDestination(c)
	if err != nil {
		return err
	}

	found, err := simulateFigures(c.Context, figures, settings, options)
	if err != nil {
		return err
	}
	found.Look = look
	found.Page = filepath.Join(to.out, "index.html")
	warnings, err := found.WriteDirectory(to.out)
	if err != nil {
		return err
	}
	warnOnce(warnings...)
	if to.format != "table" || !streamsAreOne() { // The table ends with the path of the page.
		defer to.announceReport()
	}
	return to.deliver(found.Output(), found.Picture, look.Width)
}

// readOptions reads the options that are the same for every pu-length.
func readOptions(c *cli.Context) (options paper.Options, err error) {
	const mostArrivals = 1000
	const mostCurves = 12 // a plot has this many styles
	options.Arrivals, err = readList(c, "pu-arrival", mostArrivals, "0.05:0.5:0.05",
		func(s *sim.Setting) float64 { return s.PUArrival })
	if err != nil {
		return options, err
	}
	options.Pairs, err = readList(c, "pairs", mostCurves, "2,6,10,20", func(s *sim.Setting) int { return s.Pairs })
	if err != nil {
		return options, err
	}
	job := scenario.New()
	if err := applyParams(c, job, []string{"su-arrival"}); err != nil {
		return options, err
	}
	if job.Setting.SUArrival == 0 {
		return options, badInputf("--su-arrival: with 0 no pair ever sends; use a number above 0 and up to 1")
	}
	options.SUArrival = job.Setting.SUArrival
	options.Workers, err = workers(c)
	return options, err
}

// readList returns the different values that a flag gives to a parameter, in rising order, or nil if the flag is absent.
func readList[T cmp.Ordered](
	c *cli.Context, name string, most int, example string, field func(*sim.Setting) T,
) (list []T, err error) {
	text, given := value(c, name)
	if !given {
		return nil, nil
	}
	axis, err := experiments.ParseAxis(name, text)
	if err != nil {
		return nil, flagError(err)
	}
	param, _ := sim.LookupParam(name)
	setting := sim.Default()
	for _, text := range axis.Values {
		if err := param.Set(&setting, text); err != nil {
			return nil, flagError(err)
		}
		list = append(list, field(&setting))
	}
	slices.Sort(list)
	list = slices.Compact(list)
	if len(list) < 2 || len(list) > most {
		return nil, badInputf("--%s: the figures vary it, so give 2 to %d values, such as %s", name, most, example)
	}
	return list, nil
}

// maxLengths keeps the table of them readable.
const maxLengths = 20

// settingsByLength returns the setting that the flags give, once for each pu-length.
func settingsByLength(c *cli.Context) (settings []sim.Setting, err error) {
	job := scenario.New()
	if err := applyParams(c, job, ordinaryParams); err != nil {
		return nil, err
	}
	text, given := value(c, "pu-length")
	if !given {
		return []sim.Setting{job.Setting}, nil
	}
	lengths, err := experiments.ParseAxis("pu-length", text)
	if err != nil {
		return nil, flagError(err)
	}
	if len(lengths.Values) > maxLengths {
		return nil, badInputf("--pu-length: %d values are too many; give up to %d", len(lengths.Values), maxLengths)
	}
	param, _ := sim.LookupParam("pu-length")
	for _, length := range lengths.Values {
		if err := param.Set(&job.Setting, length); err != nil {
			return nil, flagError(err)
		}
		if slices.ContainsFunc(settings, func(s sim.Setting) bool { return s.PULength == job.Setting.PULength }) {
			return nil, badInputf("--pu-length: %s is given twice", length)
		}
		settings = append(settings, job.Setting)
	}
	return settings, nil
}

func figuresDestination(c *cli.Context) (destination, error) {
	to, err := readDestination(c)
	if err != nil {
		return to, err
	}
	to.out = cmp.Or(to.out, figuresDirectory)
	if store.Holds(to.out) {
		return to, badInputf("--out: %s holds the results of another command; choose another directory", to.out)
	}
	err = cmp.Or(os.MkdirAll(to.out, 0o777), atomicfile.Check(filepath.Join(to.out, "index.html")))
	return to, outError(err)
}

func simulateFigures(
	ctx context.Context, figures []paper.Figure, settings []sim.Setting, options paper.Options,
) (found report.Reproduction, err error) {
	progress := startProgress()
	defer progress.finish()
	for done, setting := range settings {
		options.Setting = setting
		options.Rendezvous = setting.Rendezvous
		if show := progress.reporter(); show != nil {
			options.Progress = func(share float64) { show((float64(done) + share) / float64(len(settings))) }
		}
		reproductions, err := paper.Reproduce(ctx, figures, options)
		if err != nil {
			return found, err
		}
		found.ByLength = append(found.ByLength, reproductions)
	}
	return found, nil
}

func chooseFigures(wanted []string) ([]paper.Figure, error) {
	figures := paper.Figures()
	var names []string
	for _, figure := range figures {
		names = append(names, figure.Name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return nil, badInput(spelling.Unknown("figure", name, names))
		}
	}
	if len(wanted) == 0 {
		return figures, nil
	}
	return slices.DeleteFunc(figures, func(f paper.Figure) bool { return !slices.Contains(wanted, f.Name) }), nil
}
