package main

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

// snapshot returns every file and folder in dir, with its content.
func snapshot(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		files[path] = ""
		if err == nil && !entry.IsDir() {
			files[path] = readFile(t, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestOfConflictingJobsExactlyOneGetsTheDirectory(t *testing.T) {
	for range 10 {
		dir := t.TempDir()
		var statuses [4]int
		var all sync.WaitGroup
		for seed := range statuses {
			all.Go(func() {
				_, _, statuses[seed] = try(dir, "run", "--slots", "1000", "--seed", fmt.Sprint(seed), "--out", "a")
			})
		}
		all.Wait()
		winner := slices.Index(statuses[:], 0)
		if statuses[0]+statuses[1]+statuses[2]+statuses[3] != 6 || len(journals(t, dir+"/a")) != 1 ||
			!strings.Contains(readFile(t, dir, "a/scenario.toml"), fmt.Sprintf("seed = %d\n", winner)) ||
			!strings.Contains(readFile(t, dir, "a/results.json"), fmt.Sprintf(`"seed": %d,`, winner)) {
			t.Fatalf("the statuses are %v", statuses)
		}
	}
}

func TestJobsThatFinishTogetherLeaveOneWholeReport(t *testing.T) {
	dir := t.TempDir()
	var all sync.WaitGroup
	for runs := 2; runs < 8; runs++ {
		all.Go(func() { try(dir, "run", "--slots", "1000", "--runs", fmt.Sprint(runs), "--out", ".") })
	}
	all.Wait()
	again, _ := succeed(t, dir, "run", "scenario.toml", "--format", "json")
	if again != readFile(t, dir, "results.json") {
		t.Error("scenario.toml and results.json are of different jobs")
	}
}

func TestShardsOnlyAddFilesAndMergeFindsEachJob(t *testing.T) {
	dir := t.TempDir()
	look, _ := succeed(t, dir, into(".", "--runs", "2")...)
	before := snapshot(t, dir)
	succeed(t, dir, into(".", "--runs", "6", "--shard", "1/1")...)
	after := snapshot(t, dir)
	for path, content := range before {
		if after[path] != content {
			t.Errorf("%s has changed", path)
		}
	}
	latest, stderr := succeed(t, dir, "merge", ".")
	id := regexp.MustCompile(`(\w+) \(compare, runs 2\)`).FindStringSubmatch(stderr)
	if id == nil || !strings.Contains(latest, "runs 6") {
		t.Fatalf("%s%s", latest, stderr)
	}
	if earlier, _ := succeed(t, dir, "merge", ".", "--job", id[1]); earlier != look {
		t.Errorf("the earlier job gives:\n%s", earlier)
	}
	commands := [][]string{
		into(".", "--seed", "2"),
		into(".", "--shard", "1/2", "--job", id[1]),
		{"merge", ".", "--job", "x", "--out", "."},
	}
	for _, args := range commands {
		if _, stderr, status := try(dir, args...); status != 2 || !maps.Equal(snapshot(t, dir), after) {
			t.Errorf("%v: status %d, %s", args, status, stderr)
		}
	}
}

func TestDamageIsReportedOnceAndLeftoversAreRemoved(t *testing.T) {
	dir := t.TempDir()
	succeed(t, dir, "run", "--slots", "1000", "--out", ".")
	journal := journals(t, dir)[0]
	writeFile(t, readFile(t, journal)+"rubbish\n", journal)
	host, _ := os.Hostname()
	stem := fmt.Sprintf(".tmp-%s-%08x-", strings.Repeat("A", 26), crc32.ChecksumIEEE([]byte(host)))
	stays := map[string]bool{
		stem + "999999999":             false,
		"runs/" + stem + "999999999":   false,
		stem + fmt.Sprint(os.Getpid()): true,
		".tmp-mine":                    true,
	}
	for name := range stays {
		writeFile(t, "", dir, name)
	}
	for _, want := range []int{1, 0} {
		if _, stderr := succeed(t, dir, "merge", ".", "--out", "."); strings.Count(stderr, "damaged") != want {
			t.Errorf("want %d warnings:\n%s", want, stderr)
		}
	}
	for name, want := range stays {
		if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestARecordWithALaterCountIsRead(t *testing.T) {
	dir := t.TempDir()
	want, _ := succeed(t, dir, "run", "--slots", "1000", "--out", ".")
	journal, text := journals(t, dir)[0], ""
	for line := range strings.Lines(readFile(t, journal)) {
		body := strings.Replace(strings.TrimSpace(line[9:]), " idle=", " novelty=1,2:3 idle=", 1)
		text += fmt.Sprintf("%08x %s\n", crc32.ChecksumIEEE([]byte(body)), body)
	}
	writeFile(t, text, journal)
	if got, stderr := succeed(t, dir, "merge", "."); got != want || stderr != "" || !strings.Contains(text, "novelty") {
		t.Errorf("%s%s", got, stderr)
	}
}
