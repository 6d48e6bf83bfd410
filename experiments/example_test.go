package experiments_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/sim"
	"handoffsim/stats/random"
)

func ExampleStudy() {
	study := experiments.Study{
		Setting: sim.Default(),
		Vary:    []experiments.Axis{{Param: "sensing-delay", Values: []string{"1", "6"}}},
	}
	results, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range results.Points {
		fmt.Printf("Ts = %d: simulated %.2f, model %.2f\n",
			p.Setting.SensingDelay, p.Estimate(experiments.Throughput).Mean, p.Model(experiments.Throughput))
	}
	// Output:
	// Ts = 1: simulated 0.84, model 0.84
	// Ts = 6: simulated 0.72, model 0.72
}

// A scheme of your own is compared like any other. This one returns to the
// channel on which the pair last got through.
func ExampleCompare() {
	loyal := mac.Scheme{Name: "loyal", New: func(mac.Setup) mac.Selector {
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
			for i := range requests {
				channel, outcome := requests[i].Last()
				if outcome != mac.Delivered || !view.IsAvailable(channel) {
					channel = view.RandomAvailable()
				}
				requests[i].Channel = channel
			}
		})
	}}
	setting := sim.Default()
	setting.Bands = []radio.Band{{Channels: 3, Arrival: 0.01}, {Channels: 7, Arrival: 0.1}}

	results, err := experiments.Compare(context.Background(), setting, mac.Random, loyal)
	if err != nil {
		log.Fatal(err)
	}
	t := table.New(results, experiments.Goodput)
	t.Caption, t.Notes = nil, nil
	if err := t.Print(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// metric   scheme             mean      minus random  verdict
	// ---------------------------------------------------------------------
	//  goodput  random  0.5565 ± 0.0019
	//  goodput  loyal   0.7434 ± 0.0020  +0.1870 ± 0.0027  loyal is better
}

// radar sweeps over the channels, and holds each for 20 slots in turn.
type radar struct{ channels int }

func (r radar) Channels() int { return r.channels }

func (r radar) Arrival(int) float64 { return 1 / float64(20*(r.channels-1)) }

func (r radar) Open(channel int, seed random.Seed) radio.Activity {
	// The seed is not split by channel, so all channels share one phase.
	slot := seed.Stream().IntN(20 * r.channels)
	return radio.SlotBySlot(func() bool {
		slot++
		return slot/20%r.channels == channel
	})
}

// Any radio.Source can stand in for the PU model.
func Example_ownSource() {
	setting := sim.Default()
	setting.Source = radar{channels: 4}
	results, err := experiments.Study{Setting: setting}.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results.Points[0].Estimate(experiments.PUOccupancy).Mean)
	// Output: 0.25
}

// A group of pairs can have its own scheme and load, and has its own metrics.
func Example_groups() {
	setting := sim.Default()
	setting.Pairs = 8
	setting.Occupancy = mac.Exclusive
	setting.Scheme = mac.Sequence
	setting.Groups = []mac.Group{{Name: "legacy", Pairs: 2, Scheme: mac.Random}}
	results, err := experiments.Study{Setting: setting}.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range results.WithGroups(experiments.Goodput) {
		fmt.Printf("%s %.2f\n", m, results.Points[0].Estimate(m).Mean)
	}
	// Output:
	// goodput 0.46
	// legacy.goodput 0.39
	// rest.goodput 0.49
}
