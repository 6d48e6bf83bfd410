//go:build unix

package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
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
		job := into(out, "--slurm", "3", "--wait", "--sbatch-arg", "--time=5", "--plot", out+"/a b.png")
		got, _ := succeed(t, dir, job...)
		if got != want {
			t.Errorf("it printed:\n%s", got)
		}
		requireSameReport(t, filepath.Join(dir, out), filepath.Join(dir, "local"))
		logs, _ := os.ReadDir(filepath.Join(dir, out, "slurm"))
		if len(logs) != 4 || readFile(t, dir, out, "a b.png") == "" {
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
	await(t, "the report", func() bool {
		_, err := os.Stat(filepath.Join(dir, "out", "index.html"))
		return err == nil
	})
	requireSameReport(t, filepath.Join(dir, "out"), filepath.Join(dir, "local"))
	if records(t, filepath.Join(dir, "out")) != 400 {
		t.Error("finished runs were done again")
	}
}

func TestAMissingSbatchIsOneMessage(t *testing.T) {
	command := exec.Command("handoffsim", into("out", "--slurm", "2")...)
	command.Dir, command.Env = t.TempDir(), []string{"PATH=" + t.TempDir()}
	output, err := command.CombinedOutput()
	left, _ := os.ReadDir(command.Dir)
	if exitStatus(err) != 1 || strings.Count(string(output), "\n") != 1 ||
		!strings.Contains(string(output), "needs sbatch") || len(left) > 0 {
		t.Errorf("%v: %s, leaving %v", err, output, left)
	}
}

func TestSlurmRefusalsReachTheUserAndLeaveNothing(t *testing.T) {
	needCluster(t)
	for want, args := range map[string][]string{
		"Invalid job array specification":   {"--slurm", "1001"},
		"invalid partition specified: nope": {"--slurm", "2", "--sbatch-arg=--partition=nope"},
	} {
		dir := t.TempDir()
		_, stderr, status := try(dir, into("new/out", args...)...)
		if status != 1 || !strings.Contains(stderr, want) || len(snapshot(t, dir)) != 1 {
			t.Errorf("status %d:\n%s", status, stderr)
		}
	}
}

var smallJob = strings.Fields("sweep --vary pairs=2,4 --slots 5000 --runs 6 --format json")

func small(args ...string) []string { return slices.Concat(smallJob, args) }

func slurmTool(t *testing.T, args ...string) string {
	output, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v: %s", args, err, output)
	}
	return string(output)
}

// A held submission is one whose array and merge wait to be released.
type held struct {
	array, merge string
	wait         func() (stdout, stderr string, status int)
}

func submitHeld(t *testing.T, dir string, args ...string) held {
	logs := t.TempDir()
	stdout, _ := os.Create(filepath.Join(logs, "out"))
	stderr, _ := os.Create(filepath.Join(logs, "err"))
	command := exec.CommandContext(t.Context(), "handoffsim", append(args, "--sbatch-arg", "--hold")...)
	command.Dir = dir
	command.Stdout = stdout
	command.Stderr = stderr
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	var ids [][]string
	await(t, "two jobs", func() bool {
		ids = regexp.MustCompile(`Submitted job (\d+),`).FindAllStringSubmatch(readFile(t, logs, "err"), -1)
		return len(ids) == 2
	})
	return held{ids[0][1], ids[1][1], func() (string, string, int) {
		status := exitStatus(command.Wait())
		return readFile(t, logs, "out"), readFile(t, logs, "err"), status
	}}
}

func inQueue(t *testing.T, id string) bool {
	return slices.Contains(strings.Fields(slurmTool(t, "squeue", "--noheader", "--format=%F")), id)
}

func release(t *testing.T, ids ...string) {
	for _, id := range ids {
		slurmTool(t, "scontrol", "release", id)
		await(t, "job "+id, func() bool { time.Sleep(200 * time.Millisecond); return !inQueue(t, id) })
	}
}

func TestSlurmMergeReportsItsOwnSubmission(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	want, _ := succeed(t, dir, smallJob...)
	job := submitHeld(t, dir, small("--out", "out", "--slurm", "4%1")...)
	job.wait()
	if shown := slurmTool(t, "scontrol", "show", "job", job.array); !strings.Contains(shown, "ArrayTaskThrottle=1") {
		t.Errorf("no throttle:\n%s", shown)
	}
	release(t, job.array)
	succeed(t, dir, small("--out", "out", "--runs", "2")...)
	before := snapshot(t, dir)
	_, _, status := try(dir, small("--out", "out", "--runs", "9", "--slurm", "1001")...)
	if status != 1 || !maps.Equal(before, snapshot(t, dir)) {
		t.Errorf("a rejected submission has status %d, or changed the directory", status)
	}
	release(t, job.merge)
	if readFile(t, dir, "out", "results.json") != want {
		t.Error("the report is of another job")
	}
}

