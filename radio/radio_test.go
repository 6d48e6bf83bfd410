package radio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"handoffsim/stats/random"
)

func isSet(words []uint64, i int64) bool { return words[i/64]>>(i%64)&1 == 1 }

func requireMean(t *testing.T, what string, values []float64, want float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(values, nil)
	if math.Abs(mean-want) > 4.5*deviation/math.Sqrt(float64(len(values)))+1e-12 {
		t.Errorf("%s: %v, want %v", what, mean, want)
	}
}

func TestEveryLawHasTheGeometricMeansAndOccupancy(t *testing.T) {
	for _, law := range []Law{Geometric, Fixed, Uniform, Pareto} {
		for _, band := range []Band{{1, 0.05, 10, law, 2.5}, {1, 0.7, 1, law, 2.5}, {1, 0.003, 77.7, law, 4}} {
			what, source := fmt.Sprint(band), NewOnOff(band)
			words := make([]uint64, 1<<15)
			source.Open(0, 1).Fill(words)
			var periods [2][]float64
			for slot, since := int64(1), int64(-1); slot < 64*int64(len(words)); slot++ {
				if busy := words[(slot-1)/64] >> ((slot - 1) % 64) & 1; isSet(words, slot) != (busy == 1) {
					if since >= 0 {
						periods[busy] = append(periods[busy], float64(slot-since))
					}
					since = slot
				}
			}
			on := band.Length / (1 - band.Arrival)
			requireMean(t, what+" OFF", periods[0], 1/band.Arrival)
			requireMean(t, what+" ON", periods[1], on)

			// Stationary from the start: every early slot has the long-run occupancy.
			early := map[int][]float64{}
			for seed := range random.Seed(4000) {
				source.Open(0, seed).Fill(words[:1])
				for _, slot := range []int{0, 1, 9, 25, 63} {
					early[slot] = append(early[slot], float64(words[0]>>slot&1))
				}
			}
			for slot, values := range early {
				requireMean(t, fmt.Sprint(what, " slot ", slot), values, on/(on+1/band.Arrival))
			}
		}
	}
}

func TestActivityDoesNotDependOnHowItIsAskedFor(t *testing.T) {
	source := NewOnOff(Band{Channels: 1, Arrival: 0.1, Length: 3})
	whole, pieces := make([]uint64, 100), make([]uint64, 100)
	source.Open(0, 7).Fill(whole)
	activity := source.Open(0, 7)
	for piece := range slices.Chunk(pieces, 3) {
		activity.Fill(piece)
	}
	if !slices.Equal(whole, pieces) {
		t.Error("the slots differ")
	}
}

func TestSpectrumAgreesWithItsSource(t *testing.T) {
	const slots = 9000
	for _, channels := range []int{1, 16, 17, 64, 131} {
		source := NewOnOff(
			Band{Channels: channels - channels/2, Arrival: 0.02, Length: 9},
			Band{Channels: channels / 2, Arrival: 0.0002, Length: 500},
		)
		s, rng := NewSpectrum(source, Sensing{}, 5, slots), rand.New(rand.NewPCG(1, 1))
		rows := make([][]uint64, channels)
		freeFor := make([]int64, channels)
		busySlots := make([]int64, channels)
		for channel := range rows {
			rows[channel] = make([]uint64, slots/64+1)
			source.Open(channel, s.seed).Fill(rows[channel])
		}
		for slot := range int64(slots) {
			s.Reach(slot)
			for channel, row := range rows {
				busy := isSet(row, slot)
				freeFor[channel]++
				if busy {
					freeFor[channel], busySlots[channel] = 0, busySlots[channel]+1
				}
				if s.Busy(channel, slot)&1 == 1 != busy || s.Sensed(channel, slot) == 1 != busy ||
					s.SensedFree(channel/64, slot)[slot%64]>>(channel%64)&1 == 1 == busy {
					t.Fatalf("%d channels: channel %d is wrong in slot %d", channels, channel, slot)
				}
			}
			if spare := s.SensedFree((channels-1)/64, slot)[slot%64] >> ((channels - 1) % 64) >> 1; spare != 0 {
				t.Fatalf("%d channels: one that does not exist is free", channels)
			}
			channel, next := rng.IntN(channels), slot+1
			for next < slots && !isSet(rows[channel], next) {
				next++
			}
			got := [3]int64{s.FreeFor(channel, slot), s.BusySlots(channel, slot), s.Foresee(channel, slot)}
			if want := [3]int64{freeFor[channel], busySlots[channel], next}; got != want {
				t.Fatalf("channel %d in slot %d: past and future are %v, want %v", channel, slot, got, want)
			}
		}
	}
}

func TestSensingErrorsHaveTheirProbabilities(t *testing.T) {
	const slots = 200_000
	source := NewOnOff(Band{Channels: 2, Arrival: 0.1, Length: 8})
	s := NewSpectrum(source, Sensing{FalseAlarm: 0.2, MissedDetection: 0.004}, 1, slots)
	var wrong [2][]float64
	for slot := range int64(slots) {
		s.Reach(slot)
		busy := s.Busy(1, slot) & 1
		wrong[busy] = append(wrong[busy], float64(busy^s.Sensed(1, slot)))
	}
	requireMean(t, "false alarms", wrong[0], 0.2)
	requireMean(t, "missed detections", wrong[1], 0.004)
}
