package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// What is in testdata/stored and testdata/released was written by released versions. It must never be regenerated.

func requireJSONKeeps(t *testing.T, got, released string) {
	t.Helper()
	var now, then map[string]any
	if err := errors.Join(json.Unmarshal([]byte(got), &now), json.Unmarshal([]byte(released), &then)); err != nil {
		t.Fatal(err)
	}
	delete(then, "version")
	if path := firstLoss(now, then); path != "" {
		t.Errorf("%s has changed", path)
	}
}

var isPercentile = regexp.MustCompile(`_p\d\d$`)

// withoutInterval drops what 1.3.0 has corrected of a percentile. Its value stays.
func withoutInterval(estimate any) any {
	if fields, ok := estimate.(map[string]any); ok {
		delete(fields, "stderr")
		delete(fields, "ci95")
		delete(fields, "verdict")
	}
	return estimate
}

var isClaimOnPairs = regexp.MustCompile(`as N grows$|with N$`)

// keepsFields returns a field that a claim had in a release and now lacks.
func keepsFields(now, then map[string]any) string {
	for key, value := range then {
		if reflect.TypeOf(now[key]) != reflect.TypeOf(value) {
			return "." + key
		}
		if model, ok := value.(map[string]any); ok {
			if loss := keepsFields(now[key].(map[string]any), model); loss != "" {
				return "." + key + loss
			}
		}
	}
	return ""
}

// firstLoss returns where decoded JSON lacks what a release had. Later versions
// may add fields, items at the end of a list, and a model where there was none, and may reword notes and assumptions.
func firstLoss(now, then any) string {
	switch then := then.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		text, _ := then["text"].(string)
		isJudgedOnMoreCurves := isClaimOnPairs.MatchString(text) && then["verdict"] == nil // before 1.4.0
		if isJudgedOnMoreCurves && object["text"] == text && object["occupancy"] == then["occupancy"] {
			return keepsFields(object, then)
		}
		for key, value := range then {
			member, ok := object[key]
			if ok && (key == "notes" || key == "assumptions" || key == "model" && value == nil) {
				continue
			}
			if ok && isPercentile.MatchString(key) {
				value = withoutInterval(value)
			}
			if loss := firstLoss(member, value); !ok || loss != "" {
				return "." + key + loss
			}
		}
		return ""
	case []any:
		list, _ := now.([]any)
		for i, item := range then {
			if i >= len(list) {
				return fmt.Sprintf("[%d]", i)
			}
			if loss := firstLoss(list[i], item); loss != "" {
				return fmt.Sprintf("[%d]%s", i, loss)
			}
		}
		return ""
	}
	// A warning may gain advice after a semicolon.
	if text, ok := then.(string); ok && strings.HasPrefix(fmt.Sprint(now), text+"; give --") {
		return ""
	}
	if !reflect.DeepEqual(now, then) {
		return fmt.Sprintf(" (%v, was %v)", now, then)
	}
	return ""
}

func TestStoredDirectoriesOpen(t *testing.T) {
	dirs, _ := filepath.Glob("testdata/stored/*")
	if len(dirs) == 0 {
		t.Fatal("there are none")
	}
	for _, dir := range dirs {
		stdout, _ := succeed(t, ".", "merge", dir, "--format", "json")
		requireJSONKeeps(t, stdout, readFile(t, dir, "results.json"))
	}
}

func TestADirectoryOfFormat1IsCompletedAndExtended(t *testing.T) {
	const stored = "testdata/stored/format-1-bands"
	dir := t.TempDir()
	copyDir(t, dir, stored)
	job := []string{"compare", "scenario.toml", "--format", "json"}
	fresh, _ := succeed(t, dir, job...)
	const unknown = `"switches": {"mean": null`
	if old, _ := succeed(t, dir, "merge", ".", "--format", "json"); !strings.Contains(old, unknown) {
		t.Error("merge gives a value to a metric that the runs lack")
	}
	if strings.Contains(fresh, unknown) {
		t.Error("a fresh job lacks a metric")
	}
	resumed, _ := succeed(t, dir, append(job, "--out", ".")...)
	merged, _ := succeed(t, dir, "merge", ".", "--format", "json")
	requireJSONKeeps(t, resumed, readFile(t, stored, "results.json"))
	if resumed != fresh || merged != fresh {
		t.Error("the results are not those of a fresh job")
	}

	job = append(job, "--vary", "pairs=1,3,4")
	fresh, _ = succeed(t, dir, job...)
	extended, stderr := succeed(t, dir, append(job, "--out", ".")...)
	if extended != fresh || !strings.Contains(stderr, "reused from .: 28\n") {
		t.Errorf("extending: %s", stderr)
	}
	if readFile(t, dir, "runs", "job.json") != readFile(t, stored, "runs", "job.json") {
		t.Error("a stored file was changed")
	}
}

