package trace

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// sweepsOf writes sweeps of frequencies and levels in dBµV. The level of every third bin is high.
func sweepsOf(sweeps, bins int, frequency func(bin int) float64) (text, want string) {
	text = join(sweeps*bins, "", func(i int) string {
		level := 30 + 5*math.Sin(float64(i*i))
		if i%bins%3 == 0 {
			level += 40
		}
		return fmt.Sprintf("%.3f,%.6f\n", frequency(i%bins), level)
	})
	return text, join(sweeps, " ", func(int) string { return strings.Repeat("100", bins)[:bins] })
}

func TestATitleThatPassesForAHeaderSwapsNoColumnsInSilence(t *testing.T) {
	even := func(bin int) float64 { return 30 + 1.25*float64(bin) }
	for _, c := range []struct {
		sweeps, bins int
		frequency    func(int) float64
	}{
		{1, 40, even},
		{1, 5, even},
		{6, 3, even},
		{2, 300, even},
		{1, 40, func(bin int) float64 { return 1e6 * even(bin) }},
		{1, 40, func(bin int) float64 { return 30 * math.Pow(1.05, float64(bin)) }},
	} {
		rows, want := sweepsOf(c.sweeps, c.bins, c.frequency)
		for _, title := range []string{
			"Site,Roof\nPoints,40\nAxis unit,MHz\n", "X,Hz\n", "level,frequency\n", "Sweep over,Channel\n",
			"Frequency unit,MHz\n", "Level unit,dBuV\n", "Mode,Frequency sweep\n", "Time,MHz\n",
		} {
			options := Options{Threshold: new(57.0)}
			if got, said := attempt(t, title+rows, options); got != want && got != "" && !strings.Contains(said, "--trace-") {
				t.Errorf("%q over %d sweeps of %d bins: %.50q, %s", title, c.sweeps, c.bins, got, said)
			}
			options.Layout = ReadingRows
			options.Columns = "1,2"
			if got, said := attempt(t, title+rows, options); got != want || said != "" {
				t.Errorf("%q over %d sweeps of %d bins, with flags: %.50q, %s", title, c.sweeps, c.bins, got, said)
			}
		}
		if got, said := attempt(t, "MHz,level\n"+rows, Options{Threshold: new(57.0)}); got != want || said != "" {
			t.Errorf("a true header over %d sweeps of %d bins: %.50q, %s", c.sweeps, c.bins, got, said)
		}
	}
}

func TestWhichValuesBelieAHeader(t *testing.T) {
	for rows, isBelied := range map[string]bool{
		"31,90\n33,89\n38,88\n52,87\n":     true, // both are in order, but only the levels have equal steps
		"52,90\n33,70\n38,65\n31,20\n":     true,
		"31,40\n32,50\n33,60\n34,70\n":     false,
		"52,-90\n33,-80\n38,-70\n31,-60\n": false,
		"52,0\n33,1\n38,0\n31,1\n":         false,
	} {
		_, said := attempt(t, "MHz,level\n"+rows, Options{})
		if strings.Contains(said, "suggest the reverse") != isBelied || isBelied && !strings.Contains(said, "--trace-layout readings") {
			t.Errorf("%q: %s", rows, said)
		}
	}
}

func TestTheListOfColumnsAgainstAHeader(t *testing.T) {
	const grid = "channel,slot,busy,x\n1,1,0,7\n2,1,1,7\n1,2,0,7\n2,2,1,7\n1,3,0,7\n2,3,0,7\n"
	const sweep = "x,power,frequency\n7,-70,863\n7,-20,864\n7,-70,865\n7,-71,866\n"
	const dated = "date,time,Axis unit,MHz\n2026-03-02,09:00:00,30,38.4\n2026-03-02,09:00:00,31,76.7\n" +
		"2026-03-02,09:00:00,32,37.8\n2026-03-02,09:00:00,33,39.6\n"
	for _, c := range []struct {
		text, columns string
		layout        Layout
		want, says    string
	}{
		{grid, "2,1,3", Auto, "01 01 00", ""},
		{grid, "channel,slot,busy", Auto, "01 01 00", ""},
		{grid, "1:3", Auto, "000 110", "although the header says otherwise"},
		{dated, "1:4", ReadingRows, "0100", ""},
		{"x,power,frequency\n7,-70,863\n7,-20,864\n7,-70,865\n", "2,3", Auto, "010", ""},
		{sweep, "2,3", Auto, "0100", ""},
		{sweep, "2,3", ReadingRows, "", "although the header says otherwise"},
	} {
		got, said := attempt(t, c.text, Options{Columns: c.columns, Layout: c.layout})
		if got != c.want || !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%s of %q: %q, %s", c.columns, c.text, got, said)
		}
	}
}

func TestAnArrayOfOneDimensionGetsBothShapes(t *testing.T) {
	array := strings.Replace(arrayOf(false, []float64{-70, -20, -70}), "(1, 3)", "(3,)  ", 1)
	requireErrors(t, Options{}, map[string]string{array: "one channel over time is A.reshape(-1, 1), and one sweep is A.reshape(1, -1)"})
}
