package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"handoffsim/mac"
)

// The order of things within a slot. Without rendezvous, a slot's picks come before its data.
var (
	spectrumEvents = []mac.EventKind{mac.EventPU, mac.EventHop}
	dataEvents     = []mac.EventKind{
		mac.EventData, mac.EventCollided, mac.EventDelivered, mac.EventHandoff, mac.EventLost, mac.EventLeave,
	}
	pickEvents = []mac.EventKind{
		mac.EventRTS, mac.EventCTS, mac.EventBlocked, mac.EventClash, mac.EventWin, mac.EventSwitch,
	}
)

var errSeenEnough = errors.New("the window is over")

// Watch returns everything that happens in the slots [from, to) of a run, in
// order. It is the very run that [Simulator.Run] counts. Slots count from 0,
// warm-up included.
func (s *Simulator) Watch(ctx context.Context, run int, from, to int64) ([]mac.Event, error) {
	if end := s.setting.Warmup + s.setting.Slots; from < 0 || from >= to || to > end {
		return nil, fmt.Errorf("slots %d to %d are not within the run's, 0 to %d", from, to-1, end-1)
	}
	if err := s.setting.checkRun(run); err != nil {
		return nil, err
	}
	c, err := s.start(ctx, run)
	if err != nil {
		return nil, err
	}
	defer c.release()
	var events []mac.Event
	c.observe(from, to, func(e mac.Event) { events = append(events, e) })
	if _, err := c.measure(ctx); err != nil && !errors.Is(err, errSeenEnough) {
		return nil, err
	}

	order := slices.Concat(spectrumEvents, dataEvents, pickEvents)
	if s.setting.Rendezvous == mac.NoRendezvous {
		order = slices.Concat(spectrumEvents, pickEvents, dataEvents)
	}
	order = append(order, mac.EventGiveUp)
	slices.SortStableFunc(events, func(a, b mac.Event) int {
		byKind := slices.Index(order, a.Kind) - slices.Index(order, b.Kind)
		return cmp.Or(cmp.Compare(a.Slot, b.Slot), byKind, a.Pair-b.Pair)
	})
	return events, nil
}

// observe passes on the events of the slots [from, to), and stops the run after them.
func (c *clock) observe(from, to int64, take func(mac.Event)) {
	c.network.Observe = func(e mac.Event) {
		if from <= e.Slot && e.Slot < to {
			take(e)
		}
	}
	c.afterStop = func(start, end int64) error {
		for slot := max(start, from); slot < min(end, to); slot++ {
			c.reportSpectrum(slot, take)
		}
		if end >= to && end < c.end {
			return errSeenEnough
		}
		return nil
	}
}

func (c *clock) reportSpectrum(slot int64, take func(mac.Event)) {
	if c.setting.Rendezvous != mac.NoRendezvous {
		hop := mac.HopChannel(slot, c.setting.Channels)
		take(mac.Event{Slot: slot, Kind: mac.EventHop, Pair: mac.NoPair, Channel: hop})
	}
	for channel := range c.setting.Channels {
		if c.spectrum.Busy(channel, slot)&1 != 0 {
			take(mac.Event{Slot: slot, Kind: mac.EventPU, Pair: mac.NoPair, Channel: channel})
		}
	}
}