func TestSlurmWaitReportsItsOwnSubmission(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	first := submitHeld(t, dir, small("--out", "out", "--slurm", "1", "--wait")...)
	second := submitHeld(t, dir, small("--out", "out", "--slurm", "1", "--wait", "--runs", "8")...)
	release(t, second.array, first.array, second.merge, first.merge)
	for runs, job := range map[string]held{"6": first, "8": second} {
		want, _ := succeed(t, dir, small("--runs", runs)...)
		if got, stderr, status := job.wait(); got != want || status != 0 {
			t.Errorf("runs %s: status %d, %s", runs, status, stderr)
		}
	}
}

func TestSlurmWaitFailsIfTheMergeIsCancelled(t *testing.T) {
	needCluster(t)
	job := submitHeld(t, t.TempDir(), small("--out", "out", "--slurm", "1", "--wait")...)
	release(t, job.array)
	slurmTool(t, "scancel", job.merge)
	_, stderr, status := job.wait()
	if status != 1 || !strings.Contains(stderr, "was cancelled") || strings.Contains(stderr, "Wrote") {
		t.Errorf("status %d:\n%s", status, stderr)
	}
}

// withTools runs the command with shell scripts in the place of Slurm's tools.
func withTools(t *testing.T, dir string, tools map[string]string, args ...string) (output string, status int) {
	bin := t.TempDir()
	for name, script := range tools {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	// Through a shell, so that no script is still open for writing in a process that a parallel test forks.
	const script = `sleep 0.1; PATH="$0:$PATH" exec handoffsim "$@"`
	command := exec.Command("sh", append([]string{"-c", script, bin}, args...)...)
	command.Dir = dir
	said, err := command.CombinedOutput()
	return string(said), exitStatus(err)
}

func TestSlurmKeepsNoArrayWhoseMergeIsRefused(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	sbatch, _ := exec.LookPath("sbatch")
	limit := `case "$*" in *--dependency*) echo "over your limit" >&2; exit 1;; esac; exec ` + sbatch + ` "$@"`
	job := small("--out", "out", "--slurm", "2", "--sbatch-arg", "--hold")
	output, status := withTools(t, dir, map[string]string{"sbatch": limit}, job...)
	id := regexp.MustCompile(`job (\d+) is cancelled`).FindStringSubmatch(output)
	if status != 1 || id == nil || !strings.Contains(output, "over your limit") || inQueue(t, id[1]) ||
		len(snapshot(t, dir)) != 1 {
		t.Errorf("status %d:\n%s", status, output)
	}
}

func TestSlurmRunsWhatGoRunBuilt(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	cache := filepath.Join(dir, "cache", "ab", strings.Repeat("ab", 32)+"-d")
	program, _ := exec.LookPath("handoffsim")
	slurmTool(t, "install", "-D", program, cache+"/handoffsim")
	command := exec.Command(cache+"/handoffsim", small("--out", "out", "--slurm", "1", "--dry-run")...)
	command.Dir = dir
	if script, err := command.Output(); err != nil || strings.Contains(string(script), cache) {
		t.Errorf("%v:\n%s", err, script)
	}
	command = exec.Command(cache+"/handoffsim", small("--out", "out", "--slurm", "1", "--sbatch-arg", "--hold")...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	ids := regexp.MustCompile(`Submitted job (\d+),`).FindAllStringSubmatch(string(output), -1)
	if err != nil || len(ids) != 2 {
		t.Fatalf("%v: %s", err, output)
	}
	script := slurmTool(t, "scontrol", "write", "batch_script", ids[0][1], "-")
	slurmTool(t, "scancel", ids[0][1], ids[1][1])
	copied := regexp.MustCompile(`exec (\S+/out/slurm/handoffsim-\w+) `).FindStringSubmatch(script)
	if copied == nil || readFile(t, copied[1]) != readFile(t, program) {
		t.Errorf("the script is:\n%s", script)
	}
}

func TestTheMergeGoesToTheClusterOfItsArray(t *testing.T) {
	dir := t.TempDir()
	const sbatch = `echo "$*" >>calls; cat >/dev/null; echo "77;beta"`
	output, status := withTools(t, dir, map[string]string{"sbatch": sbatch},
		small("--out", "out", "--slurm", "2", "--sbatch-arg", "--clusters=alpha,beta")...)
	calls := readFile(t, dir, "calls")
	if status != 0 || !strings.HasSuffix(calls, " --clusters=beta --dependency=afterany:77\n") {
		t.Errorf("status %d: %s%s", status, output, calls)
	}
}
