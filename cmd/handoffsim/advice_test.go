package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type doubtfulFile struct {
	File   string
	Flags  []string // that the user must choose, from what the messages show
	Params map[string]json.RawMessage
	Expect struct {
		Slots, Channels, Occupancy float64
		BusyCells                  float64 `json:"busy_cells"`
	}
	OrSays string `json:"or_says"`
}

// inspect reads the file with some more flags. The shape is empty if the file is refused.
func (f doubtfulFile) inspect(folder string, more ...string) (isRight bool, shape, said string) {
	args := []string{"trace", "inspect", f.File, "--format", "json"}
	for name, value := range f.Params {
		args = append(args, "--"+name, strings.Trim(string(value), `"`))
	}
	stdout, stderr, _ := try(folder, append(args, more...)...)
	var got struct{ Slots, Channels, Occupancy float64 }
	if json.Unmarshal([]byte(stdout), &got) != nil {
		return false, "", stderr
	}
	want := f.Expect
	occupancy := want.Occupancy + want.BusyCells/want.Slots/want.Channels
	isRight = got.Slots == want.Slots && got.Channels == want.Channels && math.Abs(got.Occupancy-occupancy) < 1e-9
	return isRight, fmt.Sprint(got.Slots, "×", got.Channels), stderr
}

// recordFunctions are what a user would write for the files whose messages ask for one.
var recordFunctions = map[string]string{
	"two-sensors.csv": `rows = [float(r[3]) > -50 for r in rows if r[1] == "a"]
    return [rows[i:i + 6] for i in range(0, len(rows), 6)]`,
	"events.csv": `return [[any(int(r[0]) <= t < int(r[1]) and int(r[2]) == c for r in rows) for c in range(4)] for t in range(10)]`,
}

// chosenColumns are what a user would choose, on seeing the columns that a message shows.
var chosenColumns = map[string]string{
	"label-column.csv":      "1:6",
	"power-and-state.csv":   "power_dbm",
	"power-and-average.txt": "1,2",
}

// offerPattern matches the flags that a message offers, and the shape that it promises for them.
var offerPattern = regexp.MustCompile(`give (--trace-layout \w+(?: --trace-columns [\d:,]*\d)?)(?: \(slots (\d+), channels (\d+)\))?`)

// follow tries each flag that a message offers, and then each that the next message offers. It reports whether
// one of them gives the right recording. A wrong one needs a warning, unless it was offered with its true shape
// beside the right one, so that the user could choose.
func (f doubtfulFile) follow(t *testing.T, folder, said string, given []string) (reachesRight bool) {
	var silentlyWrong []string
	for _, offer := range offerPattern.FindAllStringSubmatch(said, -1) {
		if strings.Contains(strings.Join(given, " "), offer[1]) {
			continue
		}
		flags := append(slices.Clone(given), strings.Fields(offer[1])...)
		isRight, shape, saidThen := f.inspect(folder, flags...)
		if promised := offer[2] + "×" + offer[3]; offer[2] != "" && shape != promised {
			t.Errorf("%s gives %q, not %s: %s", flags, shape, promised, saidThen)
		}
		if !isRight && saidThen == "" {
			silentlyWrong = append(silentlyWrong, offer[0])
		}
		reachesRight = f.follow(t, folder, saidThen, flags) || isRight || reachesRight
	}
	for _, offer := range silentlyWrong {
		if !reachesRight || !strings.Contains(offer, "(slots") {
			t.Errorf("the advice to %s ends in a wrong recording, without a warning", offer)
		}
	}
	return reachesRight
}

// A file is read rightly, or the command says what it is unsure of. Following the advice, and choosing
// among the columns that it shows, gives the right recording.
func TestAdviceWorks(t *testing.T) {
	for _, folder := range []string{"testdata/doubts", "testdata/lines", "testdata/columns"} {
		var files []doubtfulFile
		if err := json.Unmarshal([]byte(readFile(t, folder, "expected.json")), &files); err != nil || len(files) == 0 {
			t.Fatal(err)
		}
		for _, f := range files {
			t.Run(f.File, func(t *testing.T) {
				isRight, _, said := f.inspect(folder)
				if !isRight && (f.OrSays == "" && f.Flags == nil || said == "" || !strings.Contains(said, f.OrSays)) {
					t.Fatalf("it is not read rightly, and says: %s", said)
				}
				isRight = f.follow(t, folder, said, nil) || isRight
				if columns, isChosen := chosenColumns[f.File]; isChosen {
					f.Flags = []string{"--trace-columns", columns}
				}
				if f.Flags != nil && strings.Contains(said, "--trace-columns") {
					isRight, _, said = f.inspect(folder, f.Flags...)
				}
				if !isRight && !f.isRightOnceRewritten(t, folder, said) {
					t.Errorf("no advice gives the right recording: %s", said)
				}
			})
		}
	}
}

// isRightOnceRewritten follows the advice that is no flag.
func (f doubtfulFile) isRightOnceRewritten(t *testing.T, folder, said string) bool {
	text := readFile(t, folder, f.File)
	switch {
	case strings.Contains(said, "brackets"):
		text = strings.NewReplacer("[", "", "]", "").Replace(text)
	case strings.Contains(said, `"NA"`):
		text = strings.Replace(text, "NA", "nan", 1)
	case strings.Contains(said, "record function"):
		text = fmt.Sprintf("def record(seed, slots):\n    rows = [line.split(',') for line in %q.split()[1:]]\n    %s\n",
			text, recordFunctions[f.File])
		f.File = "mine.py"
		f.Params = nil
	}
	folder = t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, f.File), []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	isRight, shape, _ := f.inspect(folder)
	return isRight || shape != "" && f.Expect.Slots == 0
}
