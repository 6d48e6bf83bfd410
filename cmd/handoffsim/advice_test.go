package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type doubtfulFile struct {
	File   string
	Params map[string]json.RawMessage
	Expect struct {
		Slots, Channels, Occupancy float64
		BusyCells                  float64 `json:"busy_cells"`
	}
	OrSays string `json:"or_says"`
}

func (f doubtfulFile) inspect(folder string, more ...string) (isRight, isRead bool, said string) {
	args := []string{"trace", "inspect", f.File, "--format", "json"}
	for name, value := range f.Params {
		args = append(args, "--"+name, strings.Trim(string(value), `"`))
	}
	stdout, stderr, _ := try(folder, append(args, more...)...)
	var got struct{ Slots, Channels, Occupancy float64 }
	if json.Unmarshal([]byte(stdout), &got) != nil {
		return false, false, stderr
	}
	want := f.Expect
	occupancy := want.Occupancy + want.BusyCells/want.Slots/want.Channels
	return got.Slots == want.Slots && got.Channels == want.Channels && math.Abs(got.Occupancy-occupancy) < 1e-9, true, stderr
}

// recordFunctions are what a user would write for the files whose messages ask for one.
var recordFunctions = map[string]string{
	"two-sensors.csv": `rows = [float(r[3]) > -50 for r in rows if r[1] == "a"]
    return [rows[i:i + 6] for i in range(0, len(rows), 6)]`,
	"events.csv": `return [[any(int(r[0]) <= t < int(r[1]) and int(r[2]) == c for r in rows) for c in range(4)] for t in range(10)]`,
}

// A file is read rightly, or the command says what it is unsure of. Every flag that it offers reads
// the file, and following the advice gives the right recording.
func TestAdviceWorks(t *testing.T) {
	for _, folder := range []string{"testdata/doubts", "testdata/lines"} {
		var files []doubtfulFile
		if err := json.Unmarshal([]byte(readFile(t, folder, "expected.json")), &files); err != nil || len(files) == 0 {
			t.Fatal(err)
		}
		for _, f := range files {
			t.Run(f.File, func(t *testing.T) {
				isRight, _, said := f.inspect(folder)
				if !isRight && (f.OrSays == "" || !strings.Contains(said, f.OrSays)) {
					t.Fatalf("it is not read rightly, and says: %s", said)
				}
				for _, flag := range regexp.MustCompile(`--[a-z-]+( [\w:,]*\w)?`).FindAllString(said, -1) {
					helps, isRead, saidThen := f.inspect(folder, strings.Fields(flag)...)
					if !isRead {
						t.Errorf("with %s: %s", flag, saidThen)
					}
					isRight = isRight || helps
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
	isRight, isRead, _ := f.inspect(folder)
	return isRight || isRead && f.Expect.Slots == 0
}
