package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/radio/trace"
)

// smallSetting draws each parameter from its row, and then mends what does not go together.
func smallSetting(t *rapid.T) Setting {
	s := Default()
	for _, p := range params {
		if len(p.draws) == 0 {
			continue
		}
		if value := oneFrom(t, p.Name, p.draws...); value != "" {
			if err := p.Set(&s, value); err != nil {
				t.Fatal(err)
			}
		}
	}
	if s.Trace.File != "" {
		s.Trace.Recording, s.Bands = smallRecording(), nil
	}
	if len(s.Links) > 0 {
		s.Bands, s.FrameSuccess = nil, nil
	}
	if oneFrom(t, "leaves early", false, false, false, false, true) && s.Scheme.Check == nil {
		s.Scheme = restless(s.Scheme)
	}
	s.SensingDelay = min(s.SensingDelay, s.FrameSlots)
	s.Senses = cmp.Or(s.Scheme.Needs, s.Senses)
	drawGroups(t, &s)
	if s.Trace.Parts() > 0 {
		s.Trace.Start = nil
		s.Runs = 0
		s.Warmup = min(s.Warmup, 13)
		s.Slots = min(s.Slots, int64(s.Trace.PartSlots())-s.Warmup)
	}
	s.OverTime = min(int(s.Slots), s.OverTime)
	if s.checkQueues() != nil {
		s.PULaw, s.PUBusyLaw, s.PURelease = radio.Geometric, "", 0
		s.PUQueue = s.checkQueues() == nil
	}
	s, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

var smallRecording = sync.OnceValue(func() *trace.Recording {
	text := "a,b,c\n"
	for slot := range 300 {
		text += fmt.Sprintf("%d,%d,%d\n", slot/7%2, slot*slot/90%5/4, slot%31/29)
	}
	recording, err := trace.Read(context.Background(), strings.NewReader(text), trace.Options{})
	if err != nil {
		panic(err)
	}
	return recording
})

type neverKeeps struct{ mac.Selector }

func (neverKeeps) Keep(*mac.View, mac.Request) bool { return false }

// restless makes a scheme leave after every frame. The plain loop knows it by its summary.
func restless(scheme mac.Scheme) mac.Scheme {
	picker := scheme.New
	scheme.Summary = "restless"
	scheme.New = func(setup mac.Setup) mac.Selector { return neverKeeps{picker(setup)} }
	return scheme
}

func TestEveryParameterThatReachesTheEngineIsDrawn(t *testing.T) {
	for _, p := range params {
		isOn := func(value string) bool { return value != "" && value != p.Default }
		if p.Group == "" || p.Group != Reading && !slices.ContainsFunc(p.draws, isOn) {
			t.Errorf("the row of %s needs a group, and draws that turn it on", p.Name)
		}
	}
}

func TestSteppingGivesTheSameRun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Slots = min(s.Slots, 500)
		want, newSelector := engineRun(t, s, 1), s.Scheme.New
		var selector mac.Selector
		s.Scheme.New = func(setup mac.Setup) mac.Selector {
			selector = newSelector(setup)
			return selector
		}
		stepper, err := simulator(t, s).Step(t.Context(), 1)
		for ok := true; ok && err == nil; {
			var d mac.Decision
			d, ok, err = stepper.Next(t.Context())
			if len(d.Requests) > 0 && !d.Keep {
				selector.Select(d.View, d.Requests)
			}
			for i, r := range d.Requests {
				if d.Keep && !selector.(mac.Keeper).Keep(d.View, r) {
					d.Requests[i].Channel = mac.NoChannel
				}
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		requireSame(t, stepper.Result(), want)
	})
}

func TestSegmentsAddUpToTheRun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Slots = max(2, min(s.Slots, 500))
		s.OverTime = max(2, s.OverTime)
		r := engineRun(t, s, 0)
		sums := map[string][]float64{}
		for i, c := range r.Segments {
			collect(sums, Result{Counts: c})
			from, to := s.Segment(i)
			sum := c.Transmitting + c.Collided + c.HandoffWait + c.AccessWait + c.Idle
			if sum != (to-from)*int64(s.Pairs) {
				t.Fatalf("segment %d of slots %d to %d has %d pair-slots", i, from, to, sum)
			}
		}
		whole := map[string][]float64{}
		r.EarlyTransmitting, r.EarlyFrames = 0, 0
		collect(whole, Result{Counts: r.Counts})
		for name, want := range whole {
			if len(sums[name]) != s.OverTime || floats.Sum(sums[name]) != want[0] {
				t.Fatalf("%s: the segments have %v, and the run %v", name, sums[name], want[0])
			}
		}
	})
}

func TestARunDoesNotDependOnTheRunWhoseMemoryItUses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		earlier, s := smallSetting(t), smallSetting(t)
		earlier.Slots, s.Slots = min(earlier.Slots, 500), min(s.Slots, 500)
		measure := func(c *clock, s Setting) Result {
			if err := c.reset(t.Context(), simulator(t, s), 0); err != nil {
				t.Fatal(err)
			}
			r, err := c.measure(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			return r
		}
		used := new(clock)
		measure(used, earlier)
		requireSame(t, measure(used, s), measure(new(clock), s))
	})
}

func TestCountsAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		r := engineRun(t, s, 0)
		pairs, c := int64(s.Pairs), int64(s.FrameSlots)
		if sum := r.Transmitting + r.Collided + r.HandoffWait + r.AccessWait + r.Idle; sum != pairs*s.Slots {
			t.Fatalf("the statuses sum to %d of %d pair-slots: %+v", sum, pairs*s.Slots, r.Counts)
		}
		if r.Frames*c > r.Transmitting+pairs*c {
			t.Fatalf("goodput exceeds throughput by more than a frame for each pair: %+v", r.Counts)
		}
		if r.Picks != r.Blocked+r.Clashes+r.Handoffs+r.Accesses || r.Interfered > min(r.PUBusy, r.Collided) {
			t.Fatalf("inconsistent counts: %+v", r.Counts)
		}
		if r.Full < 0 || r.Full > pairs*s.Slots-r.Idle || r.EarlyHandoffs > r.Frames {
			t.Fatalf("impossible queues or handoffs: %+v", r.Counts)
		}
		if r.Unfinished < 0 || r.Unfinished > pairs*s.Slots-r.Idle {
			t.Fatalf("unfinished packets were held for %d slots: %+v", r.Unfinished, r.Counts)
		}
		if r.Switches > r.Picks || r.Blocked > 0 && s.Senses == mac.SenseAll {
			t.Fatalf("impossible picks: %+v", r.Counts)
		}
		if s.Scheme.Coordinated && len(s.StudiedPairs()) == s.Pairs && s.Rendezvous != mac.Contend && r.Clashes > 0 {
			t.Fatalf("%s clashed %d times", s.Scheme.Name, r.Clashes)
		}
	})
}

func TestNoTwoPairsShareAChannelUnderExclusive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Occupancy, s.Slots = mac.Exclusive, min(s.Slots, 500)
		events, err := simulator(t, s).Watch(t.Context(), 0, 0, s.Warmup+s.Slots)
		if err != nil {
			t.Fatal(err)
		}
		holder := map[[2]int64]int{}
		for _, e := range events {
			if at := [2]int64{e.Slot, int64(e.Channel)}; e.Kind == mac.EventData || e.Kind == mac.EventCollided {
				if other, taken := holder[at]; taken {
					t.Fatalf("pairs %d and %d share channel %d in slot %d", other, e.Pair, e.Channel, e.Slot)
				}
				holder[at] = e.Pair
			}
		}
	})
}

// A watched run never takes the shortcut, so this also holds the shortcut to the general path.
func TestWatchingShowsTheRunAndDoesNotChangeIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		unwatched, seen := engineRun(t, s, 2), map[mac.EventKind]int64{}
		clock, err := simulator(t, s).start(t.Context(), 2)
		if err != nil {
			t.Fatal(err)
		}
		clock.observe(s.Warmup, s.Warmup+s.Slots, func(e mac.Event) { seen[e.Kind]++ })
		watched, err := clock.measure(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		requireSame(t, watched, unwatched)
		hops := s.Slots
		if s.Rendezvous == mac.NoRendezvous {
			hops = 0
		}
		for kind, want := range map[mac.EventKind]int64{
			mac.EventPU: watched.PUBusy, mac.EventHop: hops,
			mac.EventData: watched.Transmitting, mac.EventCollided: watched.Collided,
			mac.EventDelivered: watched.Frames, mac.EventLeave: watched.EarlyHandoffs,
			mac.EventClash: watched.Clashes, mac.EventBlocked: watched.Blocked,
			mac.EventWin: watched.Handoffs + watched.Accesses, mac.EventGiveUp: watched.Refused + watched.Terminated,
		} {
			if seen[kind] != want {
				t.Fatalf("%d %s events, but the count is %d", seen[kind], kind, want)
			}
		}
	})
}

func TestPUActivityDependsOnlyOnSeedRunAndPUParameters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := smallSetting(t), smallSetting(t)
		a.Slots = min(a.Slots, 500)
		a.Links, b.Links = nil, nil
		b.bandExtras = a.bandExtras
		b.Bands, b.Trace, b.PURelease, b.PUShape = a.Bands, a.Trace, a.PURelease, a.PUShape
		b.PUQueue, b.PUBusyLaw = a.PUQueue, a.PUBusyLaw
		b.Channels, b.PULaw = a.Channels, a.PULaw
		b.PUArrival, b.PULength = a.PUArrival, a.PULength
		b.Slots, b.Warmup = a.Slots, a.Warmup
		b.Seed, b.Runs = a.Seed, a.Runs
		b.OverTime = min(b.OverTime, int(b.Slots))
		if first, second := engineRun(t, a, 5).PUBusy, engineRun(t, b, 5).PUBusy; first != second {
			t.Fatalf("%d and %d busy channel-slots", first, second)
		}
	})
}

func oneFrom[T any](t *rapid.T, name string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, name)
}
