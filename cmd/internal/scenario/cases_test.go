package scenario

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"handoffsim/experiments"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// digitsOf runs a scenario. For each case it returns the parameters and the estimates of all its points, as text.
func digitsOf(scenario string) (digits map[string]string, job *Job, err error) {
	job, err = Parse([]byte(scenario), ".")
	if err != nil {
		return nil, nil, err
	}
	study, err := job.Study(nil)
	if err != nil {
		return nil, nil, err
	}
	study.ReadTrace = func(ctx context.Context, _ string, options trace.Options) (*trace.Recording, error) {
		return trace.Read(ctx, strings.NewReader(strings.Repeat("0,1,0\n0,0,0\n0,0,1\n1,0,0\n0,0,0\n", 60)), options)
	}
	results, err := study.Run(context.Background())
	if err != nil {
		return nil, nil, err
	}
	digits = map[string]string{}
	for _, point := range results.Points {
		text := fmt.Sprintln("runs done", point.Runs)
		for _, p := range sim.Params() {
			text += fmt.Sprint(p.Name, "=", p.Get(&point.Setting), " ")
		}
		for _, m := range experiments.Metrics() {
			text += fmt.Sprintln(m, point.Estimate(m))
		}
		digits[point.Setting.Case] += text
	}
	return digits, job, nil
}

func linesOf(values map[string]string) (text string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text += fmt.Sprintf("%s = %q\n", name, values[name])
	}
	return text
}

// someValues draws parameters that go together: those of one kind of spectrum, and some others.
func someValues(t *rapid.T) map[string]string {
	values := map[string]string{}
	choices := rapid.SampledFrom([][]string{
		{"channels=4", "pu-arrival=0.2", "pu-length=3"},
		{"pu-release=0.5", "pu-law=fixed"},
		{"band=channels=2,pu-length=4;pu-arrival=0.3"},
		{"trace=site.csv", "trace-split=3", "trace-busy=0"},
		{},
	}).Draw(t, "spectrum")
	others := []string{
		"pairs=2", "pairs=3", "seed=7", "runs=3", "over-time=2", "warmup=5", "frame-slots=2", "buffer=3",
		"group=name=legacy,pairs=1,scheme=stay;name=new,pairs=1", "group=name=slow,pairs=1,su-arrival=0.1",
	}
	for i, choice := range slices.Concat(choices, others) {
		if name, value, _ := strings.Cut(choice, "="); i == 0 || rapid.Bool().Draw(t, name) {
			values[name] = value
		}
	}
	if values["trace"] == "" {
		values["slots"] = rapid.SampledFrom([]string{"50", "80"}).Draw(t, "slots")
	}
	return values
}

// mixed puts a case over a scenario by the rules of the manual.
func mixed(scenario, c map[string]string) map[string]string {
	values := maps.Clone(scenario)
	maps.DeleteFunc(values, func(name, _ string) bool {
		return c["trace"] != "" && (name == "channels" || name == "band" || strings.HasPrefix(name, "pu-")) ||
			c["band"] != "" && (name == "channels" || strings.HasPrefix(name, "trace")) ||
			c["pu-release"] != "" && name == "pu-length" || c["pu-length"] != "" && name == "pu-release"
	})
	maps.Copy(values, c)
	return values
}

func TestEachCaseHasTheDigitsThatItGivesAlone(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "50")); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		const head = "schemes = ['random', 'sequence']\n"
		shared := someValues(t)
		vary := rapid.SampledFrom([]string{"", "[vary]\nframes = [1, 2]\n"}).Draw(t, "vary")
		study := head + linesOf(shared) + vary
		all, want := study, map[string]string{}
		for i := range rapid.IntRange(1, 3).Draw(t, "cases") {
			name, values := fmt.Sprint("case ", i), someValues(t)
			table := fmt.Sprintf("[[case]]\nname = %q\n%s", name, linesOf(values))
			plain, _, refusal := digitsOf(head + linesOf(mixed(shared, values)) + vary)
			alone, _, err := digitsOf(study + table)
			if (err == nil) != (refusal == nil) || alone[name] != plain[""] {
				t.Fatalf("%s\n%v\n%s\nwithout cases: %v\n%s", study+table, err, alone[name], refusal, plain[""])
			}
			if err == nil {
				all += table
				want[name] = alone[name]
			}
		}
		if len(want) == 0 {
			return
		}
		together, job, err := digitsOf(all)
		if err != nil || !maps.Equal(together, want) {
			t.Fatalf("%v in:\n%s", err, all)
		}
		if stored, _, err := digitsOf(job.TOML("compare", 1)); err != nil || !maps.Equal(stored, want) {
			t.Fatalf("%v in:\n%s", err, job.TOML("compare", 1))
		}
	})
}

