package sim

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/radio/trace"
	"handoffsim/stats/random"
)

var pinNewVersion = flag.Bool("pin", false, "write the numbers of a new random-stream version, or of a new rule")

var pinnedSettings = func() []string {
	settings := []string{
		"", "pairs=10", "pairs=60 channels=30 frames=2",
		"pairs=90 channels=300 su-arrival=0.001 pu-arrival=0.002 pu-length=200 frame-slots=70",
		"pairs=5 rts-prob=0.8 rendezvous=hop occupancy=exclusive",
		"pairs=5 rts-prob=0.1 rendezvous=contend seed=18446744073709551615",
		"pu-law=fixed", "pu-law=uniform", "pu-law=pareto", "pu-law=pareto pu-arrival=0.8 pu-length=1",
		"false-alarm=0.1 missed-detection=0.003",
	}
	for _, scheme := range mac.Schemes() {
		const twoBands = "pairs=6 rts-prob=0.5 band=channels=3,pu-arrival=0.02;channels=4"
		settings = append(settings, twoBands+" scheme="+scheme.Name)
	}
	return settings
}()

// If this fails, the numbers for a seed have changed. Undo that, or raise
// random.Version and run the test with -pin.
func TestTheNumbersOfASeedArePinned(t *testing.T) {
	var got strings.Builder
	for _, text := range pinnedSettings {
		r := engineRun(t, setting(t, "slots=20000 "+text), 1)
		ofPairs := fmt.Sprint(r.Transmitting, r.Collided, r.HandoffWait, r.AccessWait, r.Idle,
			r.Picks, r.Clashes, r.Handoffs, r.Accesses, r.Frames, r.Packets, r.PacketTime)
		others := fmt.Sprint(r.PUBusy, r.Interfered, r.EarlyTransmitting, r.EarlyFrames)
		fmt.Fprintf(&got, "%s\n\t{{%s} %s} %v\n", text, ofPairs, others, r.FrameSquares)
	}
	requirePinned(t, "stream", got.String())
}

func TestTheNumbersOfASeedArePinnedWithOneChannelSensed(t *testing.T) {
	var got strings.Builder
	for _, scheme := range []string{"random", "learned", "ranked", "genie", "myopic", "rho-rand", "mctopm"} {
		for _, rest := range []string{"rendezvous=none frame-slots=1 over-time=3", "occupancy=exclusive frames=2"} {
			text := "sensing=picked pairs=3 band=channels=3,pu-arrival=0.02;channels=4 scheme=" + scheme + " " + rest
			r := engineRun(t, setting(t, "slots=140000 "+text), 1)
			fmt.Fprintln(&got, text)
			fmt.Fprintln(&got, "\t",
				r.Transmitting, r.Collided, r.Picks, r.Clashes, r.Blocked, r.Switches, r.PacketTime)
		}
	}
	requirePinned(t, "picked-stream", got.String())
}

