package form

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/radio"
	"handoffsim/radio/trace/internal/textfile"
)

// A Grid is a table that is held in memory, because its file is not in the order of time.
type Grid struct {
	Slots  int
	Keys   []Key                       // one for each series of readings
	Value  func(key, slot int) float64 // of one reading
	Powers bool

	// arrange turns a slot's values, in the order of keys, into those of the channels.
	arrange func(values []float64) []float64
}

// HoldsPowers implements [Table].
func (g *Grid) HoldsPowers() bool { return g.Powers }

// EachSlot implements [Table].
func (g *Grid) EachSlot(take func([]float64) error) error {
	values := make([]float64, len(g.Keys))
	for slot := range g.Slots {
		for key := range values {
			values[key] = g.Value(key, slot)
		}
		if err := take(g.arrange(values)); err != nil {
			return err
		}
	}
	return nil
}

// A Key says which channel a row is about: a number, or else a name.
type Key struct {
	Name   string
	Number float64
	unit   float64 // the hertz in the number's unit, if the cell gives one
}

// HertzPer has the units of frequency, in lower case.
var HertzPer = map[string]float64{"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}

// ParseKey reads a cell such as 11, 868.2 MHz or ch3.
func ParseKey(cell []byte) Key {
	if number, ok := textfile.ParseValue(cell); ok && IsFrequency(number) {
		return Key{Number: number}
	}
	name := textfile.CleanName(cell)
	digits := strings.TrimRight(name, "kKMmGgHhZz ")
	unit := HertzPer[strings.ToLower(strings.TrimSpace(name[len(digits):]))]
	if number, ok := textfile.ParseValue([]byte(digits)); ok && unit != 0 && IsFrequency(number) {
		return Key{Number: number, unit: unit}
	}
	return Key{Name: name}
}

func (k Key) String() string {
	switch {
	case k.Name != "":
		return k.Name
	case k.unit != 0:
		return FormatHz(toHertz(k.Number, k.unit))
	}
	return strconv.FormatFloat(k.Number, 'f', -1, 64)
}

// LeastHertz is the size from which numbers without a unit are taken as frequencies in Hz.
const LeastHertz = 1e5

// ErrNoFrequencies refuses the options that need frequencies, for a file that has none.
var ErrNoFrequencies = errors.New("--channel-width and --freq-range are for sweep logs and other files with frequencies, " +
	"but this one is read as having none. A frequency must be a number without thousands separators")

// NameChannels decides the channels from the keys. unit is the hertz in the unit that the header names, or 0.
func (g *Grid) NameChannels(f *File, unit float64) (err error) {
	centres := frequencies(g.Keys, unit)
	if centres == nil {
		return g.keepKeys(f)
	}
	g.arrange, err = f.joinBins(centres, g.Powers)
	return err
}

// NameColumns decides the channels of a table that has a column for each channel or bin. It returns a function
// that turns a row's values into those of the channels, or nil if each column is a channel.
func (f *File) NameColumns(names []string, unit float64, powers, areBins bool) (func([]float64) []float64, error) {
	if areBins || f.Options.needsFrequencies() {
		keys := make([]Key, len(names))
		for i, name := range names {
			keys[i] = ParseKey([]byte(cmp.Or(name, "unnamed")))
		}
		if centres := frequencies(keys, unit); centres != nil {
			return f.joinBins(centres, powers)
		}
		return nil, ErrNoFrequencies
	}
	if len(names) > radio.MaxChannels {
		return nil, TooManyChannels(len(names))
	}
	for channel, name := range names {
		f.Names = append(f.Names, cmp.Or(name, UnnamedChannel(channel)))
	}
	return nil, nil
}

// joinBins groups frequencies into channels as the options ask, and names the channels. It returns a function that turns the
// values of the frequencies into those of the channels.
func (f *File) joinBins(centres []float64, powers bool) (func([]float64) []float64, error) {
	plan, err := NewChannelPlan(binsAround(centres), f)
	if powers {
		return plan.Join, err
	}
	busy := 1.0
	if f.Options.ZeroIsBusy {
		busy = 0
	}
	return func(states []float64) []float64 { return plan.joinStates(states, busy) }, err
}

// frequencies returns the keys in Hz, or nil if they are not known to be frequencies.
func frequencies(keys []Key, unit float64) (centres []float64) {
	if unit == 0 && slices.ContainsFunc(keys, func(k Key) bool { return k.Number >= LeastHertz }) {
		unit = 1
	}
	for _, k := range keys {
		if k.Name != "" || cmp.Or(k.unit, unit) == 0 {
			return nil
		}
		centres = append(centres, toHertz(k.Number, cmp.Or(k.unit, unit)))
	}
	return centres
}

// keepKeys makes a channel of each key: numbers in rising order, and names in the order of the file.
func (g *Grid) keepKeys(f *File) error {
	if f.Options.needsFrequencies() {
		return fmt.Errorf("%w. If the file has frequencies, name their unit in a header, as in frequency_mhz", ErrNoFrequencies)
	}
	if len(g.Keys) > radio.MaxChannels {
		return fmt.Errorf("%d channels are %w of %d; if they are frequencies, name their unit in a header, "+
			"as in frequency_mhz,power, so that they can be joined", len(g.Keys), ErrOverLimit, radio.MaxChannels)
	}
	order := make([]int, len(g.Keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.Keys[a].Number, g.Keys[b].Number) })
	for _, i := range order {
		f.Names = append(f.Names, g.Keys[i].String())
	}
	channels := make([]float64, len(order))
	g.arrange = func(values []float64) []float64 { return PickInto(channels, values, order) }
	return nil
}

// UnnamedChannel is the name of a channel to which the file gives none.
func UnnamedChannel(index int) string { return fmt.Sprintf("channel%d", index) }

// Tables of readings and sweep logs share these warnings.
const (
	OverlapWarning = "rows overlap in frequency, so some signals count in two channels"
	StoppedInSweep = "the capture stops in the middle of its last sweep (from line %d), which is dropped"
)
