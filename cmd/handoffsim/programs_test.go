//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// The scheme starts a process of its own, says who they both are, and hangs.
const stubborn = `
import os, signal, subprocess
class Scheme:
    def select(self, view, requests):
        if view.slot < 20_000:  # past the trial of whether it repeats
            return view.available[:1]
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        child = subprocess.Popen(["sleep", "1000"])
        with open("pids", "a") as pids:
            pids.write(f"{os.getpid()} {child.pid}\n")
        while True:
            pass
`

func isRunning(pid string) bool {
	state, _ := exec.Command("ps", "-o", "stat=", "-p", pid).Output()
	return len(state) > 0 && !strings.Contains(string(state), "Z")
}

func TestNoProcessOfASchemeOutlivesTheCommand(t *testing.T) {
	need(t, "python3")
	need(t, "ps")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		dir := t.TempDir()
		writeFile(t, stubborn, dir, "stubborn.py")
		writeFile(t, "", dir, "pids")
		command := start(t, dir, "run", "--scheme", "stubborn.py", "--workers", "2")
		await(t, "both workers", func() bool { return strings.Count(readFile(t, dir, "pids"), "\n") == 2 })
		pids := strings.Fields(readFile(t, dir, "pids"))
		if !isRunning(pids[0]) {
			t.Fatal("ps does not see the scheme")
		}
		if err := command.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if status := exitStatus(command.Wait()); signal == syscall.SIGINT && status != 130 {
			t.Errorf("status %d after Ctrl-C", status)
		}
		for _, pid := range pids {
			await(t, "the end of process "+pid, func() bool { return !isRunning(pid) })
		}
	}
}

const draws = `
import random
import numpy as np
class Scheme:
    def select(self, view, requests):
        return np.roll(np.random.choice(view.available, len(requests)), random.randrange(3))
`

var drawingJob = strings.Fields("compare --schemes random,draws.py --pairs 3 --slots 2000 --runs 6 --format json")

func folderWithDraws(t *testing.T) string {
	needCluster(t)
	if output, err := exec.Command("python3", "-c", "import numpy").CombinedOutput(); err != nil {
		skipOrFail(t, string(output))
	}
	dir := t.TempDir()
	writeFile(t, draws, dir, "draws.py")
	return dir
}

func TestSlurmGivesTheSameBytesForAPythonScheme(t *testing.T) {
	dir := folderWithDraws(t)
	want, _ := succeed(t, dir, drawingJob...)
	got, _ := succeed(t, dir, append(drawingJob, "--out", "out", "--slurm", "3", "--wait")...)
	if got != want {
		t.Errorf("it printed:\n%s", got)
	}
}

func TestSlurmRefusesASchemeThatChangedInTheQueue(t *testing.T) {
	dir := folderWithDraws(t)
	job := submitHeld(t, dir, append(drawingJob, "--out", "out", "--slurm", "1", "--wait")...)
	writeFile(t, draws+"# edited\n", dir, "draws.py")
	release(t, job.array, job.merge)
	if stdout, stderr, status := job.wait(); status != 1 || strings.Contains(stdout, "draws.py") {
		t.Errorf("status %d:\n%s%s", status, stdout, stderr)
	}
	var logs strings.Builder
	names, _ := os.ReadDir(filepath.Join(dir, "out", "slurm"))
	for _, name := range names {
		logs.WriteString(readFile(t, dir, "out", "slurm", name.Name()))
	}
	if !strings.Contains(logs.String(), "draws.py has changed") {
		t.Errorf("the logs say:\n%s", &logs)
	}
}
