package sim

import (
	"testing"

	"pgregory.net/rapid"

	"handoffsim/mac"
	"handoffsim/radio"
)

func smallSetting(t *rapid.T) Setting {
	probability := rapid.SampledFrom([]float64{0.05, 0.3, 1, 0.002, 0.7, 0})
	s := Default()
	s.Pairs = rapid.SampledFrom([]int{3, 1, 2, 5, 12, 70}).Draw(t, "pairs")
	s.Channels = rapid.SampledFrom([]int{3, 1, 2, 7, 16, 17, 33, 64, 65, 130}).Draw(t, "channels")
	s.PUArrival, s.PULength = probability.Draw(t, "p"), rapid.SampledFrom([]float64{4, 1, 1.5, 90}).Draw(t, "length")
	s.PULaw = rapid.SampledFrom([]radio.Law{radio.Geometric, radio.Fixed, radio.Uniform, radio.Pareto}).Draw(t, "law")
	s.SUArrival, s.RTSProb = 1-probability.Draw(t, "1-s"), rapid.SampledFrom([]float64{1, 0.5, 0.05}).Draw(t, "rts")
	s.FrameSlots, s.Frames = rapid.SampledFrom([]int{3, 1, 2, 10, 56, 57, 64, 65, 200}).Draw(t, "c"), rapid.SampledFrom([]int{1, 1, 2, 3}).Draw(t, "h")
	s.SensingDelay = rapid.IntRange(1, s.FrameSlots).Draw(t, "Ts")
	s.Scheme = rapid.SampledFrom(mac.Schemes()).Draw(t, "scheme")
	s.Occupancy = rapid.SampledFrom([]mac.Occupancy{mac.Shared, mac.Exclusive}).Draw(t, "occupancy")
	s.Rendezvous = rapid.SampledFrom([]mac.Rendezvous{mac.Ideal, mac.Hop, mac.Contend}).Draw(t, "rendezvous")
	s.FalseAlarm, s.MissedDetection = rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "fa"), rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "md")
	s.Slots = rapid.SampledFrom([]int64{500, 1, 2, 64, 4200}).Draw(t, "slots")
	s.Warmup, s.Seed = rapid.Int64Range(0, 200).Draw(t, "warmup"), rapid.Uint64().Draw(t, "seed")
	return s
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
		if r.Picks != r.Clashes+r.Handoffs+r.Accesses || r.Interfered > min(r.PUBusy, r.Collided) {
			t.Fatalf("inconsistent counts: %+v", r.Counts)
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
		for kind, want := range map[mac.EventKind]int64{
			mac.EventPU: watched.PUBusy, mac.EventHop: s.Slots, mac.EventData: watched.Transmitting, mac.EventCollided: watched.Collided,
			mac.EventDelivered: watched.Frames, mac.EventClash: watched.Clashes, mac.EventWin: watched.Handoffs + watched.Accesses,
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
		b.Channels, b.PUArrival, b.PULength, b.PULaw, b.Seed, b.Slots, b.Warmup = a.Channels, a.PUArrival, a.PULength, a.PULaw, a.Seed, a.Slots, a.Warmup
		if first, second := engineRun(t, a, 5).PUBusy, engineRun(t, b, 5).PUBusy; first != second {
			t.Fatalf("%d and %d busy channel-slots", first, second)
		}
	})
}
