package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// A numpyArray is streamed if its items lie in the file slot after slot, and else held.
type numpyArray struct {
	nextSlot func() ([]float64, error) // whose values last until the next call
	ahead    [][]float64               // the sample, which comes first
	slots    int                       // after those
	labels   int                       // 1 if the first column holds times
	powers   bool
	arrange  func(values []float64) []float64 // nil if the columns are the channels
}

// sampleItems is how many items tell powers from states.
const sampleItems = 1 << 16

func openNumPy(f *file) (table, error) {
	h, err := readNumPyHeader(f.input)
	if err != nil {
		return nil, err
	}
	f.recording.Layout = "NumPy array"
	channels := h.columns
	if f.options.Layout == ChannelRows {
		channels = h.rows
	}
	var columns []int
	switch {
	case channels > maxSweepBins:
		err = tooManyChannels(channels)
	case h.items()/channels > maxSlots:
		err = errTooLarge
	case f.options.Columns != "" || f.options.Layout != ChannelRows:
		columns, err = chooseColumns(f.options.Columns, nil, h.columns)
	}
	if err != nil {
		return nil, err
	}
	a, err := h.slotsOf(f, columns)
	if err != nil {
		return nil, err
	}
	if f.options.Layout == ReadingRows {
		return a.readings(f, len(columns))
	}
	for len(a.ahead) < sampleLines && a.slots > 0 && (len(a.ahead) < 4 || len(a.ahead)*len(a.ahead[0]) < sampleItems) {
		values, err := a.nextSlot()
		if err != nil {
			return nil, err
		}
		a.ahead = append(a.ahead, slices.Clone(values))
		a.slots--
	}
	return a, a.describe(f, columns)
}

// slotsOf returns the array with the given columns, or with all if there are none.
func (h numpyHeader) slotsOf(f *file, columns []int) (*numpyArray, error) {
	a := &numpyArray{slots: h.rows}
	transposed := f.options.Layout == ChannelRows
	values := make([]float64, len(columns))
	if transposed {
		a.slots = cmp.Or(len(columns), h.columns)
		values = make([]float64, h.rows)
	}
	if transposed == h.fortran && (!transposed || columns == nil) {
		whole := make([]float64, h.items()/a.slots)
		raw := make([]byte, len(whole)*h.itemBytes)
		a.nextSlot = func() ([]float64, error) {
			if _, err := io.ReadFull(f.input, raw); err != nil {
				return nil, describeShortArray(err)
			}
			h.decode(raw, whole)
			if f.options.Columns == "" {
				return whole, nil
			}
			return pickInto(values, whole, columns), nil
		}
		return a, nil
	}
	all, err := h.readAll(f.input)
	slot := 0
	a.nextSlot = func() ([]float64, error) {
		for i := range values {
			row, column := slot, i
			if transposed {
				row, column = i, slot
			}
			if columns != nil {
				column = columns[column]
			}
			values[i] = all[h.indexOf(row, column)]
		}
		slot++
		return values, nil
	}
	return a, err
}

// describe finds frequencies in the first row and times in the first column, and names the channels.
func (a *numpyArray) describe(f *file, columns []int) (err error) {
	first := a.ahead[0]
	names := make([]string, len(first))
	isFramed := len(a.ahead) > 1 && len(first) > 2 && first[1] > largestPower && risesStrictly(first[1:])
	if isFramed {
		for i, centre := range first {
			names[i] = strconv.FormatFloat(centre, 'f', -1, 64)
		}
		a.ahead = a.ahead[1:]
		f.recording.note("the first row holds the frequencies")
	}
	var times []float64
	for _, values := range a.ahead {
		times = append(times, values[0])
	}
	hasCorner := isFramed && !(largestPower < first[0] && first[0] < first[1])
	if len(first) > 1 && neverFalls(times) && (hasCorner || isEpoch(times) || isFramed && times[0] > largestPower) {
		a.labels = 1
		f.recording.note("the first column is skipped as the time")
	}
	var sample [][]float64
	for _, values := range a.ahead {
		sample = append(sample, values[a.labels:])
	}
	a.powers = f.options.holdsPowers(share(slices.DeleteFunc(slices.Concat(sample...), math.IsNaN), isBit))
	a.arrange, err = f.nameColumns(names[a.labels:], 0, a.powers, isFramed && first[len(first)-1] >= leastHertz)
	isWide := !isFramed && a.labels == 0 && len(names) > 2*(len(a.ahead)+a.slots)
	if isWide || isFramed && isEpoch(first[1:]) { // either speaks against slots × channels
		f.warnOfBareTable("a slot")
	}
	if err == nil && a.arrange == nil && f.options.Layout != ChannelRows {
		f.accountForChannels(sample,
			func(channel int) string { return describeColumn(columns, nil, a.labels+channel) },
			func(slot int) string { return fmt.Sprint("slot ", slot) })
	}
	return err
}

func (a *numpyArray) holdsPowers() bool { return a.powers }

func (a *numpyArray) eachSlot(take func([]float64) error) (err error) {
	for slot := range len(a.ahead) + a.slots {
		var values []float64
		if slot < len(a.ahead) {
			values = a.ahead[slot]
		} else {
			values, err = a.nextSlot()
		}
		if err != nil {
			return err
		}
		values = values[a.labels:]
		for channel, value := range values {
			if problem := checkValue(value, a.powers); problem != "" {
				return fmt.Errorf("slot %d, channel %d: %v %s; if it is a time or a frequency, %s, or %s",
					slot, channel, value, problem, columnChoices, layoutChoices)
			}
		}
		if a.arrange != nil {
			values = a.arrange(values)
		}
		if err := take(values); err != nil {
			return err
		}
	}
	return nil
}

// readings reads an array whose columns are an optional time, a frequency or channel, and a value.
func (a *numpyArray) readings(f *file, columns int) (table, error) {
	if columns != 2 && columns != 3 {
		return nil, errors.New("an array of readings has two or three columns: " +
			"an optional time, a frequency or channel, and a power or state; " + columnChoices)
	}
	if a.slots > maxHeldCells {
		return nil, errTooLargeToHold
	}
	r := &readings{timed: columns == 3, indexOf: map[key]int32{}}
	for row := range a.slots {
		values, err := a.nextSlot()
		if err != nil {
			return nil, err
		}
		number, time := values[columns-2], 0.0
		if !isFrequency(number) {
			return nil, fmt.Errorf("row %d: %v is not a frequency or a channel", row+1, number)
		}
		if r.timed {
			time = values[0]
		}
		r.add(key{number: number}, time, values[columns-1], row+1)
	}
	return r.grid(f, 0)
}
