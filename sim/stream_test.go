package sim

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio"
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
