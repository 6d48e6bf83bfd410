//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func needCluster(t *testing.T) {
	if os.Getenv("HANDOFFSIM_TEST_SLURM") == "" {
		t.Skip("this needs the cluster that .ci/slurm starts")
	}
	t.Parallel()
}

func TestSlurmGivesTheResultsOfOneMachine(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	want, _ := succeed(t, dir, into("local")...)
	for _, out := range []string{`it's "a" $HOME 100% %j`, `back\slash`} {
		if got, _ := succeed(t, dir, into(out, "--slurm", "3", "--wait", "--sbatch-arg", "--time=5", "--plot", out+"/a b.png")...); got != want {
			t.Errorf("it printed:\n%s", got)
		}
		requireSameReport(t, filepath.Join(dir, out), filepath.Join(dir, "local"))
		if logs, _ := os.ReadDir(filepath.Join(dir, out, "slurm")); len(logs) != 4 || readFile(t, dir, out, "a b.png") == "" {
			t.Errorf("%s has the logs %v", out, logs)
		}
	}
}

func TestSlurmCompletesWhatFailed(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	succeed(t, dir, into("local")...)
	// A directory in the place of its log makes Slurm fail the second task.
	if err := os.MkdirAll(filepath.Join(dir, "out", "log-2"), 0o777); err != nil {
		t.Fatal(err)
	}
	_, stderr, status := try(dir, into("out", "--slurm", "3", "--wait", "--sbatch-arg", "--output=log-%a")...)
	if status != 1 || !strings.Contains(stderr, "shards: 2/3;") {
		t.Fatalf("status %d:\n%s", status, stderr)
	}
	succeed(t, dir, into("out", "--slurm", "3")...)
	await(t, "the report", func() bool { _, err := os.Stat(filepath.Join(dir, "out", "index.html")); return err == nil })
	if requireSameReport(t, filepath.Join(dir, "out"), filepath.Join(dir, "local")); records(t, filepath.Join(dir, "out")) != 400 {
		t.Error("finished runs were done again")
	}
}

func TestSlurmRefusalsReachTheUser(t *testing.T) {
	needCluster(t)
	for want, args := range map[string][]string{
		"Invalid job array specification":   {"--slurm", "1001"},
		"invalid partition specified: nope": {"--slurm", "2", "--sbatch-arg=--partition=nope"},
	} {
		if _, stderr, status := try(t.TempDir(), into("out", args...)...); status != 1 || !strings.Contains(stderr, want) {
			t.Errorf("status %d:\n%s", status, stderr)
		}
	}
}

func TestAMissingSbatchIsOneMessage(t *testing.T) {
	command := exec.Command("handoffsim", into("out", "--slurm", "2")...)
	command.Dir, command.Env = t.TempDir(), []string{"PATH=" + t.TempDir()}
	output, err := command.CombinedOutput()
	if left, _ := os.ReadDir(command.Dir); exitStatus(err) != 1 || strings.Count(string(output), "\n") != 1 || !strings.Contains(string(output), "needs sbatch") || len(left) > 0 {
		t.Errorf("%v: %s, leaving %v", err, output, left)
	}
}
