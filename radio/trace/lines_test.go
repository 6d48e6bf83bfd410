package trace

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestALineOfTextAnywhereLosesNothingInSilence(t *testing.T) {
	notes := []string{"gain changed", "END", "2026-03-02 09:15:00", "gain set to 30 dB", "retuned, by hand", "-----", "Sweep 3"}
	rng := rand.New(rand.NewPCG(3, 3))
	for range 12 {
		b := randomBand(rng, 3+rng.IntN(16), 2+rng.IntN(7))
		forms := writeForms(b)
		for _, name := range slices.Sorted(maps.Keys(forms)) {
			form := forms[name]
			if strings.HasPrefix(name, "npy") {
				continue
			}
			options := form.options(map[bool]Layout{true: Auto, false: form.layout}[form.sure])
			lines := strings.SplitAfter(form.text, "\n")
			for _, place := range []int{0, 1, 2, 3, rng.IntN(len(lines)), len(lines) - 2, len(lines) - 1} {
				place = min(place, len(lines)-1)
				text := strings.Join(slices.Insert(slices.Clone(lines), place, notes[rng.IntN(len(notes))]+"\n"), "")
				r, err := Read(t.Context(), strings.NewReader(text), options)
				said := fmt.Sprint(err)
				if err == nil {
					said = strings.Join(r.Warnings, "\n")
				}
				isNamed := regexp.MustCompile(fmt.Sprintf(`line %d\b`, place+1)).MatchString(said)
				isSame := err == nil && states(r) == b.String()
				const longestTitle = 3
				if !isNamed && (!isSame || place > longestTitle) {
					t.Errorf("%s, line %d: %s\n%.300s", name, place+1, said, text)
				}
			}
		}
	}
}

func TestLinesThatAreNoDataAreCounted(t *testing.T) {
	const first, second = "-70,-20,-70\n", "-21,-71,-71\n"
	const sweep = "Points,3\nFrequency,Level\n1000000,-70\n2000000,-20\n3000000,-70\n"
	for text, want := range map[string]string{
		"1743585300\n" + first + "1743585303\n" + second:             "010 100: 1; the first is line 3",
		"a,b,c\n" + first + "gain changed\n" + second + "1,2\nEND\n": "010 100: 3; the first is line 3",
		"915,868,433\n" + first + "915,868,433\n" + second:           "010 100: 1; the first is line 3",
		first + "868,868,869\n" + second + "868,868,869\n":           "010 100: 2; the first is line 2",
		"a,b,c\n863,864,865\n" + first + second:                      "010 100: 1; the first is line 2",
		"t,a\n0,4\n1,-70\n2,-70\n1,2,3\n":                            "1 0 0: 1; the first is line 5",
		sweep + sweep:                                                "010 010: 2; the first is line 6",
		"24,1\nVALUES\n1000000,-70\n2000000,-20\n3000000,-70\n":      "010: line 1 has the shape of the data",
	} {
		r := read(t, text, Options{Threshold: new(-50.0)})
		slots, warning, _ := strings.Cut(want, ": ")
		if states(r) != slots || !strings.Contains(strings.Join(r.Warnings, "\n"), warning) {
			t.Errorf("%q: %s, %q", text, states(r), r.Warnings)
		}
	}
	// Many rows of another width are no footer.
	requireErrors(t, Options{}, map[string]string{strings.Repeat(first, 600) + strings.Repeat("-70,-70\n", 20): "line 601"})
}

func TestFrequenciesInAnArrayNeedNotRise(t *testing.T) {
	frame := []float64{915, 868, 868}
	r := read(t, arrayOf(false, frame, []float64{-70, -20, -70}, frame, []float64{-21, -71, -71}), Options{})
	if states(r) != "010 100" || !slices.Equal(r.Names, []string{"915", "868", "868"}) {
		t.Errorf("%s, %q", states(r), r.Names)
	}
}
