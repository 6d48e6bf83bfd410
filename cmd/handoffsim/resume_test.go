package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var campaign = strings.Fields("compare --schemes random,sequence --vary pairs=2,5 --slots 20000 --runs 100 --metric goodput")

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
	for _, name := range []string{"results.json", "results.csv", "index.html", "scenario.toml", "goodput.svg", "goodput.pdf"} {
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
		"flipped version": {func(s string) string { return strings.Replace(s, "format 1", "format 3", 1) }, 0},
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
		})
	}
}

func TestADamagedManifestIsWrittenAnew(t *testing.T) {
	dir := t.TempDir()
	want, _ := succeed(t, dir, "run", "--slots", "100", "--out", ".")
	writeFile(t, strings.Replace(readFile(t, dir, "runs", "job.json"), "runs = 20", "runs = 10", 1), dir, "runs", "job.json")
	if _, stderr, status := try(dir, "merge", "."); status != 2 || !strings.Contains(stderr, "is damaged") {
		t.Errorf("merge: status %d, %s", status, stderr)
	}
	if got, stderr := succeed(t, dir, "run", "--slots", "100", "--out", "."); got != want || !strings.Contains(stderr, "Runs simulated: 0") {
		t.Errorf("run: %s", stderr)
	}
}

func TestJournalsOfOtherVersionsAreRefused(t *testing.T) {
	for header, want := range map[string]string{
		"handoffsim-journal format 2 and something new": "has results format 2",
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

// The directories in testdata/stored were written by released versions. They must never be regenerated.
func TestStoredDirectoriesOpen(t *testing.T) {
	dirs, _ := filepath.Glob("testdata/stored/*")
	if len(dirs) == 0 {
		t.Fatal("there are none")
	}
	for _, dir := range dirs {
		stdout, _ := succeed(t, ".", "merge", dir, "--format", "json")
		var got, want map[string]any
		if err := errors.Join(json.Unmarshal([]byte(stdout), &got), json.Unmarshal([]byte(readFile(t, dir, "results.json")), &want)); err != nil {
			t.Fatal(err)
		}
		if delete(want, "version"); !contains(got, want) {
			t.Errorf("%s gives other results now:\n%s", dir, stdout)
		}
	}
}

// contains reports whether decoded JSON has all that want has. Later versions may add fields.
func contains(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if member, ok := object[key]; !ok || !contains(member, value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := got.([]any)
		return slices.EqualFunc(list, want, contains)
	}
	return reflect.DeepEqual(got, want)
}

func TestAStoredJobResumes(t *testing.T) {
	dir := t.TempDir()
	copyDir(t, dir, "testdata/stored/format-1-bands")
	if _, stderr := succeed(t, dir, "compare", "scenario.toml", "--out", "."); !strings.Contains(stderr, "Runs simulated: 0,") {
		t.Errorf("standard error:\n%s", stderr)
	}
}
