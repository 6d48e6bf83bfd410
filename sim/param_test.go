package sim

import (
	"math"
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for _, c := range [][3]string{
		{"pairs", "010", "10"}, {"slots", "1e6", "1000000"}, {"slots", " 1_000 ", "1000"}, {"runs", "20.0", "20"},
		{"seed", "18446744073709551615", "18446744073709551615"}, {"pu-arrival", "5e-2", "0.05"},
		{"pu-arrival", "-0", "0"},
		{"scheme", "Longest_Idle", "longest-idle"}, {"occupancy", "EXCLUSIVE", "exclusive"},
		{"band", "PU_arrival=0, channels=4;pu-law=Fixed", "channels=4,pu-arrival=0;pu-law=fixed"},
		{"channel-width", "200k", "200000"}, {"channel-width", "2.4 GHz", "2400000000"},
		{"freq-range", "433M:434.5M", "433000000:434500000"},
		{"trace", "some/folder/file.csv", "file.csv"}, {"threshold", "-60.5", "-60.5"}, {"trace-busy", "0", "0"},
		{"trace-start", "0", "0"},
	} {
		s := Default()
		p, _ := LookupParam(c[0])
		if p.applies != nil && !p.applies(&s) {
			s.Trace.File = "recording"
		}
		if err := p.Set(&s, c[1]); err != nil || p.Get(&s) != c[2] {
			t.Errorf("%s %q: got %q, %v", c[0], c[1], p.Get(&s), err)
		}
	}
}

func TestRefusalsNameTheParameterAndLeaveTheSetting(t *testing.T) {
	for name, values := range map[string][]string{
		"pairs":         {"0", "100001", "-1", "1.5", "0x10", "", "1e400", "ten", "1/1"},
		"seed":          {"18446744073709551616", "-1"},
		"pu-arrival":    {"1.5", "NaN", "inf", "-0.1", "0,05", "0x1p-2"},
		"pu-length":     {"0.5", "Infinity"},
		"pu-shape":      {"1"},
		"sensing-delay": {"0"},
		"scheme":        {"randon", ""},
		"band":          {"4", "channels=0", "colour=red", "channels=1,channels=2", "pu-arrival=-1"},
		"trace-busy":    {"2"},
		"trace-start":   {"-1", "1e19"},
		"channel-width": {"0", "-5k", "wide"},
		"freq-range":    {"5M", "5M:4M"},
	} {
		p, _ := LookupParam(name)
		for _, value := range values {
			s := Default()
			before := p.field.text(&s)
			err := p.Set(&s, value)
			if err == nil || !strings.HasPrefix(err.Error(), name+": ") || p.field.text(&s) != before {
				t.Errorf("%s %q: %v", name, value, err)
			}
		}
	}
}

func TestResolveRefusesWhatOnlyAProgramCanSet(t *testing.T) {
	for want, spoil := range map[string]func(*Setting){
		"pairs":             func(s *Setting) { *s = Setting{} },
		"pu-arrival":        func(s *Setting) { s.PUArrival = math.NaN() },
		"sensing-delay: 11": func(s *Setting) { s.SensingDelay = 11 },
		"New function":      func(s *Setting) { s.Scheme.New = nil },
		"channels":          func(s *Setting) { s.Source = fixedSpectrum{} },
		"has not been read": func(s *Setting) { s.Trace.File = "x.csv" },
		"together":          func(s *Setting) { *s = setting(t, "band=channels=60000;channels=6000") },
		"learned":           func(s *Setting) { *s = setting(t, "scheme=learned pairs=1000 channels=10001") },
	} {
		s := Default()
		spoil(&s)
		if _, err := s.Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestExtensionsAtTheirDefaultsChangeNothing(t *testing.T) {
	want := engineRun(t, setting(t, "pairs=4"), 0)
	settings := []string{
		"band=channels=10",
		"band=channels=10,pu-arrival=0.05,pu-length=10",
		"band=channels=3;channels=7",
		"false-alarm=0 missed-detection=0",
	}
	for _, text := range settings {
		s := setting(t, "pairs=4 "+text)
		requireSame(t, engineRun(t, s, 0), want)
		if !s.PaperSpectrum() {
			t.Errorf("%s is not taken for the paper's spectrum", text)
		}
	}
}
