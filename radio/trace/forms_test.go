package trace

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"handoffsim/radio/trace/internal/arrays"
)

// A band is whether each channel is busy, as [slot][channel].
type band [][]bool

func randomBand(rng *rand.Rand, slots, channels int) band {
	b := make(band, slots)
	for slot := range b {
		for range channels {
			b[slot] = append(b[slot], rng.IntN(5) < 2)
		}
	}
	b[0][0], b[1][0] = true, false
	return b
}

func (b band) state(slot, channel int) int { return map[bool]int{true: 1}[b[slot][channel]] }

func (b band) power(slot, channel int) float64 {
	return float64(40*b.state(slot, channel)-75) - float64((7*slot+3*channel)%10)/4 - 0.01
}

func (b band) String() string {
	var words []string
	for slot := range b {
		digit := func(channel int) string { return fmt.Sprint(b.state(slot, channel)) }
		words = append(words, join(len(b[0]), "", digit))
	}
	return strings.Join(words, " ")
}

func join(n int, separator string, item func(int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

func numpyFile(kind string, fortran bool, rows, columns int, data []byte) string {
	order := map[bool]string{false: "False", true: "True"}[fortran]
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%d, %d), }\n", kind, order, rows, columns)
	return arrays.Magic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(data)
}

type savedForm struct {
	text   string
	layout Layout // that settles it
	states bool
	sure   bool // it names an axis, so it needs no flag, and gives no warning
}

func writeForms(b band) map[string]savedForm {
	slots, channels := len(b), len(b[0])
	power := func(slot, channel int) string { return fmt.Sprintf("%.2f", b.power(slot, channel)) }
	stamp := func(second int) string {
		return fmt.Sprintf("2026-03-02T%02d:%02d:%02d", second/3600, second/60%60, second%60)
	}
	hz := func(channel int) int { return 868_000_000 + 200_000*channel }
	mhz := func(channel int) string { return fmt.Sprintf("%.1f", float64(hz(channel))/1e6) }
	byTime := func(row func(slot, channel int) string) string {
		return join(slots*channels, "\n", func(i int) string { return row(i/channels, i%channels) }) + "\n"
	}
	byChannel := func(row func(slot, channel int) string) string {
		return join(slots*channels, "\n", func(i int) string { return row(i%slots, i/slots) }) + "\n"
	}
	slotRows := func(lead func(int) string, tail string) string {
		return join(slots, "\n", func(s int) string {
			powers := join(channels, ",", func(c int) string { return power(s, c) })
			return lead(s) + powers + strings.ReplaceAll(tail, "LAST", power(s, channels-1))
		}) + "\n"
	}
	channelRows := func(lead func(int) string) string {
		return join(channels, "\n", func(c int) string {
			return lead(c) + join(slots, ",", func(s int) string { return power(s, c) })
		}) + "\n"
	}
	row := func(cells ...any) string {
		return join(len(cells), ",", func(i int) string { return fmt.Sprint(cells[i]) })
	}
	logLead := func(s int) string { return row("2026-03-02", stamp(s)[11:], hz(0), hz(channels), "200000.00", 16, "") }
	var bools, floats, shorts, halves []byte
	for i := range slots * channels {
		bools = append(bools, byte(b.state(i/channels, i%channels)))
		floats, _ = binary.Append(floats, binary.LittleEndian, float32(b.power(i%slots, i/slots)))
		shorts, _ = binary.Append(shorts, binary.BigEndian, int16(b.power(i%slots, i/slots)))
		halves = binary.LittleEndian.AppendUint16(halves, []uint16{0xd4b0, 0xd060}[bools[i]]) // -75 and -35
	}
	explorerHeader := "RF Explorer CSV data file: v005\nStart Frequency: 868MHZ\n" +
		"Sweep,Date,Time,Milliseconds," + join(channels, ",", mhz) + "\n"
	explorer := slotRows(func(s int) string { return row(s, "3/2/2026", stamp(s)[11:], ".377", "") }, ",")

	timed := byTime(func(s, c int) string { return row(stamp(s), mhz(c), power(s, c)) })
	timedByChannel := byChannel(func(s, c int) string { return row(hz(c), stamp(s), power(s, c)) })
	scanned := byChannel(func(s, c int) string { return row(stamp(s*channels+c), c+11, power(s, c)) })
	indexed := byTime(func(s, c int) string { return row(s*channels+c, s, c, b.state(s, c)) })
	named := byTime(func(s, c int) string { return row(fmt.Sprint("ch", c), b[s][c]) })
	newestFirst := byTime(func(s, c int) string { return row(slots-s, mhz(c), power(slots-1-s, c)) })
	untimed := byTime(func(s, c int) string { return row(hz(c), power(s, c)) })
	untimedInMHz := byTime(func(s, c int) string { return row(mhz(c), power(s, c)) })
	untimedByChannel := byChannel(func(s, c int) string { return row(hz(c), power(s, c)) })
	epochByChannel := byChannel(func(s, c int) string { return row(1772445600+s, hz(c), power(s, c)) })
	bareStates := byTime(func(s, c int) string { return row(s, c+1, b.state(s, c)) })

	slotNumbers := join(slots, ",", func(s int) string { return fmt.Sprint(s) })
	rowsInHz := channelRows(func(c int) string { return row(hz(c), "") })
	namedRows := channelRows(func(c int) string { return fmt.Sprintf("ch%d,", c) })
	numberedRows := channelRows(func(c int) string { return row(c+11, "") })

	return map[string]savedForm{
		"matrix":      {slotRows(func(int) string { return "" }, ""), SlotRows, false, false},
		"rtl_power":   {slotRows(logLead, ",LAST"), SlotRows, false, true},
		"hackrf":      {slotRows(logLead, ""), SlotRows, false, true},
		"RF Explorer": {explorerHeader + explorer, SlotRows, false, true},

		"readings":               {"time,freq_mhz,power\n" + timed, ReadingRows, false, true},
		"readings, by channel":   {"Frequency,Time,RSSI\n" + timedByChannel, ReadingRows, false, true},
		"readings, scanned":      {"time,channel,dBm\n" + scanned, ReadingRows, false, true},
		"readings, indexed":      {",slot,channel,busy\n" + indexed, ReadingRows, true, true},
		"readings, named":        {"channel,state\n" + named, ReadingRows, true, true},
		"readings, newest first": {"t,MHz,dB\n" + newestFirst, ReadingRows, false, true},
		"bare readings":          {timed, ReadingRows, false, true},
		"bare, no time":          {untimed, ReadingRows, false, false},
		"bare, in MHz":           {untimedInMHz, ReadingRows, false, false},
		"bare, by channel":       {epochByChannel, ReadingRows, false, true},
		"bare, only channel":     {untimedByChannel, ReadingRows, false, false},
		"bare states":            {bareStates, ReadingRows, true, false},
		"fftw":                   {"# rtl-power-fftw output\n" + untimed, ReadingRows, false, true},

		"channels":           {"frequency_hz," + slotNumbers + "\n" + rowsInHz, ChannelRows, false, true},
		"channels, named":    {namedRows, ChannelRows, false, true},
		"channels, numbered": {numberedRows, ChannelRows, false, false},
		"channels, in Hz":    {rowsInHz, ChannelRows, false, false},

		"npy bool":            {numpyFile("|b1", false, slots, channels, bools), SlotRows, true, channels <= 2*slots},
		"npy float16":         {numpyFile("<f2", false, slots, channels, halves), SlotRows, false, channels <= 2*slots},
		"npy float32 Fortran": {numpyFile("<f4", true, slots, channels, floats), SlotRows, false, channels <= 2*slots},
		"npy int16 Fortran":   {numpyFile(">i2", true, slots, channels, shorts), SlotRows, false, channels <= 2*slots},
	}
}

