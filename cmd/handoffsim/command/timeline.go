package command

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/handoffsim/internal/timeline"
	"handoffsim/mac"
	"handoffsim/sim"
)

const (
	defaultWindow  = 80
	maxWindowCells = 2_000_000 // slots × (channels + pairs)
)

func timelineCommand() *cli.Command {
	return &cli.Command{
		Name:        "timeline",
		Usage:       "show who is on which channel in each slot of one run",
		ArgsUsage:   "[SCENARIO.toml...]",
		Description: "handoffsim timeline --pairs 3 --channels 5 --plot timeline.svg",
		Flags: append(slices.Concat(paramFlags(), programFlags(), outputFlags()), workersFlag(),
			textFlag(windowGroup, "run", "watch run `N`, counted from 0 (default: 0)"),
			textFlag(windowGroup, "from",
				"start at `SLOT`, counted from 0 with the warm-up (default: the first measured slot)"),
			textFlag(windowGroup, "window", "show `N` slots (default: 80)")),
		Action: showTimeline,
	}
}

func showTimeline(c *cli.Context) error {
	to, err := readDestination(c)
	if err != nil {
		return err
	}
	job, err := planJob(c, oneSetting)
	if err != nil {
		return err
	}
	setting := &job.Plan.Settings[0]
	window, err := readWindow(c, setting)
	if err != nil {
		return err
	}
	warnOfPlan(job.Plan)
	window.Events, err = catalogOf(c).watchRun(c.Context, setting, window)
	if err != nil {
		return fmt.Errorf("run %d: %w", window.Run, err)
	}
	coloured := isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == ""
	picture := func() plots.Picture { return report.Styled(plots.Timeline(window), job.Scenario.Look, 0) }
	return to.deliver(report.Timeline(window, setting, coloured), picture, job.Scenario.Look.Width)
}

func (k *catalog) watchRun(ctx context.Context, s *sim.Setting, w timeline.Window) ([]mac.Event, error) {
	if s.Scheme.Batch > 0 && hasStudiedPairs(s) {
		return k.programs[s.Scheme.Name].Watch(ctx, *s, w.Run, w.From, w.To)
	}
	simulator, err := sim.New(*s)
	if err != nil {
		return nil, err
	}
	return simulator.Watch(ctx, w.Run, w.From, w.To)
}

func readWindow(c *cli.Context, s *sim.Setting) (timeline.Window, error) {
	end := s.Warmup + s.Slots
	widest := maxWindowCells / int64(s.Channels+s.Pairs)
	run, runErr := count(c, "run", 0, 0, int64(mostRuns(s))-1)
	from, fromErr := count(c, "from", s.Warmup, 0, end-1)
	slots, slotsErr := count(c, "window", min(defaultWindow, widest), 1, widest)
	window := timeline.Window{
		Run:          int(run),
		From:         from,
		To:           min(from+slots, end),
		Channels:     s.Channels,
		Pairs:        s.Pairs,
		Groups:       groupsOfPairs(s),
		PicksBlind:   s.Senses == mac.SensePicked,
		NoRendezvous: s.Rendezvous == mac.NoRendezvous,
	}
	return window, cmp.Or(runErr, fromErr, slotsErr)
}

// groupsOfPairs returns the name of each pair's group, or nil if the setting has no groups.
func groupsOfPairs(s *sim.Setting) (names []string) {
	if len(s.Groups) == 0 {
		return nil
	}
	for _, g := range s.AllGroups() {
		names = append(names, slices.Repeat([]string{g.Name}, g.Pairs)...)
	}
	return names
}
