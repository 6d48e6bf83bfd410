package program

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/process"
	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/sim"
)

func loadFile(t testing.TB, path string, patience process.Patience) *Program {
	t.Helper()
	spec, err := naming.Parse(path, ".")
	if err != nil {
		t.Fatal(err)
	}
	p, err := Load(t.Context(), spec, Options{Patience: patience})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func loadPython(t testing.TB, source string, patience process.Patience) *Program {
	t.Helper()
	if _, err := process.Interpreter(); err != nil {
		t.Skip(err)
	}
	path := filepath.Join(t.TempDir(), "scheme.py")
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	return loadFile(t, path, patience)
}

func simulate(ctx context.Context, s sim.Setting, scheme mac.Scheme) (sim.Counts, error) {
	s.Scheme = scheme
	simulator, err := sim.New(s)
	if err != nil {
		return sim.Counts{}, err
	}
	result, err := simulator.Run(ctx, 2)
	return result.Counts, err
}

func requireSameCounts(t *testing.T, got, want mac.Scheme, change func(*sim.Setting)) {
	t.Helper()
	s := sim.Default()
	s.Slots, s.Warmup = 3000, 100
	s.Bands = []radio.Band{{Channels: 3, Arrival: 0.08}, {Channels: 2, Arrival: 0.03}}
	change(&s)
	a, errA := simulate(t.Context(), s, got)
	b, errB := simulate(t.Context(), s, want)
	if err := errors.Join(errA, errB); err != nil || a != b || a.Frames == 0 {
		t.Errorf("%v\n got %+v\nwant %+v", err, a, b)
	}
}

var settings = []func(*sim.Setting){
	func(*sim.Setting) {},
	func(s *sim.Setting) { s.Pairs, s.RTSProb = 4, 0.3 },
	func(s *sim.Setting) { s.Occupancy, s.Frames = mac.Exclusive, 3 },
	func(s *sim.Setting) { s.Bands[0].Channels = 700 },
}

func TestAPythonSchemeThatPicksAsGreedyDoesGivesItsCounts(t *testing.T) {
	p := loadPython(t, `
class Scheme:
    proactive = True
    def __init__(self, setup):
        self.arrival = setup.arrival
    def select(self, view, requests):
        return [min(view.available, key=self.arrival.__getitem__) for _ in requests]
`, process.Patience{})
	blind := func(s *sim.Setting) { s.Senses, s.Rendezvous = mac.SensePicked, mac.NoRendezvous }
	for _, change := range append(slices.Clone(settings), blind) {
		requireSameCounts(t, p.Scheme(), mac.Greedy, change)
	}
}

func TestAnOctaveSchemeThatPicksAsGreedyDoesGivesItsCounts(t *testing.T) {
	if _, err := exec.LookPath("octave-cli"); err != nil && os.Getenv("HANDOFFSIM_TEST_TOOLS") == "" {
		t.Skip(err)
	}
	p := loadFile(t, "../../../docs/examples/lowest-arrival.m", process.Patience{Limit: time.Minute, Warn: func(string) {}})
	for _, change := range settings {
		requireSameCounts(t, p.Scheme(), mac.Greedy, change)
	}
}

// The scheme looks at none, one or all of the channels in turn, so each fact comes in every way that it can.
func TestPythonSeesThePastThatGoSees(t *testing.T) {
	p := loadPython(t, `
class Scheme:
    def select(self, view, requests):
        looked_at = view.available[:[0, 1, 1000, 1000][view.slot % 4]]
        total = sum(view.free_for(c) + 3 * view.busy_slots(c) for c in looked_at)
        return [view.available[(total + r.pair) % len(view.available)] for r in requests]
`, process.Patience{})
	inGo := mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
		channels := view.Available()
		total := 0
		for _, c := range channels[:min(len(channels), []int{0, 1, 1000, 1000}[view.Slot()%4])] {
			total += int(view.FreeFor(c) + 3*view.BusySlots(c))
		}
		for i := range requests {
			requests[i].Channel = channels[(total+requests[i].Pair())%len(channels)]
		}
	})
	for _, change := range settings {
		twin := mac.Scheme{Name: "go", New: func(mac.Setup) mac.Selector { return inGo }}
		requireSameCounts(t, p.Scheme(), twin, change)
	}
}

type onlyKeeps struct{ mac.SelectorFunc }

func (onlyKeeps) Keep(_ *mac.View, r mac.Request) bool {
	return r.FramesLeft() != 2 || r.TunedTo() != r.Channel
}

func TestPythonIsToldWhatGoIsTold(t *testing.T) {
	python := loadPython(t, `
class Scheme:
    def __init__(self, s):
        assert (s.switch_slots, s.sensing_delay, s.rendezvous, s.false_alarm, s.missed_detection) == (2, 3, "hop", 0.1, 0.2)
        assert (s.max_wait, s.frames_law, s.pu_queue, s.pu_law, s.pu_busy_law) == (2, "geometric", True, "geometric", "geometric")
    def select(self, view, requests):
        r, free = requests[0], view.available
        return [free[(3 * r.frames_left + r.is_handoff + r.gave_up + (-1 if r.tuned_to is None else r.tuned_to)) % len(free)]]
    def keep(self, view, r):
        return r.frames_left != 2 or r.tuned_to != r.last_channel
`, process.Patience{})
	inGo := mac.Scheme{Name: "go", New: func(mac.Setup) mac.Selector {
		return onlyKeeps{func(view *mac.View, requests []mac.Request) {
			r, free := &requests[0], view.Available()
			r.Channel = free[(3*r.FramesLeft()+map[bool]int{true: 1}[r.IsHandoff()]+map[bool]int{true: 1}[r.GaveUp()]+r.TunedTo())%len(free)]
		}}
	}}
	requireSameCounts(t, python.Scheme(), inGo, func(s *sim.Setting) {
		s.Frames, s.SwitchSlots, s.SensingDelay, s.Rendezvous = 4, 2, 3, mac.Hop
		s.FalseAlarm, s.MissedDetection = 0.1, 0.2
		s.MaxWait, s.FramesLaw, s.PUQueue = 2, radio.Geometric, true
	})
}