func TestADirectoryOfARecordingIsExtendedThoughItLacksLaterParameters(t *testing.T) {
	dir := t.TempDir()
	copyDir(t, dir, "testdata/stored/format-1-trace")
	copyDir(t, dir, "testdata/recordings")
	command := strings.Fields(readFile(t, dir, "scenario.toml"))[9]
	succeed(t, dir, command, "scenario.toml", "--trace", "failed-readings.csv", "--out", ".")
}

func TestCorrectedRunsAreRedoneAndNeverMixed(t *testing.T) {
	const stored = "testdata/stored/format-3-whittle"
	dir := t.TempDir()
	copyDir(t, filepath.Join(dir, "old"), stored)
	copyDir(t, filepath.Join(dir, "new"), stored)
	if _, stderr := succeed(t, dir, "merge", "old"); !strings.Contains(stderr, "whittle: these runs are of an earlier") {
		t.Errorf("merge does not warn: %s", stderr)
	}
	job := []string{"compare", "new/scenario.toml", "--format", "json"}
	fresh, _ := succeed(t, dir, job...)
	redone, stderr := succeed(t, dir, append(job, "--out", "new")...)
	merged, _ := succeed(t, dir, "merge", "new", "--format", "json")
	if redone != fresh || merged != fresh || !strings.Contains(stderr, "simulated: 3, reused from new: 3") {
		t.Errorf("the results are not those of a fresh job: %s", stderr)
	}
	if _, stderr, status := try(dir, "merge", "old", "new"); status != 2 || !strings.Contains(stderr, "corrected") {
		t.Errorf("merging both gives status %d: %s", status, stderr)
	}
}

func TestOnlyRunsWhoseBudgetDoesNotFollowFromTheirCountsAreRedone(t *testing.T) {
	dir := t.TempDir()
	copyDir(t, dir, "testdata/stored/format-3-switching")
	old, _ := succeed(t, dir, "merge", ".", "--format", "json")
	if strings.Count(old, `"waiting": {"mean": null`) != 3 || strings.Contains(old, `"wasted": {"mean": null`) {
		t.Error("only the two points with switches, and their difference, should lack waiting")
	}
	job := []string{"compare", "scenario.toml", "--metric", "budget"}
	fresh, _ := succeed(t, dir, job...)
	resumed, stderr := succeed(t, dir, append(job, "--out", ".")...)
	if resumed != fresh || !strings.Contains(stderr, "reused from .: 6.") {
		t.Errorf("the results are not those of a fresh job: %s", stderr)
	}
}

func TestReleasedOutputsKeepTheirFieldsAndDigits(t *testing.T) {
	releases, _ := filepath.Glob("testdata/released/*")
	if len(releases) == 0 {
		t.Fatal("there are none")
	}
	for _, release := range releases {
		for line := range strings.Lines(readFile(t, release, "commands.txt")) {
			words := strings.Fields(line)
			name, args := words[0], words[1:]
			t.Run(filepath.Base(release)+"/"+name, func(t *testing.T) {
				dir := t.TempDir()
				copyDir(t, dir, "testdata/recordings")
				got, _ := succeed(t, dir, append(args, "--format", "json")...)
				requireJSONKeeps(t, got, readFile(t, release, name+".json"))
				got, _ = succeed(t, dir, append(args, "--format", "csv")...)
				requireColumnsKept(t, got, readFile(t, release, name+".columns"))
			})
		}
	}
}

func requireColumnsKept(t *testing.T, got, releasedHeader string) {
	t.Helper()
	now, _ := csv.NewReader(strings.NewReader(got)).Read()
	for column := range strings.SplitSeq(strings.TrimSpace(releasedHeader), ",") {
		at := slices.Index(now, column)
		if at < 0 {
			t.Fatalf("the column %s is gone, or has changed places", column)
		}
		now = now[at:]
	}
}