func (f savedForm) options(layout Layout) Options {
	if f.states {
		return Options{Layout: layout}
	}
	return Options{Layout: layout, Threshold: new(-50.0)}
}

func TestOneRecordingInEveryForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sizes := [][2]int{{3, 700}, {700, 3}}
	for range 60 {
		sizes = append(sizes, [2]int{3 + rng.IntN(70), 2 + rng.IntN(20)})
	}
	for _, size := range sizes {
		b := randomBand(rng, size[0], size[1])
		for name, form := range writeForms(b) {
			if r := read(t, form.text, form.options(form.layout)); states(r) != b.String() || len(r.Warnings) > 0 {
				t.Fatalf("%s, %v, with its layout: %d slots of %d channels, %q",
					name, size, r.Slots, len(r.Names), r.Warnings)
			}
			// Unless the form is sure, a message may ask for the layout.
			r, err := Read(t.Context(), strings.NewReader(form.text), form.options(Auto))
			said := fmt.Sprint(err)
			if err == nil {
				said = strings.Join(r.Warnings, "")
			}
			right := err == nil && states(r) == b.String()
			if form.sure && (!right || said != "") || !right && !strings.Contains(said, "--trace-layout") {
				t.Fatalf("%s, %v: right is %v; %s", name, size, right, said)
			}
		}
	}
}

