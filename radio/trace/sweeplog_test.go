package trace

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// logRows are three sweeps of two rows, in rtl_power's form with the last bin twice.
var logRows = []string{
	"2026-01-05,09:00:00,102000000,104000000,1000000.00,16,-80.00,-20.00,-20.00\n",
	"2026-01-05,09:00:00,100000000,102000000,1000000.00,16,-20.00,-80.00,-80.00\n",
	"2026-01-05,09:00:01,102000000,104000000,1000000.00,16,-80.00,-1.#J,-1.#J\n",
	"2026-01-05,09:00:01,100000000,102000000,1000000.00,16,-inf,-80.00,-80.00\n",
	"2026-01-05,09:00:02,102000000,104000000,1000000.00,16,-80.00,-80.00,-80.00\n",
	"2026-01-05,09:00:02,100000000,102000000,1000000.00,16,-80.00,-20.00,-20.00\n",
}

var wholeLog = strings.Join(logRows, "")

func TestLogsAsPeopleSaveThem(t *testing.T) {
	for form, text := range resaved(strings.ReplaceAll(wholeLog, "-1.#J", "-nan(ind)")) {
		t.Run(form, func(t *testing.T) {
			r := read(t, text, Options{})
			if states(r) != "1001 0001 0100" || *r.Threshold != -74 || len(r.Warnings) != 1 || r.Names[0] != "100 MHz" {
				t.Errorf("got %s, %+v", states(r), r)
			}
		})
	}
}

func TestChannelWidthAndRange(t *testing.T) {
	for want, options := range map[string]Options{
		"11 01 10":       {ChannelWidth: 2e6, Threshold: new(-23.02)}, // half of -20 dB is -23.01 dB
		"00 00 00":       {ChannelWidth: 2e6, Threshold: new(-23.0)},
		"00 00 10":       {LowHz: 101e6, HighHz: 103e6, Threshold: new(-50.0)},
		"01 01 10":       {LowHz: 101e6, HighHz: 104e6, ChannelWidth: 2e6, Threshold: new(-50.0)},
		"0000 0000 0000": {Threshold: new(-20.0)},
	} {
		if got := states(read(t, wholeLog, options)); got != want {
			t.Errorf("%+v: got %s, want %s", options, got, want)
		}
	}
	requireErrors(t, Options{LowHz: 1e9, HighHz: 2e9}, map[string]string{wholeLog: "covers 100 MHz to 104 MHz"})
}

func TestACaptureCutAnywhereInItsLastSweepLosesJustThat(t *testing.T) {
	start := len(strings.Join(logRows[:4], ""))
	for end := start + 1; end < len(wholeLog)-1; end++ {
		r := read(t, wholeLog[:end], Options{Threshold: new(-50.0)})
		if states(r) != "1001 0001" || !strings.Contains(r.Warnings[0], "dropped") {
			t.Errorf("cut after %q: %s, %q", wholeLog[start:end], states(r), r.Warnings)
		}
	}
}

func TestDamagedLogs(t *testing.T) {
	with := func(i int, rows ...string) string {
		return strings.Join(slices.Replace(slices.Clone(logRows), i, i+1, rows...), "")
	}
	requireErrors(t, Options{}, map[string]string{
		wholeLog + logRows[0] + logRows[2] + logRows[4]:                          "line 7: the frequency plan changes",
		wholeLog + strings.ReplaceAll(wholeLog, ",10", ",20"):                    "line 7: the frequency plan changes",
		strings.Repeat(wholeLog, 3) + strings.ReplaceAll(wholeLog, ",10", ",20"): "line 19: the frequency plan changes",

		with(2, logRows[2][:60]+"\n"):                                 "line 3, column 8: the row ends early",
		with(0, logRows[0][:25]+"\n"):                                 "line 1",
		logRows[0] + logRows[1][:58]:                                  "before one sweep is complete",
		with(5, logRows[5][:54]+"x,-1,-1\n"):                          `line 6, column 7: "x" is not a power`,
		with(2, strings.Replace(logRows[2], "104000000", "105e6", 1)): "line 3: the frequency plan changes",

		"2026-01-05,09:00:00,0,70000,1,16" + strings.Repeat(",-1", 70000) + "\n": "as with --channel-width 10",
	})
}

