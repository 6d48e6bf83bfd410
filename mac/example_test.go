package mac_test

import (
	"context"
	"fmt"
	"slices"

	"handoffsim/mac"
	"handoffsim/sim"
)

// A scheme that gives each pair the available channel that has been busy least often.
func Example() {
	quietest := func(view *mac.View, requests []mac.Request) {
		channels := view.Available()
		slices.SortStableFunc(channels, func(a, b int) int { return int(view.BusySlots(a) - view.BusySlots(b)) })
		for i := range min(len(requests), len(channels)) {
			requests[i].Channel = channels[i]
		}
	}

	setting := sim.Default()
	setting.Pairs = 3
	setting.Scheme = mac.Scheme{Name: "quietest", New: func(mac.Setup) mac.Selector { return mac.SelectorFunc(quietest) }}
	simulator, err := sim.New(setting)
	if err != nil {
		panic(err)
	}
	result, err := simulator.Run(context.Background(), 0)
	fmt.Println(result.Clashes, mac.Clashed, err)
	// Output: 0 clashed <nil>
}

func ExampleScheme_Variant() {
	eager, err := mac.Predictive.Variant(mac.OptionValue{Name: "margin", Value: "0"})
	fmt.Println(eager.Name, err)
	// Output: predictive:margin=0 <nil>
}
