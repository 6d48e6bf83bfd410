package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"handoffsim/radio"
)

// A numpyArray streams an array whose items lie in the file slot after slot.
type numpyArray struct {
	numpyHeader
	data            io.Reader
	slots, channels int
	powers          bool
}

// sampleItems is how many items tell powers from states.
const sampleItems = 1 << 16

func openNumPy(f *file) (table, error) {
	header, err := readNumPyHeader(f.input)
	if err != nil {
		return nil, err
	}
	f.recording.Layout = "NumPy array"
	if f.options.Layout == ReadingRows {
		return numpyReadings(f, header)
	}
	a := &numpyArray{numpyHeader: header, slots: header.rows, channels: header.columns}
	bySlot := !header.fortran
	if f.options.Layout == ChannelRows {
		a.slots, a.channels = header.columns, header.rows
		bySlot = header.fortran
	}
	if err := a.check(f); err != nil {
		return nil, err
	}
	for channel := range a.channels {
		f.recording.Names = append(f.recording.Names, unnamedChannel(channel))
	}

	sample, err := header.readItems(f.input, min(header.items(), sampleItems))
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(sample)/header.itemBytes)
	header.decode(sample, values)
	a.powers = f.options.holdsPowers(share(slices.DeleteFunc(values, math.IsNaN), isBit))
	a.data = io.MultiReader(bytes.NewReader(sample), f.input)
	if bySlot {
		return a, nil
	}
	return a.hold()
}

func (a *numpyArray) check(f *file) error {
	switch {
	case a.channels > radio.MaxChannels:
		return tooManyChannels(a.channels)
	case a.slots > maxSlots || a.items() > maxCells:
		return errTooLarge
	case f.options.needsFrequencies():
		return errNoFrequencies
	case f.guessesLayout() && a.channels > 4*a.slots:
		f.recording.warn("the array is read as %d slots of %d channels; if it is the other way round, %s",
			a.slots, a.channels, layoutChoices)
	}
	return nil
}

func (a *numpyArray) holdsPowers() bool { return a.powers }

func (a *numpyArray) eachSlot(take func([]float64) error) error {
	raw := make([]byte, a.channels*a.itemBytes)
	values := make([]float64, a.channels)
	for slot := range a.slots {
		if _, err := io.ReadFull(a.data, raw); err != nil {
			return describeShortArray(err)
		}
		a.decode(raw, values)
		for channel, value := range values {
			if err := a.checkItem(value, slot, channel); err != nil {
				return err
			}
		}
		if err := take(values); err != nil {
			return err
		}
	}
	return nil
}

func (a *numpyArray) checkItem(value float64, slot, channel int) error {
	if problem := checkValue(value, a.powers); problem != "" {
		return fmt.Errorf("slot %d, channel %d: %v %s; if it is a time or a frequency, remove its column, or %s",
			slot, channel, value, problem, layoutChoices)
	}
	return nil
}

// hold reads an array whose items lie channel after channel.
func (a *numpyArray) hold() (table, error) {
	values, err := a.readAll(a.data)
	if err != nil {
		return nil, err
	}
	for i, value := range values {
		if err := a.checkItem(value, i%a.slots, i/a.slots); err != nil {
			return nil, err
		}
	}
	return &grid{
		slots: a.slots, keys: make([]key, a.channels), powers: a.powers,
		value:   func(channel, slot int) float64 { return values[channel*a.slots+slot] },
		arrange: func(values []float64) []float64 { return values },
	}, nil
}

// numpyReadings reads an array whose columns are an optional time, a frequency or channel, and a value.
func numpyReadings(f *file, header numpyHeader) (table, error) {
	if header.columns != 2 && header.columns != 3 {
		return nil, errors.New("an array of readings has two or three columns: " +
			"an optional time, a frequency or channel, and a power or state")
	}
	values, err := header.readAll(f.input)
	if err != nil {
		return nil, err
	}
	at := func(row, column int) float64 {
		if header.fortran {
			return values[column*header.rows+row]
		}
		return values[row*header.columns+column]
	}
	r := &readings{timed: header.columns == 3, indexOf: map[key]int32{}}
	for row := range header.rows {
		number, time := at(row, header.columns-2), 0.0
		if !isFrequency(number) {
			return nil, fmt.Errorf("row %d: %v is not a frequency or a channel", row+1, number)
		}
		if r.timed {
			time = at(row, 0)
		}
		r.add(key{number: number}, time, at(row, header.columns-1), row+1)
	}
	return r.grid(f, 0)
}