func TestAPipeNeedsAThreshold(t *testing.T) {
	pipe := func() io.Reader { return io.MultiReader(strings.NewReader(wholeLog)) }
	_, err := Read(t.Context(), pipe(), Options{})
	if err == nil || !strings.Contains(err.Error(), "--threshold -60") {
		t.Errorf("without: %v", err)
	}
	if r, err := Read(t.Context(), pipe(), Options{Threshold: new(-50.0)}); err != nil || r.Slots != 3 {
		t.Errorf("with: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, clean := range []string{wholeLog, "t,a,b\n1,0,1\n2,1,1\n3,0,0\n", ",0,1\n0,-70.5,-20.5\n1,nan,-inf\n"} {
		for _, text := range resaved(clean) {
			f.Add(text, uint8(len(text)))
		}
	}
	f.Add("Mode,Idle\n,false,\nDATA\ntime,channel,busy_chance,busy\n0,1,NA,idle\n0,2,0.5,busy\n", uint8(0))
	for _, form := range writeForms(randomBand(rand.New(rand.NewPCG(1, 1)), 3, 3)) {
		f.Add(form.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		options := []Options{{}, {Threshold: new(-50.0)}, {ChannelWidth: 2e6}, {LowHz: 101e6, HighHz: 103e6}}[choice%4]
		options.Layout = []Layout{Auto, SlotRows, ChannelRows, ReadingRows}[choice/4%4]
		options.Columns = []string{"", "", "2,1", "1"}[choice/16%4]
		r, err := Read(t.Context(), strings.NewReader(text), options)
		if err != nil {
			return
		}
		if occupancy := r.Occupancy(); r.Slots == 0 || !(occupancy >= 0 && occupancy <= 1) {
			t.Fatalf("%d slots with occupancy %v", r.Slots, occupancy)
		}
		// What was read, saved as a clean matrix, reads the same.
		clean := strings.Repeat("a,", len(r.Names)) + "\n"
		for slot := range strings.FieldsSeq(states(r)) {
			clean += strings.Join(strings.Split(slot, ""), ",") + "\n"
		}
		if again := read(t, clean, Options{}); again.Digest != r.Digest {
			t.Fatalf("%s became %s", states(r), states(again))
		}
	})
}

// repeated is a long file that takes no memory or disk.
type repeated struct{ block string }

func (r repeated) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		n += copy(p[n:], r.block[(offset+int64(n))%int64(len(r.block)):])
	}
	return n, nil
}

