package trace

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
)

func arrayOf(fortran bool, rows ...[]float64) string {
	var data []byte
	for i := range len(rows) * len(rows[0]) {
		row, column := i/len(rows[0]), i%len(rows[0])
		if fortran {
			row, column = i%len(rows), i/len(rows)
		}
		data, _ = binary.Append(data, binary.LittleEndian, rows[row][column])
	}
	return numpyFile("<f8", fortran, len(rows), len(rows[0]), data)
}

func TestColumnsAreKeptInTheirOrder(t *testing.T) {
	numbers := [][]float64{{7, 0, 1, 0}, {9, 1, 1, 0}, {4, 0, 0, 1}}
	for _, c := range []struct {
		text, columns string
		layout        Layout
		want          string
	}{
		{"site,a,b,c\nroof,0,1,0\nroof,1,1,0\nyard,0,0,1\n", "c,a", Auto, "00 01 10"},
		{"site,a,b,c\nroof,0,1,0\nroof,1,1,0\nyard,0,0,1\n", "4,2:3", Auto, "001 011 100"},
		{"863,864,865\n0,1,0\n1,1,0\n0,0,1\n", "865,1", Auto, "00 01 10"},
		{"7,0,1,0\n9,1,1,0\n4,0,0,1\n", "4,2", SlotRows, "00 01 10"},
		{"channel,a,b,total\n1,0,1,1\n2,1,1,2\n", "1,b,a", Auto, "11 01"},
		{"channel,busy,state\n1,0,1\n2,0,0\n1,0,0\n2,0,1\n", "state,channel", Auto, "10 01"},
		{arrayOf(false, numbers...), "4,2", SlotRows, "00 01 10"},
		{arrayOf(true, numbers...), "4,2", SlotRows, "00 01 10"},
		{arrayOf(true, numbers...), "4,2", ChannelRows, "001 010"},
	} {
		r := read(t, c.text, Options{Columns: c.columns, Layout: c.layout})
		if states(r) != c.want || len(r.Warnings) > 0 {
			t.Errorf("%s of %q: %s, %q", c.columns, c.text, states(r), r.Warnings)
		}
	}
	for columns, want := range map[string]string{"x": "no column", "3": "no column", "0:1": "no column", "a,1": "twice"} {
		requireErrors(t, Options{Columns: columns}, map[string]string{"a,b\n0,1\n": want})
	}
	requireErrors(t, Options{Columns: "c,b"}, map[string]string{"a,b,c\n0,1,0\n0,2,1\n1,1,1\n": "line 3, column 2"})
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	timesAcross := arrayOf(false, []float64{0, 1.7e9, 1.7e9 + 1}, []float64{24e8, -70, -20}, []float64{25e8, -70, -71})
	for text, want := range map[string]string{
		"a,b,c\n0,1,0\n1,0,0\n0,0,1\n":                              "",
		"wifi6,lte,radar\n0,1,0\n1,0,0\n0,0,1\n":                    "",
		"09:00,0,1\n09:01,1,0\n":                                    "",
		"0,1,0\n1,0,0\n":                                            "nothing names",
		"t0,t1,t2\n0,1,0\n1,0,0\n":                                  "nothing names",
		"ch0,ch1,ch2,jammed\n0,1,0,1\n1,0,0,1\n0,0,1,0\n":           "column 4 (jammed)",
		"time,temp,868,869\n1,-3,-70,-71\n2,-3,-70,-20\n":           "column 2 (temp)",
		"a,b,heat\n-70,-20,21.5\n-71,-70,21.7\n-72,-71,21.6\n":      "column 3 (heat)",
		"nan 2.4e9 2.5e9\n1700000000 -70 -20\n1700000001 -70 -71\n": "line 1 is all numbers",
		timesAcross:            "nothing names",
		"a,b\n0,1\na,b\n1,0\n": "skipped: 1; the first is line 3",
		"a,b,c\n-70,-20,-70\n863,864,865\n-70,-70,-70\n":                                  "line 3 is read as a slot",
		"time,a,b\n09:00,0,1\n09:00,1,0\n":                                                "line 3 has the channels again",
		"time,channel,busy,snr\n0,1,0,5\n0,2,1,7\n":                                       "not from column 4",
		"Sweep,Date,Time,Milliseconds,1,2\n0,3/2/26,9:00,.1,-70,-20\n1,3/2/26,9:01,.1,\n": "skipped: 1; the first is line 3",
	} {
		warnings := read(t, text, Options{}).Warnings
		if len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
			t.Errorf("%q: got %q, want %q", text, warnings, want)
		}
	}
}

func TestSettingsAreNoHeader(t *testing.T) {
	const data = "400000000,-70.5\n400250000,-20.5\n400500000,-71.5\n"
	for _, text := range []string{
		"Points,3\nX Axis Units,Hz\nY Axis Units,dBm\nDATA\n" + data,
		"Center Freq,400250000,Hz\nx-Unit,Hz\nRef Level,-10\n" + data,
		"! FREQ UNIT Hz\nBEGIN\n" + data + "END\n",
	} {
		if got := states(read(t, text, Options{})); got != "010" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestAMessageNamesWhatIsWrong(t *testing.T) {
	sweep := func(bins int, first, step float64) string {
		return join(bins, "", func(i int) string { return fmt.Sprintf("%.4f,-70.5\n", first+step*float64(i)) })
	}
	requireErrors(t, Options{}, map[string]string{
		"frequency,power\n4OO,-70.5\n" + sweep(23, 401, 1) + sweep(24, 400, 1):     `line 2, column 1: "4OO"`,
		"frequency,power\nN/A,-70.5\n" + sweep(23, 401, 1):                         `line 2, column 1: "N/A"`,
		"time,frequency,power\n9:00,N/A,-70\n9:00,2,-70\n9:01,1,-70\n9:01,2,-70\n": `line 2, column 2: "N/A"`,
		"a,b,c\nN/A,-70,3\n-70,-70,2\n-70,-20,1\n":                                 `line 2, column 1: "N/A"`,
		"Instrument,Made-up\nPoints,24\nVALUES\n":                                  "holds no data",
		"My capture\nfrequency,power\n":                                            "holds no data",
		sweep(160_080, 24e6, 1e4):                                                  "--channel-width",
	})
	requireErrors(t, Options{Layout: ReadingRows}, map[string]string{sweep(160_080, 24, 0.01): "frequency_mhz"})
}
