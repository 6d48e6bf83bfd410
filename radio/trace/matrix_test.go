package trace

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/textfile"
)

func read(t testing.TB, text string, options Options) *Recording {
	t.Helper()
	r, err := Read(t.Context(), strings.NewReader(text), options)
	if err != nil {
		t.Fatalf("%v, in:\n%.300s", err, text)
	}
	return r
}

// states spells a recording with a word for each slot.
func states(r *Recording) string {
	var out []byte
	for slot := range r.Slots {
		for channel := range r.Names {
			out = append(out, map[bool]byte{false: '0', true: '1'}[r.Busy(channel, slot)])
		}
		out = append(out, ' ')
	}
	return strings.TrimSpace(string(out))
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func utf16Of(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

// resaved returns a comma-separated file in the ways that programs save one.
func resaved(clean string) map[string]string {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	return map[string]string{
		"clean":                           clean,
		"gzip":                            gzipped(clean),
		"BOM":                             "\ufeff" + clean,
		"UTF-16":                          utf16Of(clean, unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE, no BOM":               utf16Of(clean, unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF":                            replace("\n", "\r\n"),
		"CR":                              replace("\n", "\r"),
		"no final break":                  strings.TrimSuffix(clean, "\n"),
		"semicolons":                      replace(",", ";"),
		"tabs":                            replace(",", "\t"),
		"spaces":                          replace(",", "  "),
		"comma and space":                 replace(",", ", "),
		"semicolons, decimal commas":      replace(",", ";", ".", ","),
		"spaces, decimal commas":          replace(",", " ", ".", ","),
		"comma and space, decimal commas": replace(",", ", ", ".", ","),
		"quoted":                          `"` + strings.TrimSuffix(replace(",", `","`, "\n", "\"\n\"", ".", ","), `"`),
		"blank rows":                      replace("\n", "\n\n,,\n"),
		"trailing separators":             replace("\n", ",\n"),
		"title":                           "Roof antenna, 3 May\n" + clean,
		"comments":                        "# Roof\n" + replace("\n", "\n# note\n"),
		"settings":                        "Points,24\nStart frequency,400000000,Hz\n24,1\nVALUES\n" + clean,
		"semicolon after rows":            replace("\n", ";\n"),
		"NULs":                            replace(",", "\x00,", "\n", "\x00\r\n"),
		"separator hint":                  "sep=,\n" + clean,
	}
}

func TestMatricesAsPeopleSaveThem(t *testing.T) {
	for layout, clean := range map[string]string{
		"bare":          "0,1,0\n1,1,0\n0,0,0\n0,0,1\n",
		"header":        "a,b,c\n0,1,0\n1,1,0\n0,0,0\n0,0,1\n",
		"words and 1.0": "a,b,c\nFALSE,TRUE,false\n1.0,1.0,0.0\n0,0,0\n0,0,True\n",
		"index":         "0,0,1,0\n1,1,1,0\n2,0,0,0\n3,0,0,1\n",
		"date and time": "date,time,a,b,c\n2026-01-05,09:00:00,0,1,0\n2026-01-05,09:00:01,1,1,0\n" +
			"2026-01-05,09:00:02,0,0,0\n2026-01-05,09:00:03,0,0,1\n",
		"epoch":          "1767600000,0,1,0\n1767600000,1,1,0\n1767600001,0,0,0\n1767600001,0,0,1\n",
		"numbered":       "t,1,6,11\n0.5,0,1,0\n1.0,1,1,0\n1.5,0,0,0\n2.0,0,0,1\n",
		"frequencies":    "2412,2437,2462\n0,1,0\n1,1,0\n0,0,0\n0,0,1\n",
		"R":              "a,b,c\n1,0,1,0\n2,1,1,0\n3,0,0,0\n4,0,0,1\n",
		"powers":         "-90.5,-40.25,-91.5\n-42.5,-41.5,-inf\n-90.25,-89.5,nan\n-90.5,-92.5,-30.5\n",
		"indexed powers": "0,-90.5,-40.25,-91.5\n1,-42.5,-41.5,-90.5\n2,-90.25,-89.5,-90.5\n3,-90.5,-92.5,-30.5\n",
	} {
		for form, text := range resaved(clean) {
			t.Run(layout+"/"+form, func(t *testing.T) {
				if got := states(read(t, text, Options{})); got != "010 110 000 001" {
					t.Errorf("got %s from:\n%s", got, text)
				}
			})
		}
	}
}

func TestChannelNames(t *testing.T) {
	for text, want := range map[string][]string{
		"0,1\n1,0\n":                                {"channel0", "channel1"},
		"caf\xe9;=1+1\n0;1\n":                       {"café", "=1+1"},
		"\"a, \"\"b\"\"\",c\x1bd\n0,1\n":            {`a, "b"`, "c d"},
		"# north,south\n0,1\n":                      {"north", "south"},
		"slot,a,b\n-,dB,dB\n0,-1,-2\n1,-1,-9\n":     {"a", "b"},
		",0,1\n0,0,1\n1,1,0\n2,1,1\n":               {"0", "1"},
		"0,1,2\n0,0,1\n1,1,0\n":                     {"0", "1", "2"},
		"t,u\n0,1\n1,0\n0,0\n":                      {"t", "u"},
		"0.5,1\n1.5,0\n2.5,1\n":                     {"channel0"},
		"busy\n0\n1\n":                              {"busy"},
		"Time (s);a\n0,1;-70,5\n0,2;-20\n0,3;-70\n": {"a"},
	} {
		if got := read(t, text, Options{}).Names; !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func requireErrors(t *testing.T, options Options, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := Read(t.Context(), strings.NewReader(text), options)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", text, err, want)
		}
	}
}

func TestDamagedMatrices(t *testing.T) {
	requireErrors(t, Options{}, map[string]string{
		"0,1,0\n1,0\n0,0,1\n":                        "line 2, column 3: the row has 2 cells",
		"0,1\n1,0,1\n0,0,1\n":                        "line 1, column 3: the row has 2 cells",
		"a,b,c\n0,1\n1,0,1\n":                        "line 2, column 3: the row has 2 cells",
		"n,s,e\n0,1,0\n1,0,0\n2,1,1\n0,0,1\n":        `line 4, column 1: "2" is neither 0 nor 1`,
		"0,1,0\n1,,0\n":                              "line 2, column 2: the cell is empty",
		"a,b,c\n0,1,\n1,0,\n":                        "line 2, column 3: the cell is empty",
		"a,b\n0,1\n1,2\n0,0\n":                       `line 3, column 2: "2" is neither 0 nor 1`,
		"0,1\n0,0\n2,1\n":                            `line 3, column 1: "2" is neither 0 nor 1`,
		"2,1,0\n0,0,1\n1,1,0\n":                      `line 1, column 1: "2"`,
		"0,2\n0,0\n1,1\n":                            `line 1, column 2: "2"`,
		"0,x,1\n0,1,1\n":                             `line 1, column 2: "x" is neither 0 nor 1`,
		"0,1\n#N/A,1\n0,1\n":                         `line 2, column 1: "#N/A"`,
		strings.Repeat("0,1\n", 9000) + "0,0.5\n":    `line 9001, column 2: "0.5"`,
		"-70,5,-60,2\n-71,5,-30,0\n":                 "decimal commas or separators",
		"t,a\n1,-70.5\n2,-71.5\n3,-20\nTotal,-162\n": `line 5, column 1: "Total"`,
		"a,slot\n-70.5,1\n-71.5,2\n-20.5,3\n":        "line 2, column 2",
		"north,0,1,0\nsouth,1,1,0\n":                 "--trace-layout",
		"MATLAB 5.0 MAT-file":                        "MATLAB file: export the matrix M with writematrix",
		"SDRFF\x02":                                  "soapy_power -F rtl_power",
		"PK\x03\x04[Content_Types].xml":              "Excel",
		"-inf,-inf\n-inf,-3\n":                       "no median power",
		"":                                           "no data",
		"PK\x03\x04":                                 "spreadsheet",
		"\x01\x02\x03\x04\x00":                       "binary",
		gzipped(strings.Repeat("0,1\n", 99))[:12]:    "gzip",
		gzipped(strings.Repeat("0", textfile.MaxLineBytes+1)): "line 1 is longer than the limit",
		gzipped(strings.Repeat("\n", 17<<20)):                 "blank and comment lines",
		strings.Repeat("0,", 70000) + "0\n":                   "over the limit of 65536",
	})
	requireErrors(t, Options{Threshold: new(-50.0)}, map[string]string{"0,1\n": "holds 0s and 1s"})
	requireErrors(t, Options{ZeroIsBusy: true}, map[string]string{"-1.5,-2.5\n": "holds powers"})
	requireErrors(t, Options{ChannelWidth: 1e6}, map[string]string{"0,1\n": "for sweep logs"})
}

func TestTheLimitOnCells(t *testing.T) {
	take, slot := new(form.File).Limited(func([]float64) {}), make([]float64, 50_000)
	for i := range form.MaxCells/len(slot) + 1 {
		if err := take(slot); err != nil != (i == form.MaxCells/len(slot)) {
			t.Fatalf("slot %d: %v", i, err)
		}
	}
}

func TestFit(t *testing.T) {
	r := read(t, "1,0,0,1\n1,0,1,0\n1,0,1,0\n1,0,1,0\n1,0,0,0\n1,0,0,0\n1,0,0,1\n", Options{})
	for channel, want := range []Fit{{1, 1, math.NaN()}, {0, 0, math.NaN()}, {3. / 7, 1. / 3, 2}, {2. / 7, 0.2, 1}} {
		if got := r.Fit(channel); fmt.Sprintf("%.12f", got) != fmt.Sprintf("%.12f", want) {
			t.Errorf("channel %d: got %v, want %v", channel, got, want)
		}
	}
	for text, want := range map[string]string{"1,1\n1,1\n": "nearly everything", "0,0\n0,0\n": "nearly nothing"} {
		if got := read(t, text, Options{Layout: SlotRows}).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q: %q", text, got)
		}
	}
}

func TestReplayWrapsAround(t *testing.T) {
	for _, slots := range []int{1, 5, 64, 150} {
		var text strings.Builder
		for slot := range slots {
			fmt.Fprintf(&text, "1,%d\n", slot*slot/3%2)
		}
		r, words := read(t, text.String(), Options{ZeroIsBusy: true}), make([]uint64, 6)
		r.ReplayFrom(slots/2).Open(1, 0).Fill(words)
		for i := range 6 * 64 {
			if slot := (slots/2 + i) % slots; int(words[i/64]>>(i%64)&1) == slot*slot/3%2 {
				t.Fatalf("%d slots: slot %d of the replay is wrong", slots, i)
			}
		}
	}
}

func TestMedianOfManyPowers(t *testing.T) {
	var m medianFinder
	m.add([]float64{math.NaN(), -3.14159, math.Inf(-1), 7, -2})
	if got := m.median(); got != (-3.14159-2)/2 {
		t.Errorf("of a few: %v", got)
	}
	m.add(slices.Repeat([]float64{-70.25, -70.27, math.Inf(-1), 0}, exactPowers))
	if got := m.median(); m.bins == nil || got != -70.25 {
		t.Errorf("of many: %v", got)
	}
}