// BenchmarkReadLog reads 1 GB of rtl_power log, and reports the memory taken from the system.
func BenchmarkReadLog(b *testing.B) {
	var block strings.Builder
	rng := rand.New(rand.NewPCG(1, 1))
	for row := range 64 * 16 {
		low := 400_000_000 + row%16*2_000_000
		fmt.Fprintf(&block, "2026-01-05, 09:00:00, %d, %d, 15625.00, 16", low, low+2_000_000)
		for range 129 {
			fmt.Fprintf(&block, ", %.2f", -70+3*rng.NormFloat64()+float64(rng.IntN(5)/4*40))
		}
		block.WriteByte('\n')
	}
	size := int64(block.Len()) * (1e9/int64(block.Len()) + 1)
	for _, c := range []struct {
		name    string
		options Options
	}{
		{"threshold", Options{Threshold: new(-50.0)}},
		{"median", Options{}},
		{"median-and-width", Options{ChannelWidth: 250e3}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(size)
			for b.Loop() {
				_, err := Read(b.Context(), io.NewSectionReader(repeated{block.String()}, 0, size), c.options)
				if err != nil {
					b.Fatal(err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}

// hops writes a log whose rows, of two bins each, come in an order. It returns the states too.
func hops(order []int, sweeps int, rtl bool) (rows []string, want [][]byte) {
	rng := rand.New(rand.NewPCG(1, 2))
	for sweep := range sweeps {
		want = append(want, make([]byte, 2*len(order)))
		for i, hop := range order {
			a, b := rng.IntN(2), rng.IntN(2)
			want[sweep][2*hop], want[sweep][2*hop+1] = byte('0'+a), byte('0'+b)
			powers := fmt.Sprintf("%d.25, %d.50", 50*a-80, 50*b-80)
			second := (sweep*len(order) + i) / 5
			if rtl {
				powers, second = powers+fmt.Sprintf(", %d.50", 50*b-80), sweep
			}
			const format = "2026-01-05, 09:00:%02d, %d, %d, 1000000.00, 16, %s\n"
			rows = append(rows, fmt.Sprintf(format, second, 100e6+hop*2e6, 102e6+hop*2e6, powers))
		}
	}
	return rows, want
}

// lose makes a hop of a sweep keep its previous states.
func lose(want [][]byte, sweep, hop int) {
	copy(want[sweep][2*hop:], "00")
	if sweep > 0 {
		copy(want[sweep][2*hop:], want[sweep-1][2*hop:][:2])
	}
}

func requireStates(t *testing.T, what, text string, want [][]byte, warning string) {
	t.Helper()
	r := read(t, text, Options{Threshold: new(-50.0)})
	r.Warnings = slices.DeleteFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "are skipped") })
	if states(r) != string(bytes.Join(want, []byte(" "))) || len(r.Warnings) != 1 ||
		!strings.Contains(r.Warnings[0], warning) {
		t.Errorf("%s: got %s, want %s; %q", what, states(r), want, r.Warnings)
	}
}

func TestAnyLostRowCountsAsFailedReadings(t *testing.T) {
	for _, c := range []struct {
		order []int
		rtl   bool
	}{{[]int{0, 1}, true}, {[]int{0, 1, 2}, true}, {[]int{0, 1, 2}, false}, {[]int{0, 2, 1, 3, 4, 6, 5, 7}, false}} {
		for _, sweeps := range []int{3, 9} {
			for lost := range sweeps*len(c.order) - 1 {
				rows, want := hops(c.order, sweeps, c.rtl)
				lose(want, lost/len(c.order), c.order[lost%len(c.order)])
				text := strings.Join(slices.Delete(rows, lost, lost+1), "")
				requireStates(t, fmt.Sprint(c, sweeps, lost), text, want, "lost rows: 1,")
			}
		}
	}
}

func TestACaptureThatWasStoppedAndAppendedTo(t *testing.T) {
	for _, sweep := range []int{1, 6} {
		for _, between := range []string{"", "\n", "Signal caught, finishing scan pass.\nFound 1 device(s):\n"} {
			rows, want := hops([]int{0, 1, 2}, 9, true)
			lose(want, sweep, 1)
			lose(want, sweep, 2)
			before := strings.Join(rows[:3*sweep+1], "")
			torn := rows[3*sweep+1]
			after := strings.Join(rows[3*sweep+3:], "")
			for cut := range len(torn) - len(".50, -80.50\n") {
				requireStates(t, torn[:cut]+between, before+torn[:cut]+between+after, want, "lost rows: 2,")
			}
		}
	}
}

func TestRowsInAnotherOrderInEachSweep(t *testing.T) {
	rows, want := hops([]int{0, 1, 2, 3, 4}, 9, false)
	rng := rand.New(rand.NewPCG(1, 1))
	for sweep := range slices.Chunk(rows, 5) {
		rng.Shuffle(5, func(i, j int) { sweep[i], sweep[j] = sweep[j], sweep[i] })
	}
	r := read(t, strings.Join(rows, ""), Options{Threshold: new(-50.0)})
	if states(r) != string(bytes.Join(want, []byte(" "))) {
		t.Errorf("got %s, %q", states(r), r.Warnings)
	}
}

func TestMessagesOverlapsAndNegativeEdges(t *testing.T) {
	const sweep = "2026-01-05, 09:00:00, -1000000, 1000000, 1000000.00, 16, -80.00, -20.00\n" +
		"12 total sweeps completed, 400.00 sweeps/second\n" +
		"2026-01-05, 09:00:00, 0, 2000000, 1000000.00, 16, -20.00, -80.00\n" +
		"2026-01-05 09:00:00,123 INFO: Frequency hop: 100.00 Hz\n"
	r := read(t, sweep+sweep, Options{Threshold: new(-50.0)})
	if states(r) != "0110 0110" || r.Names[0] != "-500000 Hz" || len(r.Warnings) != 2 ||
		!strings.Contains(r.Warnings[0], "overlap") ||
		!strings.HasSuffix(r.Warnings[1], "skipped: 4; the first is line 2") {
		t.Errorf("got %s, %+v", states(r), r)
	}
}

func TestAFileOverTheLimitIsRefusedFromItsStart(t *testing.T) {
	for block, layout := range map[string]Layout{
		strings.Repeat("0,1,", 49) + "0,1\n": Auto, wholeLog: Auto, "1,868000000,-70\n": ReadingRows,
		numpyFile("|b1", false, 1e6, 2000, nil): Auto,
	} {
		source := &counted{ReaderAt: repeated{block}}
		_, err := Read(t.Context(), io.NewSectionReader(source, 0, 1e11), Options{Layout: layout})
		if err == nil || !strings.Contains(err.Error(), "over the limit") || source.bytes > 8<<20 {
			t.Errorf("%.20q: %v, after %d bytes", block, err, source.bytes)
		}
	}
}

type counted struct {
	io.ReaderAt
	bytes int
}

func (c *counted) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}
