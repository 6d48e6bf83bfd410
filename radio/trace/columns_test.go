package trace

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// attempt returns the slots of a file, which are empty if it is refused, and all that the reader says of it.
func attempt(t *testing.T, text string, options Options) (slots, said string) {
	t.Helper()
	r, err := Read(t.Context(), strings.NewReader(text), options)
	if err != nil {
		return "", err.Error()
	}
	return states(r), strings.Join(r.Warnings, "\n")
}

func TestWhichColumnHoldsTheReading(t *testing.T) {
	columns := map[string][]string{
		"chance": {"0.4", "0.2", "0.7", "0.1"},
		"states": {"0", "1", "1", "0"},
		"words":  {"idle", "busy", "idle", "busy"},
		"powers": {"-20", "-70", "-70", "-70"},
		"levels": {"10", "10", "10", "40"},
	}
	for _, c := range []struct {
		header, first, second string
		threshold             *float64
		want                  string
	}{
		{"busy_chance,busy_flag", "chance", "states", nil, "01 10"},
		{"occupancy,truth", "chance", "states", nil, "01 10"},
		{"snr,label", "levels", "states", nil, "01 10"},
		{"snr,label", "levels", "words", nil, "01 01"},
		{"valid,status", "states", "words", nil, "01 01"},
		{"valid,power_dbm", "states", "powers", nil, "10 00"},
		{"level,busy", "levels", "states", nil, "00 01"},
		{"status,rssi", "words", "powers", nil, "10 00"},
		{"occupancy,valid", "powers", "states", nil, "10 00"},
		{"busy,power", "states", "powers", nil, "01 10"},
		{"busy,power", "states", "powers", new(-50.0), "10 00"},
		{"busy_chance,busy_flag", "chance", "states", new(0.5), "00 10"},
		{"snr,gain", "levels", "chance", nil, ""},
	} {
		text := "time,channel," + c.header + "\n" + join(4, "", func(i int) string {
			return fmt.Sprintf("%d,%d,%s,%s\n", i/2, 11+i%2, columns[c.first][i], columns[c.second][i])
		})
		got, said := attempt(t, text, Options{Threshold: c.threshold})
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.header, got, c.want)
		}
		for i, name := range strings.Split(c.header, ",") {
			values := columns[[]string{c.first, c.second}[i]]
			if want := fmt.Sprintf("column %d (%s) starts with %s", 3+i, name, strings.Join(values, ", ")); !strings.Contains(said, want) {
				t.Errorf("%q lacks %q", said, want)
			}
		}
	}
}

func TestEveryCandidateIsListed(t *testing.T) {
	row := func(cell func(int) string) string { return join(30, ",", cell) + "\n" }
	text := "channel,power," + row(func(i int) string { return fmt.Sprint("x", i) }) + "1,-70," + row(func(i int) string { return fmt.Sprint(i + 2) })
	if _, said := attempt(t, text, Options{}); !strings.Contains(said, "column 32 (x29) starts with 31") {
		t.Error(said)
	}
	array := arrayOf(false, []float64{1, 11, 2.5, 0}, []float64{1, 12, 3.5, 1})
	requireErrors(t, Options{Layout: ReadingRows}, map[string]string{array: "column 3 starts with 2.5 3.5; column 4 starts with 0 1"})
}

var offerPattern = regexp.MustCompile(`give --trace-layout (\w+)(?: --trace-columns ([\d:,]*\d))?`)

// Tables of readings get further columns in any place, under no header or one that means nothing to the reader.
func TestNoAdviceLeadsSilentlyToTheWrongColumn(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	extras := []func() any{
		func() any { return 10 * (1 + rng.IntN(3)) },
		func() any { return float64(rng.IntN(3000)) / 100 },
		func() any { return -99 - rng.Float64() },
		func() any { return rng.IntN(2) },
		func() any { return "north" },
	}
	for range 150 {
		b := randomBand(rng, 4+rng.IntN(6), 3+rng.IntN(3))
		parts := []int{-1, -2, -3} // The time, the channel and the state are negative. The others index extras.
		for range 1 + rng.IntN(3) {
			parts = slices.Insert(parts, rng.IntN(len(parts)+1), rng.IntN(len(extras)))
		}
		text := []string{"", join(len(parts), ",", func(i int) string { return "x" + string(rune('a'+i)) }) + "\n"}[rng.IntN(2)]
		for i := range len(b) * len(b[0]) {
			slot, channel := i/len(b[0]), i%len(b[0])
			text += join(len(parts), ",", func(column int) string {
				if part := parts[column]; part >= 0 {
					return fmt.Sprint(extras[part]())
				}
				return fmt.Sprint([]int{slot + 1, channel + 1, b.state(slot, channel)}[-1-parts[column]])
			}) + "\n"
		}
		for tries := []Options{{}}; len(tries) > 0; tries = tries[1:] {
			got, said := attempt(t, text, tries[0])
			if got != b.String() && said == "" {
				t.Fatalf("with %+v it is misread in silence:\n%.200s", tries[0], text)
			}
			for _, offer := range offerPattern.FindAllStringSubmatch(said, -1) {
				if next := (Options{Layout: Layout(offer[1]), Columns: offer[2]}); next != tries[0] {
					tries = append(tries, next)
				}
			}
		}
		columns := join(3, ",", func(i int) string { return fmt.Sprint(1 + slices.Index(parts, -1-i)) })
		if got, said := attempt(t, text, Options{Layout: ReadingRows, Columns: columns}); got != b.String() || said != "" {
			t.Fatalf("with the columns %s: %s\n%.200s", columns, said, text)
		}
	}
}

