package scenario

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const clean = `# café
pairs = 4
pu-arrival = 0.1
slots = 1000000
scheme = "random"

[vary]
frames = [1, 2]
occupancy = ["shared", "exclusive"]

[[band]]
channels = 3
pu-length = 5
`

func rewritten(t *testing.T, text string) string {
	t.Helper()
	job, err := Parse([]byte(text), ".")
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, text)
	}
	return job.TOML("sweep", 1)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
		return text
	}
	want := rewritten(t, clean)
	for name, text := range map[string]string{
		"as written by handoffsim": want,
		"BOM":                      "\ufeff" + clean,
		"Windows-1252":             replace("é", "\xe9"),
		"UTF-16":                   utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE":                utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16, no BOM":           utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"CRLF":                     replace("\n", "\r\n"),
		"CR":                       replace("\n", "\r"),
		"no-break spaces":          replace(" = ", "\u00a0= "),
		"underscores":              replace("pu-", "pu_"),
		"capitals":                 replace("random", "Random", "pairs", "Pairs", "vary", "Vary"),
		"1e6":                      replace("1000000", "1e6"),
		"grouped digits":           replace("1000000", "1_000_000"),
		"quoted numbers":           replace("0.1", `"0.1"`, "[1, 2]", `["1", "2.0"]`),
		"a range":                  replace("[1, 2]", `"1:2:1"`),
		"a list in quotes":         replace(`["shared", "exclusive"]`, `"shared, exclusive"`),
		"inline tables": replace("[vary]\nframes = [1, 2]\n", "vary = {frames = [1, 2], ",
			"]\n\n[[band]]\nchannels = 3\npu-length = 5", "]}\nband = [{channels = 3, pu-length = 5}]"),
	} {
		if got := rewritten(t, text); got != want {
			t.Errorf("%s gives:\n%s", name, got)
		}
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"\npair = 2":                         `line 2: unknown key "pair"; the nearest is pairs`,
		"[vary]\nchanels = [1]":              `line 2: unknown parameter "chanels"; the nearest is channels`,
		"[varry]\npairs = [1]":               `line 1: unknown table "varry"; the nearest is vary`,
		"[[band]]\nchannels = 2\npairs = 3":  `line 3: band: unknown name "pairs"`,
		"[vary]\nschemes = [\"random\"]":     "line 2: schemes belongs above",
		"[vary]\npairs = []":                 "line 2: pairs has no values",
		"[vary]\npairs = [1, 0]":             "line 2: at the point pairs=0",
		"[vary]\npu-arrival = [\"0,1\"]":     "line 2: pu-arrival: an item of the list holds a comma",
		"pairs = [1, 2]":                     "line 1: pairs takes one value",
		"pu-arrival = 0.1\npu_arrival = 0.2": "line 2: pu_arrival is already given on line 1",
		"pairs = 1\npairs = 2":               "line 2",
		"pu-arrival = 0,1":                   "line 1: \"pu-arrival = 0,1\" is not valid TOML",
		"pu-arrival = nan":                   `line 1: pu-arrival: "nan" is not allowed`,
		"scheme = random":                    "straight quotes",
		"trace = \"C:\\data\\x.csv\"":        "'single quotes'",
		"out = \"results\"":                  "give --out on the command line",
		"novelty = 1\nscenario-format = 2":   "line 2: the file has scenario format 2",
	} {
		if _, err := Parse([]byte(text), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clean)
	f.Add("trace = 'a.csv'\nprecision = '1%'\nmetric = ['idle']\n" +
		"vary = {threshold = '1:3:1', freq-range = ['1M:2M']}\n")
	f.Fuzz(func(t *testing.T, text string) {
		if job, err := Parse([]byte(text), "."); err == nil {
			rewritten(t, job.TOML("sweep", 1))
		}
	})
}
