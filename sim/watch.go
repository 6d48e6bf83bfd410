package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"handoffsim/mac"
)

// eventOrder is the order of things within a slot.
var eventOrder = []mac.EventKind{
	mac.EventPU, mac.EventHop, mac.EventData, mac.EventCollided, mac.EventDelivered, mac.EventHandoff,
	mac.EventRTS, mac.EventCTS, mac.EventClash, mac.EventWin,
}

var errSeenEnough = errors.New("the window is over")

// Watch returns everything that happens in the slots [from, to) of a run, in
// order. It is the very run that [Simulator.Run] counts. Slots count from 0,
// warm-up included.
func (s *Simulator) Watch(ctx context.Context, run int, from, to int64) ([]mac.Event, error) {
	c := s.start(run)
	if from < 0 || from >= to || to > c.end {
		return nil, fmt.Errorf("slots %d to %d are not within the run's, 0 to %d", from, to-1, c.end-1)
	}
	var events []mac.Event
	c.observe(from, to, func(e mac.Event) { events = append(events, e) })
	if _, err := c.measure(ctx); err != nil && !errors.Is(err, errSeenEnough) {
		return nil, err
	}
	slices.SortStableFunc(events, func(a, b mac.Event) int {
		return cmp.Or(cmp.Compare(a.Slot, b.Slot), slices.Index(eventOrder, a.Kind)-slices.Index(eventOrder, b.Kind), a.Pair-b.Pair)
	})
	return events, nil
}

// observe passes on the events of the slots [from, to), and stops the run after them.
func (c *clock) observe(from, to int64, take func(mac.Event)) {
	inWindow := func(e mac.Event) {
		if from <= e.Slot && e.Slot < to {
			take(e)
		}
	}
	c.network.Observe = inWindow
	c.afterStep = func(start, end int64) error {
		for slot := max(start, from); slot < min(end, to); slot++ {
			take(mac.Event{Slot: slot, Kind: mac.EventHop, Pair: mac.NoPair, Channel: mac.HopChannel(slot, c.setting.Channels)})
			for channel := range c.setting.Channels {
				if c.spectrum.Busy(channel, slot)&1 != 0 {
					take(mac.Event{Slot: slot, Kind: mac.EventPU, Pair: mac.NoPair, Channel: channel})
				}
			}
		}
		if end >= to && end < c.end {
			return errSeenEnough
		}
		return nil
	}
}
