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
func (g *grid) nameChannels(f *file, unit float64) (err error) {
	centres := frequencies(g.keys, unit)
	if centres == nil {
		return g.keepKeys(f)
	}
	g.arrange, err = f.joinBins(centres, g.powers)
	return err
}

// nameColumns decides the channels of a table with a column for each. It returns how to make
// them of the columns, or nil if they are the columns.
func (f *file) nameColumns(names []string, unit float64, powers, areBins bool) (func([]float64) []float64, error) {
	if areBins || f.options.needsFrequencies() {
		keys := make([]key, len(names))
		for i, name := range names {
			keys[i] = parseKey([]byte(cmp.Or(name, "unnamed")))
		}
		if centres := frequencies(keys, unit); centres != nil {
			return f.joinBins(centres, powers)
		}
		return nil, errNoFrequencies
	}
	if len(names) > radio.MaxChannels {
		return nil, tooManyChannels(len(names))
	}
	for channel, name := range names {
		f.recording.Names = append(f.recording.Names, cmp.Or(name, unnamedChannel(channel)))
	}
	return nil, nil
}

// joinBins names the channels that the options make of some frequencies, and returns what gives their values.
func (f *file) joinBins(centres []float64, powers bool) (func([]float64) []float64, error) {
	plan, err := newChannelPlan(binsAround(centres), f.options, f.recording)
	if powers {
		return plan.join, err
	}
	busy := 1.0
	if f.options.ZeroIsBusy {
		busy = 0
	}
	return func(states []float64) []float64 { return plan.joinStates(states, busy) }, err
}

// frequencies returns the keys in Hz, or nil if they are not known to be frequencies.
func frequencies(keys []key, unit float64) (centres []float64) {
	if unit == 0 && slices.ContainsFunc(keys, func(k key) bool { return k.number >= leastHertz }) {
		unit = 1
	}
	for _, k := range keys {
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
		return fmt.Errorf("%d channels are over the limit of %d; if they are frequencies, name their unit in a header, "+
			"as in frequency_mhz,power, and %w", len(g.keys), radio.MaxChannels, errTooManyBins)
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
