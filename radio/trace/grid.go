package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/radio"
)

// A grid is a table that is held in memory, because its file is not in the order of time.
type grid struct {
	slots  int
	keys   []key                       // one for each series of readings
	value  func(key, slot int) float64 // of one reading
	powers bool

	// arrange turns a slot's values, in the order of keys, into those of the channels.
	arrange func(values []float64) []float64
}

func (g *grid) holdsPowers() bool { return g.powers }

func (g *grid) eachSlot(take func([]float64) error) error {
	values := make([]float64, len(g.keys))
	for slot := range g.slots {
		for key := range values {
			values[key] = g.value(key, slot)
		}
		if err := take(g.arrange(values)); err != nil {
			return err
		}
	}
	return nil
}

// A key says which channel a row is about: a number, or else a name.
type key struct {
	name   string
	number float64
	unit   float64 // the hertz in the number's unit, if the cell gives one
}

func parseKey(cell []byte) key {
	if number, ok := parseValue(cell); ok && isFrequency(number) {
		return key{number: number}
	}
	name := cleanName(cell)
	digits := strings.TrimRight(name, "kKMmGgHhZz ")
	unit := hertzPer[strings.ToLower(strings.TrimSpace(name[len(digits):]))]
	if number, ok := parseValue([]byte(digits)); ok && unit != 0 && isFrequency(number) {
		return key{number: number, unit: unit}
	}
	return key{name: name}
}

func (k key) String() string {
	switch {
	case k.name != "":
		return k.name
	case k.unit != 0:
		return formatHz(toHertz(k.number, k.unit))
	}
	return strconv.FormatFloat(k.number, 'f', -1, 64)
}

// leastHertz is the size from which numbers without a unit are taken as frequencies in Hz.
const leastHertz = 1e5

// nameChannels decides the channels from the keys. unit is what the header says, or 0.
func (g *grid) nameChannels(f *file, unit float64) error {
	centres := g.frequencies(unit)
	if centres == nil {
		return g.keepKeys(f)
	}
	plan, err := newChannelPlan(binsAround(centres), f.options, f.recording)
	if err != nil {
		return err
	}
	g.arrange = plan.join
	if !g.powers {
		busy := 1.0
		if f.options.ZeroIsBusy {
			busy = 0
		}
		g.arrange = func(states []float64) []float64 { return plan.joinStates(states, busy) }
	}
	return nil
}

// frequencies returns the keys in Hz, or nil if they are not known to be frequencies.
func (g *grid) frequencies(unit float64) (centres []float64) {
	if unit == 0 && slices.ContainsFunc(g.keys, func(k key) bool { return k.number >= leastHertz }) {
		unit = 1
	}
	for _, k := range g.keys {
		if k.name != "" || cmp.Or(k.unit, unit) == 0 {
			return nil
		}
		centres = append(centres, toHertz(k.number, cmp.Or(k.unit, unit)))
	}
	return centres
}

// keepKeys makes a channel of each key: numbers in rising order, and names in the order of the file.
func (g *grid) keepKeys(f *file) error {
	if f.options.needsFrequencies() {
		return fmt.Errorf("%w; if it has them, name their unit in a header, as in frequency_mhz", errNoFrequencies)
	}
	if len(g.keys) > radio.MaxChannels {
		return tooManyChannels(len(g.keys))
	}
	order := make([]int, len(g.keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.keys[a].number, g.keys[b].number) })
	for _, i := range order {
		f.recording.Names = append(f.recording.Names, g.keys[i].String())
	}
	channels := make([]float64, len(order))
	g.arrange = func(values []float64) []float64 {
		for channel, i := range order {
			channels[channel] = values[i]
		}
		return channels
	}
	return nil
}