func TestACaseReplacesListsForTheChannelsAndLinks(t *testing.T) {
	const head, lists = "slots = 50\nruns = 2\n", "pu-arrival = '0.1/0.2/0.3'\n"
	for _, c := range []struct{ scenario, ofCase, plain string }{
		{lists, "", lists},
		{lists, "pu-arrival = 0.4", "channels = 3\npu-arrival = 0.4"},
		{lists, "pu-arrival = '0.4/0.5'", "pu-arrival = '0.4/0.5'"},
		{lists, "pu-length = '2/3/4'", lists + "pu-length = '2/3/4'"},
		{lists, "[[case.band]]\npu-length = 2", "[[band]]\npu-length = 2"},
		{"frame-success = '1/0.5'\n", "trace = 'a.csv'", "trace = 'a.csv'"},
		{"trace = 'a.csv'\ntrace-start = 3\n", lists, lists},
		{"band = 'channels=7'\n", lists, lists},
		{"pairs = 5\nchannels = 7\n", "links = [[1, 0.5], [0.5, 1]]", "links = [[1, 0.5], [0.5, 1]]"},
	} {
		want, _, plainErr := digitsOf(head + c.plain)
		got, job, err := digitsOf(head + c.scenario + "[[case]]\nname = 'a'\n" + c.ofCase)
		if err != nil || plainErr != nil || got["a"] != want[""] {
			t.Fatalf("%q: %v, %v", c, err, plainErr)
		}
		if stored, _, err := digitsOf(job.TOML("sweep", 1)); err != nil || stored["a"] != want[""] {
			t.Errorf("%q: %v in:\n%s", c, err, job.TOML("sweep", 1))
		}
	}
}

func TestACaseHasOnlyItsOwnGroups(t *testing.T) {
	const head = "slots = 500\nruns = 2\n[vary]\nold.pairs = [1, 2]\n"
	const group = "name = 'old'\nscheme = 'stay'\n"
	want, _, plainErr := digitsOf(head + "[[group]]\n" + group)
	got, _, err := digitsOf(head + "[[group]]\nname = 'other'\npairs = 3\n[[case]]\nname = 'a'\n[[case.group]]\n" + group)
	if err != nil || plainErr != nil || got["a"] != want[""] {
		t.Errorf("%v, %v:\n%s", err, plainErr, got["a"])
	}
}

func TestCasesThatAreRefused(t *testing.T) {
	const a, b = "[[case]]\nname = 'a'\n", "[[case]]\nname = 'b'\n"
	for text, want := range map[string]string{
		a + "metric = 'idle'":                  "case a: line 3: metric cannot be part of a case",
		a + "[case.vary]\npairs = [1, 2]":      "case a: line 3: vary cannot be part of a case",
		a + "scheme = 'greedy'":                "case a: line 3: scheme cannot be part of a case",
		a + "pair = 2":                         `unknown parameter "pair"; the nearest is pairs`,
		a + "pairs = 0":                        `case a: line 3: pairs: "0" is not allowed`,
		a + "[[case.band]]\npairs = 2":         `case a: line 4: band: unknown name "pairs"`,
		a + a:                                  `two cases are called "a"`,
		a + "[[case]]\npairs = 2":              "case on line 3: a case needs a name",
		"case = ['rural.toml']":                "give --case FILE",
		"[vary]\ncase = ['a']":                 "case belongs above",
		a + b + "sensing-delay = 11":           "case=b: sensing-delay: 11 is not allowed",
		a + b + "threshold = 3":                "case b: threshold needs a recording",
		"trace = 'a.csv'\n" + a + "channels=2": "case a: channels cannot be given beside trace",

		"[vary]\nold.pairs = [1, 2]\n" + a + "group = 'name=old'\n" + b + "group = 'name=old,pairs=1'": "case b: old.pairs is both varied and set",
		"[vary]\nframes = [1, 2]\n" + a + b + "group = 'name=old,frames=3'":                            "case b: vary: frames has no effect here",
		"schemes = ['random', 'stay']\n" + a + b + "group = 'name=old,scheme=stay'":                    "case b: the schemes that are compared serve no pair",

		"[vary]\npairs = [1, 2]\n" + a + b + "pairs = 2":                    "case b: pairs is both varied and set",
		"[vary]\npu-length = [1, 2]\n" + a + b + "pu-release = 1":           "case b: pu-release takes the place of pu-length",
		"[vary]\npu-length = [1, 2]\n" + a + b + "band = 'pu-length=5'":     "case b: vary: pu-length has no effect here",
		"[vary]\npairs = [1, 2]\n" + a + b + "links = [[1, 0.5], [0.5, 1]]": "case b: vary: pairs has no effect here",
	} {
		if _, _, err := digitsOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestACaseGivesUpOnAPrecisionWhereItWouldAlone(t *testing.T) {
	const study = "slots = 1\nwarmup = 0\nprecision = 1e-9\nmetric = 'pu_occupancy'\npu-arrival = 0.5\n[[case]]\nname = 'a'\n"
	digits, _, err := digitsOf(study + "[[case]]\nname = 'b'\nruns = 10010")
	if err != nil || !strings.HasPrefix(digits["a"], "runs done 10000\n") || !strings.HasPrefix(digits["b"], "runs done 10010\n") {
		t.Errorf("%v: %.20q and %.20q", err, digits["a"], digits["b"])
	}
}
