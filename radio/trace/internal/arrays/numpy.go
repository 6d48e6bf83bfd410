// Package arrays reads NumPy's .npy files.
package arrays

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A numpyArray reads the slots of an array. It streams them if the file has them one after another. Otherwise it holds the
// whole array in memory.
type numpyArray struct {
	*form.File
	read     form.Selection
	nextSlot func() ([]float64, error) // the values that it returns are valid until the next call
	ahead    [][]float64               // the first slots, which are read ahead as a sample
	slots    int                       // how many slots follow the sample
	labels   int                       // 1 if the first column holds times
	frame    []float64                 // the frequencies in the first row, but for its corner; nil if it is a slot
	powers   bool
	arrange  func(values []float64) []float64 // nil if the columns are the channels
}

// sampleItems is how many items are read ahead to decide whether an array holds powers or states.
const sampleItems = 1 << 16

// Open returns the table of a file that starts with [Magic].
func Open(f *form.File) (form.Table, error) {
	h, err := readNumPyHeader(f.Input)
	if err != nil {
		return nil, err
	}
	f.Kind = "NumPy array"
	channels := h.columns
	if f.Options.Layout == form.ChannelRows {
		channels = h.rows
	}
	var columns []int
	switch {
	case channels > form.MaxSweepBins:
		err = form.TooManyChannels(channels)
	case h.items()/channels > form.MaxSlots:
		err = form.ErrTooLarge
	case f.Options.Columns != "" || f.Options.Layout != form.ChannelRows:
		columns, err = form.ChooseColumns(f.Options.Columns, nil, h.columns)
	}
	if err != nil {
		return nil, err
	}
	a, err := h.slotsOf(f, columns)
	if err != nil {
		return nil, err
	}
	for len(a.ahead) < textfile.SampleLines && a.slots > 0 && (len(a.ahead) < 4 || len(a.ahead)*len(a.ahead[0]) < sampleItems) {
		values, err := a.nextSlot()
		if err != nil {
			return nil, err
		}
		a.ahead = append(a.ahead, slices.Clone(values))
		a.slots--
	}
	a.read.FirstValues = func(column int) string {
		return strings.Trim(fmt.Sprintf("%.10g", numeric.Column(a.ahead[:min(len(a.ahead), form.ShownRows)], column)), "[]")
	}
	if f.Options.Layout == form.ReadingRows {
		return a.readings()
	}
	return a, a.describe(f)
}

// slotsOf returns a reader of the array that keeps the given columns. If none are given, it keeps all.
func (h numpyHeader) slotsOf(f *form.File, columns []int) (*numpyArray, error) {
	a := &numpyArray{File: f, read: form.Selection{Columns: columns}, slots: h.rows}
	transposed := f.Options.Layout == form.ChannelRows
	values := make([]float64, len(columns))
	if transposed {
		a.slots = cmp.Or(len(columns), h.columns)
		values = make([]float64, h.rows)
	}
	if transposed == h.fortran && (!transposed || columns == nil) {
		whole := make([]float64, h.items()/a.slots)
		raw := make([]byte, len(whole)*h.itemBytes)
		a.nextSlot = func() ([]float64, error) {
			if _, err := io.ReadFull(f.Input, raw); err != nil {
				return nil, describeShortArray(err)
			}
			h.decode(raw, whole)
			if f.Options.Columns == "" {
				return whole, nil
			}
			return form.PickInto(values, whole, columns), nil
		}
		return a, nil
	}
	all, err := h.readAll(f.Input)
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
func (a *numpyArray) describe(f *form.File) (err error) {
	first := a.ahead[0]
	names := make([]string, len(first))
	isFramed := len(first) > 2 && (numeric.Outranks(first[1:], a.sampleFrom(1)) ||
		slices.Min(first[1:]) > numeric.LargestPower && !slices.Equal(first, a.ahead[len(a.ahead)-1]))
	if isFramed {
		for i, centre := range first {
			names[i] = strconv.FormatFloat(centre, 'f', -1, 64)
		}
		a.frame = first[1:]
		a.ahead = slices.DeleteFunc(a.ahead, a.repeatsFrame)
		f.Note("the first row holds the frequencies, and is skipped wherever it recurs")
	}
	times := numeric.Column(a.ahead, 0)
	hasCorner := isFramed && !(min(numeric.LargestPower, first[1]/2) < first[0] && first[0] <= first[1])
	if len(first) > 1 && numeric.NeverFalls(times) && !numeric.IsNegative(times[0]) && (hasCorner || numeric.IsEpoch(times) || isFramed && times[0] > numeric.LargestPower) {
		a.labels = 1
		f.Note("the first column is skipped as the time")
	}
	sample := a.sampleFrom(a.labels)
	a.powers = f.Options.HoldsPowers(numeric.Share(slices.DeleteFunc(slices.Concat(sample...), math.IsNaN), numeric.IsBit))
	a.arrange, err = f.NameColumns(names[a.labels:], 0, a.powers, isFramed && first[len(first)-1] >= form.LeastHertz)
	isWide := !isFramed && a.labels == 0 && len(names) > 2*(len(a.ahead)+a.slots)
	if isWide || isFramed && numeric.IsEpoch(first[1:]) { // Either suggests that a row is a channel.
		f.WarnOfBareTable("a slot")
	}
	if err == nil && a.arrange == nil && f.Options.Layout != form.ChannelRows {
		f.AccountForChannels(sample, a.read, func(slot int) string { return fmt.Sprint("slot ", slot) })
	}
	return err
}

// sampleFrom returns the sample without the columns before the given one.
func (a *numpyArray) sampleFrom(column int) (sample [][]float64) {
	for _, values := range a.ahead {
		sample = append(sample, values[column:])
	}
	return sample
}

func (a *numpyArray) repeatsFrame(values []float64) bool {
	return a.frame != nil && slices.Equal(values[1:], a.frame)
}

func (a *numpyArray) HoldsPowers() bool { return a.powers }

// slot returns the values of a slot. Past the sample, the slots must be asked for in order.
func (a *numpyArray) slot(number int) ([]float64, error) {
	if number < len(a.ahead) {
		return a.ahead[number], nil
	}
	return a.nextSlot()
}

func (a *numpyArray) EachSlot(take func([]float64) error) error {
	for slot := range len(a.ahead) + a.slots {
		values, err := a.slot(slot)
		if err != nil {
			return err
		}
		if a.repeatsFrame(values) {
			continue
		}
		values = values[a.labels:]
		for channel, value := range values {
			if problem := form.CheckValue(value, a.powers); problem != "" {
				return fmt.Errorf("slot %d, channel %d: %v %s", slot, channel, value, problem)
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
func (a *numpyArray) readings() (form.Table, error) {
	columns := len(a.read.Columns)
	if columns != 2 && columns != 3 {
		return nil, errors.New("an array of readings must have two or three columns" + a.read.AskForColumns())
	}
	if len(a.ahead)+a.slots > form.MaxHeldCells {
		return nil, form.ErrTooLargeToHold
	}
	r := form.NewReadings(columns == 3)
	for row := range len(a.ahead) + a.slots {
		values, err := a.slot(row)
		if err != nil {
			return nil, err
		}
		number, time := values[columns-2], 0.0
		if !form.IsFrequency(number) {
			return nil, fmt.Errorf("row %d: %v is not a frequency or a channel", row+1, number)
		}
		if r.Timed {
			time = values[0]
		}
		r.Add(form.Key{Number: number}, time, values[columns-1], row+1)
	}
	return r.Grid(a.File, 0)
}
