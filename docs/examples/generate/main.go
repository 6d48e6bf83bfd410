// Generate prints docs/examples/generated-capture.csv: a made-up log of one hour in
// rtl_power's form, with eight channels of unequal traffic. It is not a measurement.
package main

import (
	"fmt"
	"math/rand/v2"
	"time"
)

func main() {
	const sweeps, binsPerChannel = 3600, 2
	arrival := []float64{0.2, 0.01, 0.1, 0.3, 0.02, 0.15, 0.05, 0.25}
	length := []float64{2, 30, 3, 1, 15, 2, 5, 2}

	rng := rand.New(rand.NewPCG(1, 1))
	busy := make([]bool, len(arrival))
	fmt.Println("# GENERATED, not measured: go run ./docs/examples/generate")
	for sweep := range sweeps {
		at := time.Date(2026, 1, 1, 12, 0, sweep, 0, time.UTC)
		fmt.Printf("%s, 433000000, 434600000, 100000.00, 64", at.Format("2006-01-02, 15:04:05"))
		var power float64
		for channel := range busy {
			busy[channel] = busy[channel] && rng.Float64() >= 1/length[channel] || rng.Float64() < arrival[channel]
			for range binsPerChannel {
				power = -70 + rng.NormFloat64()
				if busy[channel] {
					power += 25
				}
				fmt.Printf(", %.2f", power)
			}
		}
		fmt.Printf(", %.2f\n", power) // rtl_power writes its last bin twice
	}
}
