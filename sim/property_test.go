package sim

import (
	"cmp"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"handoffsim/mac"
	"handoffsim/radio"
)

func smallSetting(t *rapid.T) Setting {
	s := Default()
	s.Pairs = oneFrom(t, "pairs", 3, 1, 2, 5, 12, 70)
	s.Channels = oneFrom(t, "channels", 3, 1, 2, 7, 16, 17, 33, 64, 65, 130)
	s.PUArrival = oneFrom(t, "p", 0.05, 0.3, 1, 0.002, 0.7, 0)
	s.PULength = oneFrom(t, "length", 4, 1, 1.5, 90)
	s.PULaw = oneFrom(t, "law", radio.Geometric, radio.Fixed, radio.Uniform, radio.Pareto)
	s.SUArrival = oneFrom(t, "s", 0.95, 0.7, 0, 0.998, 0.3, 1)
	s.RTSProb = oneFrom(t, "rts", 1, 0.5, 0.05)
	s.FrameSlots = oneFrom(t, "c", 3, 1, 2, 10, 56, 57, 64, 65, 200)
	s.Frames = oneFrom(t, "h", 1, 1, 2, 3)
	s.SensingDelay = rapid.IntRange(1, s.FrameSlots).Draw(t, "Ts")
	s.Scheme = oneFrom(t, "scheme", mac.AllSchemes()...)
	s.Senses = cmp.Or(s.Scheme.Needs, oneFrom(t, "sensing", mac.SenseAll, mac.SensePicked))
	s.Occupancy = oneFrom(t, "occupancy", mac.Shared, mac.Exclusive)
	s.Rendezvous = oneFrom(t, "rendezvous", mac.Ideal, mac.NoRendezvous, mac.Hop, mac.Contend)
	s.FalseAlarm = oneFrom(t, "false alarm", 0, 0.2)
	s.MissedDetection = oneFrom(t, "missed detection", 0, 0.2)
	s.Slots = oneFrom[int64](t, "slots", 500, 1, 2, 64, 4200)
	s.OverTime = min(int(s.Slots), oneFrom(t, "segments", 1, 1, 2, 7, 64))
	s.Warmup = rapid.Int64Range(0, 200).Draw(t, "warmup")
	s.Seed = rapid.Uint64().Draw(t, "seed")
	return s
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
			c.reset(simulator(t, s), 0)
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
		if r.Switches > r.Picks || r.Blocked > 0 && s.Senses == mac.SenseAll {
			t.Fatalf("impossible picks: %+v", r.Counts)
		}
		if s.Scheme.Coordinated && s.Rendezvous != mac.Contend && r.Clashes > 0 {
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
		clock := simulator(t, s).start(2)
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
			mac.EventDelivered: watched.Frames,
			mac.EventClash:     watched.Clashes, mac.EventBlocked: watched.Blocked,
			mac.EventWin: watched.Handoffs + watched.Accesses,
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
		b.Channels, b.PULaw = a.Channels, a.PULaw
		b.PUArrival, b.PULength = a.PUArrival, a.PULength
		b.Slots, b.Warmup = a.Slots, a.Warmup
		b.Seed = a.Seed
		b.OverTime = min(b.OverTime, int(b.Slots))
		if first, second := engineRun(t, a, 5).PUBusy, engineRun(t, b, 5).PUBusy; first != second {
			t.Fatalf("%d and %d busy channel-slots", first, second)
		}
	})
}

func oneFrom[T any](t *rapid.T, name string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, name)
}