func TestBothReadingsOfASweepAreOffered(t *testing.T) {
	for header, format := range map[string]string{
		"":         "%d,-7%d.5\n",
		"x,y\n":    "%d00000,-7%d.5\n",
		"Trace\n":  "1%[2]d.5,5%02[1]d0000\n",
		"b,a\n":    "-7%[2]d.5,4%02[1]d\n",
		"t,x,y\n":  "09:00,%d,1%d.5\n",
		"\n\n\n\n": "4%02d.5,1%d.5\n",
	} {
		_, said := attempt(t, header+join(20, "", func(i int) string { return fmt.Sprintf(format, i, i*i*i/7%10) }), Options{})
		for _, want := range []string{`layout slots[^.]* \(slots 20, channels 1\)`, `layout readings[^.]* \(slots 1, channels 20\)`} {
			if !regexp.MustCompile(want).MatchString(said) {
				t.Errorf("%q: %s", format, said)
			}
		}
	}
}

func TestStatesAsWords(t *testing.T) {
	for _, clean := range []string{
		"slot,a,b\n0,idle,busy\n1,BUSY,Free\n2,Occupied,occupied\n",
		"idle,busy\nbusy,idle\nbusy,busy\n",
		"channel,busy\nA,idle\nB,busy\nA,busy\nB,idle\nA,busy\nB,busy\n",
		"time,channel,occupied\n0,1,free\n0,2,occupied\n1,1,occupied\n1,2,free\n2,1,occupied\n2,2,occupied\n",
	} {
		for how, text := range resaved(clean) {
			for _, zeroIsBusy := range []bool{false, true} {
				if got, said := attempt(t, text, Options{ZeroIsBusy: zeroIsBusy}); got != "01 10 11" {
					t.Errorf("%q, %s, with 0 as busy %v: %q, %s", clean, how, zeroIsBusy, got, said)
				}
			}
		}
	}
	// Digits among words are inverted, and a word that is a name or a setting stays one.
	for text, want := range map[string]string{
		"a,b\nidle,0\nbusy,1\n":              "01 10",
		"ch1,idle,busy\nch2,busy,idle\n":     "01 10",
		"busy,idle\n1,0\n0,1\n":              "01 10",
		"Mode,Idle\nTrigger,Free\n1,0,1,0\n": "0101",
	} {
		if got, said := attempt(t, text, Options{ZeroIsBusy: true}); got != want {
			t.Errorf("%q: %q, %s", text, got, said)
		}
	}
	requireErrors(t, Options{}, map[string]string{
		"a,b,c\n-70,idle,-60\n-71,-20,idle\n-70,idle,-61\n":  `line 2, column 2: "idle"`,
		"a,b\nidle,busy\nidle,bussy\nbusy,busy\n":            `line 3, column 2: "bussy"`,
		"a,b,c\nidle,busy,idle\nidle,busy\nbusy,busy,idle\n": "line 3, column 3",
	})
}

func TestTheFirstRowIsTreatedAsAnyOther(t *testing.T) {
	b := randomBand(rand.New(rand.NewPCG(5, 5)), 6, 4)
	for name, form := range writeForms(b) {
		if strings.HasPrefix(name, "npy") || name == "RF Explorer" || name == "rtl_power" {
			continue
		}
		lines := strings.Split(form.text, "\n")
		first := len(lines) - 1 - len(b)*len(b[0])
		if form.layout != ReadingRows {
			first = len(lines) - 1 - map[Layout]int{SlotRows: len(b), ChannelRows: len(b[0])}[form.layout]
		}
		for _, word := range []string{"NA", "n/a", "NULL", "None", "-"} {
			var outcomes []string
			for _, line := range []int{first, first + 2} {
				damaged := slices.Clone(lines)
				damaged[line] = lines[line][:strings.LastIndex(lines[line], ",")+1] + word
				_, said := attempt(t, strings.Join(damaged, "\n"), form.options(form.layout))
				outcomes = append(outcomes, regexp.MustCompile(fmt.Sprintf(`line %d\b[^.]*`, line+1)).FindString(said))
			}
			if outcomes[0] == "" || strings.Contains(outcomes[0], word) != strings.Contains(outcomes[1], word) {
				t.Errorf("%s, %s: %q", name, word, outcomes)
			}
		}
	}
	for text, want := range map[string]string{
		"zeit,kanal,wert\n0,11,overload\n0,12,-70\n1,11,-70\n1,12,-20\n": `line 2, column 3: "overload"`,
		"a,b\nNA,40.5\n10.5,10.5\n40.5,10.5\n":                           `line 2, column 1: "NA"`,
		"t,a,b\nNA,busy,idle\n2,idle,idle\n3,busy,idle\n4,idle,idle\n":   `line 2, column 1: "NA"`,
		"t,a,b\n#REF!,busy,idle\n2,idle,idle\n3,busy,idle\n":             `line 2, column 1: "#REF!"`,
		"a,b\nNA,NA\n0,1\n1,0\n":                                         "skipped: 1; the first is line 2",
		"863.0,overload\n863.2,-70\n863.4,-20\n":                         "line 1 starts with a number",
	} {
		if _, said := attempt(t, text, Options{}); !strings.Contains(said, want) {
			t.Errorf("%q: %s", text, said)
		}
	}
}

