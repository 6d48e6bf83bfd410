package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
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
				fields := map[string]float64{"slots": out.Slots, "channels": out.Channels, "occupancy": out.Occupancy}
				got := fields[name]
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

func TestFormsGiveTheirExpectedValues(t *testing.T) {
	var cases []struct {
		File   string
		Params map[string]json.RawMessage
		Expect *struct {
			Slots, Channels int
			Occupancy       float64
			PerChannel      []float64 `json:"per_channel"`
		}
		Warns, Ambiguous bool
		ToneHz           float64 `json:"tone_hz"`
		WithinHz         float64 `json:"within_hz"`
	}
	const folder = "testdata/forms"
	if err := json.Unmarshal([]byte(readFile(t, folder, "expected.json")), &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, c := range cases {
		t.Run(c.File, func(t *testing.T) {
			args := []string{"trace", "inspect", c.File, "--format", "json"}
			for name, value := range c.Params {
				args = append(args, "--"+name, strings.Trim(string(value), `"`))
			}
			stdout, _ := succeed(t, folder, args...)
			var got struct {
				Slots, Channels int
				Occupancy       float64
				Warnings        []string
				PerChannel      []struct {
					Name      string
					Occupancy float64
				} `json:"per_channel"`
			}
			if err := json.Unmarshal([]byte(stdout), &got); err != nil || len(got.Warnings) > 0 != c.Warns {
				t.Fatalf("%v, with the warnings %q", err, got.Warnings)
			}
			if c.Expect == nil {
				for _, channel := range got.PerChannel {
					megahertz, _ := strconv.ParseFloat(strings.TrimSuffix(channel.Name, " MHz"), 64)
					if isTone := math.Abs(megahertz*1e6-c.ToneHz) < c.WithinHz; isTone != (channel.Occupancy == 1) {
						t.Errorf("%+v", channel)
					}
				}
				return
			}
			if got.Slots != c.Expect.Slots || got.Channels != c.Expect.Channels ||
				math.Abs(got.Occupancy-c.Expect.Occupancy) > 1e-9 {
				t.Fatalf("%d slots of %d channels, %v busy", got.Slots, got.Channels, got.Occupancy)
			}
			for i, want := range c.Expect.PerChannel {
				if math.Abs(got.PerChannel[i].Occupancy-want) > 1e-9 {
					t.Errorf("%+v, want %v", got.PerChannel[i], want)
				}
			}
			if !c.Ambiguous {
				return
			}
			unsettled, stderr, _ := try(folder, "trace", "inspect", c.File, "--format=json", "--threshold=-50")
			if unsettled != stdout &&
				!strings.Contains(stderr, "--trace-layout") {
				t.Errorf("without its layout it is misread in silence: %s", stderr)
			}
		})
	}
}

func TestEveryCommandWarnsOfAGuessedLayout(t *testing.T) {
	file, _ := filepath.Abs("testdata/forms/one-sweep.csv")
	commands := []string{
		"run",
		"compare",
		"timeline",
		"sweep --vary pairs=1,2",
		"run --shard 1/2 --out a",
		"run --slurm 2 --dry-run --out a",
	}
	for _, command := range commands {
		_, stderr := succeed(t, t.TempDir(), append(strings.Fields(command), "--trace", file)...)
		if !strings.Contains(stderr, "--trace-layout") {
			t.Errorf("%s: %s", command, stderr)
		}
	}
}
