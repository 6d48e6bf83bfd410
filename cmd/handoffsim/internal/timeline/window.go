// Package timeline shows who is on which channel in each slot of a window of one run.
package timeline

import (
	"fmt"
	"slices"

	"handoffsim/mac"
)

// A Window is the events of the slots [From, To) of one run, in order.
type Window struct {
	Run             int
	From, To        int64
	Channels, Pairs int
	PicksBlind      bool     // pairs sense only the channel that they pick, so a pick can be blocked
	NoRendezvous    bool     // pairs neither hop nor send an RTS
	Groups          []string // the name of each pair's group; nil if the setting has no groups
	Events          []mac.Event
}

// PairName returns what to call a pair, with its group if it has one.
func (w Window) PairName(pair int) string {
	if w.Groups == nil {
		return fmt.Sprintf("pair %d", pair)
	}
	return fmt.Sprintf("pair %d (%s)", pair, w.Groups[pair])
}

// Has reports whether the window has an event of the kind.
func (w Window) Has(kind mac.EventKind) bool {
	return slices.ContainsFunc(w.Events, func(e mac.Event) bool { return e.Kind == kind })
}

// A Cell is what happens on one channel in one slot.
type Cell struct {
	PU, Hop, RTS, CTS, Clash, Blocked bool
	Switch, Lost                      bool
	Senders                           []mac.Event // an event for each pair that sends data here, clean or collided
}

// Cells returns the window as [channel][slot − From].
func (w Window) Cells() [][]Cell {
	cells := make([][]Cell, w.Channels)
	for channel := range cells {
		cells[channel] = make([]Cell, w.To-w.From)
	}
	for _, e := range w.Events {
		if e.Channel == mac.NoChannel {
			continue
		}
		switch cell := &cells[e.Channel][e.Slot-w.From]; e.Kind {
		case mac.EventPU:
			cell.PU = true
		case mac.EventHop:
			cell.Hop = true
		case mac.EventRTS:
			cell.RTS = true
		case mac.EventCTS:
			cell.CTS = true
		case mac.EventClash:
			cell.Clash = true
		case mac.EventBlocked:
			cell.Blocked = true
		case mac.EventSwitch:
			cell.Switch = true
		case mac.EventLost:
			cell.Lost = true
		case mac.EventData, mac.EventCollided:
			cell.Senders = append(cell.Senders, e)
		}
	}
	return cells
}