func TestATableIsNoSweepLog(t *testing.T) {
	const header = "date,time,channel,frequency_hz,gain,round,power_dbm,noise_dbm\n"
	rows := join(4, "", func(i int) string {
		return fmt.Sprintf("2026-03-02,09:0%d,%d,60%d000000,20,1,%d,-99\n", i/2, i%2, i%2, []int{-70, -20, -70, -70}[i])
	})
	const log = "2026-03-02, 09:00:00, 1000000, 3000000, 1000000, 16, -70, -20"
	for _, c := range []struct{ text, columns, want string }{
		{header + rows, "", "01 00"},
		{rows, "2,4,7", "01 00"},
		{"date, time, hz_low, hz_high, hz_bin_width, num_samples, dB, dB\n" + log + "\n", "", "01"},
		{"date, time, low, high, step, samples, dB, dB, dB\n" + log + ", -20\n", "", "01"},
	} {
		if got, said := attempt(t, c.text, Options{Columns: c.columns, Threshold: new(-50.0)}); got != c.want {
			t.Errorf("%q: %q, %s", c.text, got, said)
		}
	}
	requireErrors(t, Options{}, map[string]string{rows: "--trace-layout readings"})
}

func TestSettingsWithTheShapeOfTheData(t *testing.T) {
	for _, title := range []string{
		",false,\n[Data]\n",
		"true,false\nDATA\n",
		"10,20\n,true,\nBEGIN\n",
		",3,\nBEGIN\n",
		",false,\n" + strings.Repeat("Width,300,Hz\n", 30) + "[Curve]\n,false,\n[Data]\n",
	} {
		text := title + join(20, "", func(i int) string { return fmt.Sprintf("%d.5,5%02d\n", 10+30*(i%2), i) })
		got, said := attempt(t, text, Options{Layout: ReadingRows, Columns: "2,1", Threshold: new(25.0)})
		if got != strings.Repeat("01", 10) {
			t.Errorf("%q: %q, %s", title, got, said)
		}
	}
}

func TestSettingsAboveNamedChannels(t *testing.T) {
	for text, columns := range map[string]string{
		"Shown,true,\n,true,\n[Data]\n" + strings.Repeat("A,true\nB,false\n", 8):              "1,2",
		"Parts,1,,0.5\nBEGIN\nkanal,a,wert,b\n" + strings.Repeat("A,3,1,0.5\nB,3,0,0.5\n", 8): "1,3",
	} {
		if got, said := attempt(t, text, Options{Layout: ReadingRows, Columns: columns}); got+" " != strings.Repeat("10 ", 8) {
			t.Errorf("%q: %q, %s", text, got, said)
		}
	}
}

func TestGroupedDigitsAreNamedAsTheCause(t *testing.T) {
	for _, group := range []string{".", ",", " ", "'", "\u00a0", "_"} {
		for _, format := range []string{"2026-03-02 09:00:0%d;%s;%d,5\n", "%[2]s;%[3]d,5\n", "%d,%s,%d.5\n", "%d\t%s\t%d\n"} {
			hz := func(channel int) string { return fmt.Sprintf("60%d%s000%[2]s000", channel, group) }
			text := join(6, "", func(i int) string { return fmt.Sprintf(format, i/3, hz(i%3), -70+50*(i%2)) })
			for _, options := range []Options{{}, {ChannelWidth: 2e6}} {
				if _, said := attempt(t, text, options); !strings.Contains(said, "line 1 has "+hz(0)+",") {
					t.Errorf("%q: %s", text, said)
				}
			}
		}
	}
	for _, text := range []string{"a,b,c\n100,200,150\n120,100,100\n", "t,863.000,864.000\n1,-70.125,-20.000\n2,-70.000,-70.000\n"} {
		if _, said := attempt(t, text, Options{}); strings.Contains(said, "grouped") {
			t.Errorf("%q: %s", text, said)
		}
	}
}

func TestSeparatorsAfterATimeAndAName(t *testing.T) {
	const clean = "2026-03-02 09:00,north,-70.5\n2026-03-02 09:00,south,-20.5\n2026-03-02 09:01,north,-70.5\n2026-03-02 09:01,south,-70.5\n"
	for _, how := range []string{"semicolons, decimal commas", "comma and space"} {
		if r := read(t, resaved(clean)[how], Options{}); states(r) != "01 00" || r.Names[0] != "north" {
			t.Errorf("%s: %s, %q", how, states(r), r.Names)
		}
	}
}