func TestEveryTextFormAsPeopleSaveIt(t *testing.T) {
	b := randomBand(rand.New(rand.NewPCG(2, 2)), 7, 5)
	for name, form := range writeForms(b) {
		if strings.HasPrefix(name, "npy") {
			continue
		}
		for how, text := range resaved(form.text) {
			options := form.options(map[bool]Layout{true: Auto, false: form.layout}[form.sure])
			r, err := Read(t.Context(), strings.NewReader(text), options)
			if err != nil && !strings.Contains(err.Error(), "decimal commas") || err == nil && states(r) != b.String() {
				t.Errorf("%s, %s: %v", name, how, err)
			}
		}
	}
}

func TestFrequenciesOfEveryFormCanBeJoinedAndCut(t *testing.T) {
	b := band{
		{true, false, false, false, false, true},
		{false, false, false, true, false, false},
		{true, true, true, false, true, true},
	}
	forms := writeForms(b)
	for _, name := range []string{"rtl_power", "RF Explorer", "readings", "readings, by channel", "fftw", "channels"} {
		options := Options{Threshold: new(-50.0), ChannelWidth: 400e3, LowHz: 868.3e6, HighHz: 870e6}
		r := read(t, forms[name].text, options)
		if states(r) != "01 10 11" || !slices.Equal(r.Names, []string{"868.5 MHz", "868.9 MHz"}) {
			t.Errorf("%s: %s, %q", name, states(r), r.Names)
		}
	}
	if got := states(read(t, "kHz,busy\n1,0\n2,1\n3,0\n4,0\n", Options{ChannelWidth: 2e3})); got != "10" {
		t.Errorf("states: %s", got)
	}
	requireErrors(t, Options{ChannelWidth: 4e5}, map[string]string{forms["bare readings"].text: "name their unit"})
}

func TestTablesThatAreNoGrid(t *testing.T) {
	const header = "time,frequency,power\n"
	requireErrors(t, Options{}, map[string]string{
		header + "0,1,-1\n0,2,-1\n0,3,-1\n1,1,-1\n1,3,-1\n2,1,-1\n2,2,-1\n2,3,-1\n": "line 7: the table is no grid",
		header + "0,1,-1\n1,1,-1\n2,1,-1\n0,2,-1\n2,2,-1\n":                         "no grid",
		header + "0,1,-1\n1,1,-1\n2,1,-1\n3,2,-1\n4,2,-1\n5,2,-1\n":                 "no grid",
		header + "0,10,-1\n0,20,-1\n1,11,-1\n1,21,-1\n2,12,-1\n2,22,-1\n":           "no grid",
		"channel,a,b,c\n11,0,1,0\n12,0,0,0\n11,1,1,1\n":                             "no grid",
		"channel,a,b\n11,-1,-2\n12,-1,-2\nTotal,-2,-4\n":                            "remove any row of totals",
		"time,frequency,a,b\n0,868,-1,-2\n1,868,-1,-2\n":                            "no column is named as its power",
		numpyFile("<c16", false, 1, 1, nil):                                         "neither booleans",
		numpyFile("<f8", false, 2, 2, make([]byte, 31)):                             "cut short",
		strings.Replace(numpyFile("<f8", false, 2, 2, nil), "2, 2", "4,  ", 1):      "two dimensions",
	})
	r := read(t, header+"0,1,-1\n0,2,-9\n1,1,-9\n1,2,\n2,1,-1\n2,", Options{Threshold: new(-5.0)})
	if states(r) != "10 00" {
		t.Errorf("a stopped capture: %s, %q", states(r), r.Warnings)
	}
}

func TestPositivePowersGetTheirLikelyCauses(t *testing.T) {
	for _, text := range []string{"70.5,71\n30.5,72\n", "1e-9,2e-9\n1e-5,1e-9\n"} {
		got := read(t, text, Options{Layout: SlotRows}).Warnings
		if len(got) != 1 || !strings.Contains(got[0], "linear power, or dBm without its sign") {
			t.Errorf("%q: %q", text, got)
		}
	}
}

// BenchmarkReadings reads a table with a row for each reading, and ten times as many.
func BenchmarkReadings(b *testing.B) {
	for _, slots := range []int{1000, 10_000} {
		var text strings.Builder
		text.WriteString("time,frequency_mhz,power\n")
		for i := range slots * 1000 {
			fmt.Fprintf(&text, "2026-03-02 %02d:%02d:%02d,%.1f,-%d.25\n",
				i/3600_000, i/60_000%60, i/1000%60, 868+float64(i%1000)/10, 30+i*i%51)
		}
		b.Run(fmt.Sprint(slots*1000), func(b *testing.B) {
			for b.Loop() {
				read(b, text.String(), Options{})
			}
		})
	}
}
