//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func start(t *testing.T, dir string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "handoffsim", args...)
	command.Dir = dir
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	return command
}

func await(t *testing.T, what string, happened func() bool) {
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func records(t *testing.T, dir string) (n int) {
	for _, journal := range journals(t, dir) {
		n += strings.Count(readFile(t, journal), "\n") - 1
	}
	return n
}

func TestResumingAfterSignals(t *testing.T) {
	whole, dir := t.TempDir(), t.TempDir()
	succeed(t, whole, into(".")...)
	// The last one comes while the report is being written.
	signals := []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGKILL}
	for i, signal := range signals {
		command := start(t, dir, into(".", "--workers", "1")...)
		await(t, "stored runs", func() bool { return records(t, dir) >= []int{1, 60, 150, 250, 400}[i] })
		_ = command.Process.Signal(signal) // on a busy machine it may have ended already
		if status := exitStatus(command.Wait()); signal != syscall.SIGKILL && status != 130 && records(t, dir) < 400 {
			t.Errorf("status %d after %v", status, signal)
		}
	}
	succeed(t, dir, into(".")...)
	requireSameReport(t, dir, whole)
	if records(t, dir) != 400 {
		t.Errorf("%d runs were stored, for a job of 400", records(t, dir))
	}
}

func TestCtrlCStopsAnEndlessRun(t *testing.T) {
	dir := t.TempDir()
	command := start(t, dir, "run", "--slots", "1e12", "--out", ".")
	await(t, "the start", func() bool { _, err := os.Stat(filepath.Join(dir, "runs", "job.json")); return err == nil })
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if status := exitStatus(command.Wait()); status != 130 {
		t.Errorf("status %d", status)
	}
}

func TestResumingAfterAFullDisk(t *testing.T) {
	whole, dir := t.TempDir(), t.TempDir()
	succeed(t, whole, into(".")...)
	limited := exec.Command("sh", append([]string{"-c", `ulimit -f 40 && exec handoffsim "$@"`, "sh"}, into(".")...)...)
	limited.Dir = dir
	output, err := limited.CombinedOutput()
	if exitStatus(err) != 1 || !strings.Contains(string(output), "cannot store a run") {
		t.Fatalf("%v: %s", err, output)
	}
	_, stderr := succeed(t, dir, into(".")...)
	if !strings.Contains(stderr, "reused") || strings.Contains(stderr, "damaged") {
		t.Errorf("standard error:\n%s", stderr)
	}
	requireSameReport(t, dir, whole)
}

func TestTwoProcessesOnOneShard(t *testing.T) {
	whole, dir := t.TempDir(), t.TempDir()
	succeed(t, whole, into(".")...)
	var commands []*exec.Cmd
	for _, shard := range []string{"1/2", "1/2", "2/2"} {
		commands = append(commands, start(t, dir, into(".", "--shard", shard)...))
	}
	for _, command := range commands {
		if err := command.Wait(); err != nil {
			t.Fatal(err)
		}
	}
	if _, stderr := succeed(t, dir, "merge", ".", "--out", "."); strings.Contains(stderr, "damaged") {
		t.Error(stderr)
	}
	requireSameReport(t, dir, whole)
}
