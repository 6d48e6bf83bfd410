package main

import (
	"path/filepath"
	"strings"
	"testing"
)

// onCapture returns a directory with the manual's generated capture, and a comparison on it.
func onCapture(t *testing.T, flags string) (dir string, job []string) {
	dir = t.TempDir()
	writeFile(t, readFile(t, root, "docs", "examples", "generated-capture.csv"), dir, "capture.csv")
	return dir, strings.Fields("compare --trace capture.csv --channel-width 200k --frame-slots 3 --trace-fit 600 " + flags)
}

func requireSays(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if unwanted, isRefused := strings.CutPrefix(want, "!"); strings.Contains(text, unwanted) == isRefused {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

func TestOnlyASplitGivesAVerdictOnTheBand(t *testing.T) {
	dir, job := onCapture(t, "--schemes learned,ranked")
	whole, _ := succeed(t, dir, job...)
	requireSays(t, whole, "Best in goodput on this recording, for runs of 3000 slots after a warm-up of 1000: ranked.", "give --trace-split", "learned may have learnt")
	split, _ := succeed(t, dir, append(job, "--trace-split", "10")...)
	requireSays(t, split, "runs 10, slots 300, warmup 0", "Best in goodput, for runs of 300 slots: ranked.", "!not the band", "!already played", "!neighbouring")
	warmed, _ := succeed(t, dir, append(job, "--trace-split", "5", "--warmup", "100", "--runs", "4")...)
	requireSays(t, warmed, "runs 4, slots 500, warmup 100")
}

func TestASplitJobIsStoredShardedAndMerged(t *testing.T) {
	dir, job := onCapture(t, "--schemes sequence,ranked --vary trace-split=10,100 --format json")
	whole, _ := succeed(t, dir, job...)
	if strings.Count(whole, "neighbouring parts are related") != 2 {
		t.Error("the two schemes on short parts should be warned of, and no others")
	}
	succeed(t, dir, append(job, "--shard", "1/2", "--out", "a")...)
	_, stderr := succeed(t, dir, append(job, "--shard", "2/2", "--out", "b")...)
	requireSays(t, stderr, "neighbouring parts are related")
	merged, _ := succeed(t, dir, "merge", "a", "b", "--out", "both", "--format", "json")
	repeated, _ := succeed(t, dir, "compare", filepath.Join("both", "scenario.toml"), "--format", "json")
	if merged != whole || repeated != whole {
		t.Error("the results are not those of the whole job")
	}
}

func TestThePilotForAClusterSuggestsNoMoreRunsThanParts(t *testing.T) {
	dir, job := onCapture(t, "--schemes sequence,ranked --trace-split 12 --precision 0.1% --out campaign --slurm 4 --dry-run")
	_, stderr := succeed(t, dir, job...)
	requireSays(t, stderr, "suggests --runs 12 in place of --precision")
}

func TestTuningOnARecordingAsksForAnotherRecording(t *testing.T) {
	for _, split := range []string{"", " --trace-split 10"} {
		dir, job := onCapture(t, "--frames 4 --schemes random,predictive:margin=0 --vary scheme.margin=0,0.5"+split)
		stdout, _ := succeed(t, dir, job...)
		requireSays(t, stdout, "confirm them on another recording", "!--seed", "!next seed")
	}
}

// The directory was written by release 1.3.0, which did not count unfinished packets. It must never be regenerated.
func TestOldRunsGetTheCheckForStarvingThatTheirCountsAllow(t *testing.T) {
	dir := t.TempDir()
	copyDir(t, dir, "testdata/starving-1.3.0")
	merged, _ := succeed(t, dir, "merge", ".", "--metric", "packet_delay")
	requireSays(t, merged, "buffer 1, payoff: pairs starve: 75%", "buffer 3, payoff: fairness is 0.25", "sequence at buffer 1", "!, sequence:")

	// Only the two runs of payoff with queues leave a doubt, and are done again.
	resumed, stderr := succeed(t, dir, "compare", "scenario.toml", "--metric", "packet_delay", "--runs", "3", "--out", ".")
	requireSays(t, stderr, "Runs simulated: 6, reused from .: 6")
	requireSays(t, resumed, "Best in packet_delay at every point: sequence.", "!fairness is")
}

func TestEveryFormatIsExtendedWithItsOwnRuns(t *testing.T) {
	for _, name := range []string{"format-1-bands", "format-2-over-time", "format-3-switching", "format-4-calls", "format-4-split"} {
		parent := t.TempDir()
		copyDir(t, parent, "testdata/recordings")
		copyDir(t, filepath.Join(parent, name), filepath.Join("testdata/stored", name))
		scenario := filepath.Join(name, "scenario.toml")
		job := []string{strings.Fields(readFile(t, parent, scenario))[9], scenario, "--format", "json"}
		if name != "format-4-split" {
			job = append(job, "--runs", "9")
		}
		fresh, _ := succeed(t, parent, job...)
		if extended, _ := succeed(t, parent, append(job, "--out", name)...); extended != fresh {
			t.Errorf("%s: the results are not those of a fresh job", name)
		}
	}
}