func TestASilentSchemeIsReportedAndCanBeGivenUp(t *testing.T) {
	t.Parallel()
	ctx, giveUp := context.WithCancelCause(t.Context())
	defer giveUp(nil)
	patience := process.Patience{Warn: func(text string) { giveUp(errors.New(text)) }}
	p := loadPython(t, "class Scheme:\n  def select(self, view, requests):\n    while True: pass\n", patience)
	_, err := simulate(ctx, sim.Default(), p.Scheme())
	if warning := context.Cause(ctx); err == nil || !strings.Contains(fmt.Sprint(warning), "has been silent for 10s") {
		t.Errorf("%v, after the warning %v", err, warning)
	}
}

func TestASchemeThatIsEditedDuringAStudyIsNotMixedWithItself(t *testing.T) {
	p := loadPython(t, trivial, process.Patience{})
	p.Close()
	if err := os.WriteFile(p.spec.File, []byte(trivial+"# edited\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := simulate(t.Context(), sim.Default(), p.Scheme()); !strings.Contains(fmt.Sprint(err), "scheme.py was changed") {
		t.Error(err)
	}
}

func TestASpecMeansTheSameFromAnyFolder(t *testing.T) {
	const options = ":model=runs/./m.zip:url=http://x"
	for text, name := range map[string]string{
		"a.py": "a.py", "../up/a.py:n=1": "a.py:n=1", "./random": "./random",
		filepath.Join(os.TempDir(), "a.py") + options: "a.py" + options,
	} {
		spec, err := naming.Parse(text, t.TempDir())
		again, againErr := naming.Parse(spec.String(), "elsewhere")
		if err != nil || againErr != nil || fmt.Sprintf("%#v", again) != fmt.Sprintf("%#v", spec) ||
			spec.Name() != name {
			t.Errorf("%s is %#v, called %s, and then %#v", text, spec, spec.Name(), again)
		}
	}
}

const trivial = `
class Scheme:
    def select(self, view, requests):
        return [view.available[0] for _ in requests]
`

const oneHistory = `
class Scheme:
    def select(self, view, requests):
        return [view.slot % 1024 if view.free_for(view.slot % 1024) else None for _ in requests]
`

const echo = `
import json, sys
for line in sys.stdin:
    print(json.dumps({"channels": [json.loads(line)["slot"]]}), flush=True)
`

// bareExchanger returns a function that sends one small JSON line to Python and reads the answer.
func bareExchanger(b *testing.B) func(slot int) {
	interpreter, _ := process.Interpreter()
	cmd := exec.Command(interpreter, "-c", echo)
	input, inputErr := cmd.StdinPipe()
	output, outputErr := cmd.StdoutPipe()
	if err := errors.Join(inputErr, outputErr, cmd.Start()); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _, _ = input.Close(), cmd.Wait() })
	encoder, lines := json.NewEncoder(input), bufio.NewScanner(output)
	return func(slot int) {
		var answer struct{ Channels []int }
		err := encoder.Encode(struct {
			Slot int `json:"slot"`
		}{slot})
		if err != nil || !lines.Scan() || json.Unmarshal(lines.Bytes(), &answer) != nil {
			b.Fatal(err, lines.Err())
		}
	}
}

// BenchmarkPick alternates the picks of a Python scheme with as many bare exchanges.
func BenchmarkPick(b *testing.B) {
	for _, c := range []struct {
		name, source string
		channels     int
	}{
		{"trivial", trivial, 10},
		{"trivial-1024-channels", trivial, 1024},
		{"one-history-of-1024-channels", oneHistory, 1024},
	} {
		b.Run(c.name, func(b *testing.B) {
			scheme := loadPython(b, c.source, process.Patience{}).Scheme()
			bare := bareExchanger(b)
			bare(0)
			s := sim.Default()
			s.Channels, s.PUArrival = c.channels, 0.001
			s.Slots, s.Warmup = 20_000, 0
			var picking time.Duration
			var picks int64
			for b.Loop() {
				start := time.Now()
				counts, err := simulate(b.Context(), s, scheme)
				if err != nil {
					b.Fatal(err)
				}
				picking += time.Since(start)
				picks += counts.Picks
				for slot := range int(counts.Picks) {
					bare(slot)
				}
			}
			exchanging := b.Elapsed() - picking
			b.ReportMetric(float64(picking.Microseconds())/float64(picks), "µs/pick")
			b.ReportMetric(float64(exchanging.Microseconds())/float64(picks), "µs/exchange")
			b.ReportMetric(float64(picking)/float64(exchanging), "times-as-long")
		})
	}
}
