package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The real recordings belong to those who made them, and are not part of the project.
var recordingFolders = []string{"testdata/recordings", "../../../shared/traces"}

func TestRecordingsGiveTheirExpectedValues(t *testing.T) {
	var cases []struct {
		Command, File string
		Params        map[string]json.RawMessage
		Expect        map[string]float64
	}
	if err := json.Unmarshal([]byte(readFile(t, recordingFolders[0], "expected.json")), &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		t.Run(c.Command+"/"+c.File, func(t *testing.T) {
			args := map[string][]string{"inspect": {"trace", "inspect"}, "run": {"run", "--trace"}}[c.Command]
			args = append(args, findRecording(t, c.File), "--format", "json")
			for name, value := range c.Params {
				args = append(args, "--"+name, strings.Trim(string(value), `"`))
			}
			stdout, _ := succeed(t, ".", args...)
			var out struct {
				Slots, Channels, Occupancy float64
				Points                     []struct {
					Metrics map[string]struct{ Mean float64 }
				}
			}
			if err := json.Unmarshal([]byte(stdout), &out); err != nil {
				t.Fatal(err)
			}
			for name, want := range c.Expect {
				got := map[string]float64{"slots": out.Slots, "channels": out.Channels, "occupancy": out.Occupancy}[name]
				if c.Command == "run" {
					got = out.Points[0].Metrics[name].Mean
				}
				if math.Abs(got-want) > 1e-9 {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}

func findRecording(t *testing.T, name string) string {
	for _, folder := range recordingFolders {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return filepath.Join(folder, name)
		}
	}
	t.Skip("this real recording is not here")
	return ""
}