// Each scheme, and each value that the table of parameters draws, has a line. So a new
// rule or stream fails here until -pin has added its lines, which changes no other.
func TestTheNumbersOfEveryRuleAndStreamArePinned(t *testing.T) {
	path := fmt.Sprintf("testdata/rules-stream-%d.txt", random.Version)
	file, _ := os.ReadFile(path)
	pinned := string(file)
	for _, p := range params {
		for _, value := range slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(p.draws))), func(v string) bool { return v == "" }) {
			name := p.Name + "=" + value
			s := setting(t, "pairs=3 su-arrival=0.5 frames=3 frame-slots=5 rts-prob=0.9 slots=3000 "+name)
			if p.Name == "shuffle-channels" || p.Name == "scheme" {
				s.Bands = []radio.Band{{Channels: 2, Arrival: 0.02}, {Channels: 3, Arrival: 0.1}}
			}
			if p.Group == Replay {
				s.Trace.Recording = smallRecording()
			}
			if s.Trace.Split > 0 {
				s.Runs, s.Slots, s.Warmup = 0, 0, 0
			}
			s.SensingDelay = min(s.SensingDelay, s.FrameSlots)
			s.Senses = cmp.Or(s.Scheme.Needs, s.Senses)
			r := engineRun(t, s, 1)
			setup, _ := simulator(t, s).Setup(t.Context(), 1)
			line := fmt.Sprintln(name+":", r.Transmitting, r.Collided, r.Picks, r.Frames, r.PacketTime, r.PUBusy,
				(setup.Seed^s.RecordingSeed(1))%1e6)
			if *pinNewVersion && !strings.Contains(pinned, "\n"+name+":") {
				pinned = cmp.Or(pinned, "\n") + line
			}
			if !strings.Contains(pinned, "\n"+line) {
				t.Errorf("%s lacks %s", path, line)
			}
		}
	}
	if *pinNewVersion {
		if err := os.WriteFile(path, []byte(pinned), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func requirePinned(t *testing.T, name, got string) {
	path := fmt.Sprintf("testdata/%s-%d.txt", name, random.Version)
	want, err := os.ReadFile(path)
	if os.IsNotExist(err) && *pinNewVersion {
		want = []byte(got)
		err = os.WriteFile(path, want, 0o666)
	}
	if err != nil || got != string(want) {
		t.Errorf("%v; got:\n%s\nwant:\n%s", err, got, want)
	}
}

func TestTheSlotLoopDoesNotAllocate(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would empty the pool of clocks, and the next run would allocate a new one
	for _, text := range pinnedSettings {
		allocations := func(slots string) float64 {
			s := setting(t, text+" slots="+slots)
			return testing.AllocsPerRun(2, func() { engineRun(t, s, 0) })
		}
		if short, long := allocations("5000"), allocations("50000"); long > short {
			t.Errorf("%s: %v allocations, and %v with ten times the slots", text, short, long)
		}
	}
}

// payoff has rules for waiting, rivalry, switching and prediction, and each needs a setting that brings it into play.
func TestTheNumbersOfPayoffArePinned(t *testing.T) {
	const unequal = "band=pu-arrival=0.01/0.01/0.04/0.15/0.02,pu-release=0.05/0.5/0.1/0.03/0.25"
	spectra := []string{
		unequal, unequal + " pu-law=fixed", unequal + " pu-law=uniform", unequal + " pu-law=pareto",
		"channels=4 pu-arrival=0.01 pu-length=3", "channels=4 pu-arrival=0.02 pu-length=4 pu-queue=true",
		"channels=20 pu-law=pareto pu-shape=1.2", "channels=4 pu-busy-law=fixed",
	}
	rules := []string{
		"switch-slots=5", "switch-slots=5 max-wait=20", "switch-slots=5 max-wait=60 su-arrival=0.05", "max-wait=3",
		"pairs=3 occupancy=exclusive switch-slots=2", "pairs=8 occupancy=exclusive switch-slots=1 max-wait=25",
		"pairs=3 frame-slots=1 frames=20 rendezvous=none", "pairs=2 frames=1 frame-slots=10 sensing-delay=2 switch-slots=3",
		"pairs=3 rendezvous=contend rts-prob=0.4 buffer=3 su-arrival=0.02 frames-law=geometric switch-slots=2",
		"switch-slots=2 false-alarm=0.05 missed-detection=0.02 frame-success=0.8",
	}
	var got strings.Builder
	pin := func(name string, s Setting) {
		r := engineRun(t, s, 1)
		fmt.Fprintln(&got, name+":", r.Transmitting, r.Collided, r.Picks, r.Switches, r.EarlyHandoffs, r.Refused, r.Terminated, r.PacketTime)
	}
	const common = "scheme=payoff slots=10000 frames=4 frame-slots=4 "
	for _, rule := range rules {
		fmt.Fprintln(&got, rule)
		for _, spectrum := range spectra {
			pin("\t"+strings.Replace(spectrum, unequal, "unequal", 1), setting(t, common+rule+" "+spectrum))
		}
		for _, replay := range []string{"trace-fit=0", "trace-fit=2000"} {
			s := setting(t, common+rule+" "+replay)
			s.Trace.Recording = recordingOf(t, setting(t, "slots=6000 warmup=0 pu-law=uniform "+unequal))
			pin("\t"+replay, s)
		}
	}
	pin("links", setting(t, common+"occupancy=exclusive switch-slots=1 links=0.9/0.5/0.1;0.4/0.8/0.3"))
	requirePinned(t, "payoff-stream", got.String())
}

// recordingOf records the PUs of a setting's first run.
func recordingOf(t testing.TB, s Setting) *trace.Recording {
	run := simulator(t, s)
	events, err := run.Watch(t.Context(), 0, 0, s.Slots)
	if err != nil {
		t.Fatal(err)
	}
	row := strings.Repeat("0,", run.setting.Channels-1) + "0\n"
	text := []byte(strings.Repeat(row, int(s.Slots)))
	for _, e := range events {
		if e.Kind == mac.EventPU {
			text[int(e.Slot)*len(row)+2*e.Channel] = '1'
		}
	}
	recording, err := trace.Read(t.Context(), bytes.NewReader(text), trace.Options{Layout: trace.SlotRows})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}
