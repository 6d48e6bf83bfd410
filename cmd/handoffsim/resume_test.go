package main

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var campaign = strings.Fields("compare --schemes random,sequence --vary pairs=2,5 --slots 20000 " +
	"--runs 100 --metric goodput")

func into(out string, args ...string) []string {
	return slices.Concat(campaign, []string{"--out", out}, args)
}

func journals(t testing.TB, dir string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, "runs", "*.journal"))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func requireSameReport(t *testing.T, got, want string) {
	t.Helper()
	names := []string{"results.json", "results.csv", "index.html", "scenario.toml", "goodput.svg", "goodput.pdf"}
	for _, name := range names {
		if readFile(t, got, name) != readFile(t, want, name) {
			t.Errorf("%s differs from that of an unbroken run", name)
		}
	}
}

func TestDamagedRecordsAreNoticedAndRunAgain(t *testing.T) {
	whole := t.TempDir()
	succeed(t, whole, into(".")...)
	flip := func(at func(string) int) func(string) string {
		return func(text string) string { return text[:at(text)] + string(text[at(text)]^1) + text[at(text)+1:] }
	}
	for name, c := range map[string]struct {
		damage func(string) string
		redone int
	}{
		"torn end":        {func(s string) string { return s[:len(s)-7] }, 1},
		"no final break":  {func(s string) string { return s[:len(s)-1] }, 1},
		"torn header":     {func(s string) string { return s[:20] }, 400},
		"flipped digit":   {flip(func(s string) int { return len(s) - 2 }), 1},
		"flipped break":   {flip(func(s string) int { return strings.LastIndex(s[:len(s)/2], "\n") }), 2},
		"flipped version": {func(s string) string { return strings.Replace(s, "format 4", "format 5", 1) }, 0},
		"zeros":           {func(s string) string { return s + strings.Repeat("\x00", 1<<17) }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			copyDir(t, filepath.Join(dir, "runs"), filepath.Join(whole, "runs"))
			journal := journals(t, dir)[0]
			writeFile(t, c.damage(readFile(t, journal)), journal)
			if _, stderr := succeed(t, dir, into(".")...); !strings.Contains(stderr, "torn or damaged") ||
				c.redone < 400 && !strings.Contains(stderr, fmt.Sprintf("Runs simulated: %d,", c.redone)) {
				t.Errorf("standard error:\n%s", stderr)
			}
			requireSameReport(t, dir, whole)
			if _, stderr := succeed(t, dir, into(".", "--runs", "101")...); strings.Contains(stderr, "damaged") {
				t.Errorf("the warning stays:\n%s", stderr)
			}
		})
	}
}

func TestADamagedManifestIsWrittenAnew(t *testing.T) {
	dir := t.TempDir()
	want, _ := succeed(t, dir, "run", "--slots", "100", "--out", ".")
	edited := strings.Replace(readFile(t, dir, "runs", "job.json"), "runs = 20", "runs = 10", 1)
	writeFile(t, edited, dir, "runs", "job.json")
	if _, stderr, status := try(dir, "merge", "."); status != 2 || !strings.Contains(stderr, "is damaged") {
		t.Errorf("merge: status %d, %s", status, stderr)
	}
	got, stderr := succeed(t, dir, "run", "--slots", "100", "--out", ".")
	if got != want || !strings.Contains(stderr, "Runs simulated: 0") {
		t.Errorf("run: %s", stderr)
	}
}

func TestJournalsOfOtherVersionsAreRefused(t *testing.T) {
	for header, want := range map[string]string{
		"handoffsim-journal format 5 and something new": "has results format 5",
		"handoffsim-journal format 1 random-stream 999": "random-stream version 999",
	} {
		dir := t.TempDir()
		if err := os.Mkdir(filepath.Join(dir, "runs"), 0o777); err != nil {
			t.Fatal(err)
		}
		writeFile(t, fmt.Sprintf("%08x %s\n", crc32.ChecksumIEEE([]byte(header)), header), dir, "runs", "other.journal")
		if _, stderr, status := try(dir, "run", "--out", "."); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("status %d, %s", status, stderr)
		}
	}
}
