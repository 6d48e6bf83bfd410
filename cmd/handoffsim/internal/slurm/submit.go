package slurm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

// Available says why jobs cannot be submitted from here, if they cannot.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs sbatch, which is not on the PATH: run this on a cluster's login node, or see the script with --dry-run")
	}
	return nil
}

// Submit queues the array and its merge, and says so on log. With wait, it
// returns when the merge has ended.
func (s Submission) Submit(ctx context.Context, wait bool, log io.Writer) error {
	logs := filepath.Join(s.Out, logFolder)
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return err
	}
	var err error
	if s.Program, err = lasting(s.Program, logs); err != nil {
		return err
	}
	array, err := sbatch(ctx, s.arrayArgs(), s.arrayScript(), log)
	if err != nil {
		return fmt.Errorf("the array was not submitted: %w", err)
	}
	fmt.Fprintf(log, "Submitted job %s, an array of %d shards. Logs go to %s\n", array, s.Shards, logs)

	args := s.mergeArgs(array)
	if wait {
		args = append(args, "--wait")
		fmt.Fprintln(log, "Waiting for the merge. Ctrl-C stops the waiting, not the jobs.")
	}
	merge, err := sbatch(ctx, args, s.mergeScript(), log)
	switch {
	case err != nil && merge == "":
		return fmt.Errorf("job %s is queued, but its merge was not submitted; run merge yourself when it ends: %w", array, err)
	case err != nil:
		return fmt.Errorf("%w (job %s); see the logs in %s, and submit again to complete what failed", ErrMergeFailed, merge, logs)
	case !wait:
		fmt.Fprintf(log, "Submitted job %s, which merges them into %s\n", merge, filepath.Join(s.Out, "index.html"))
	}
	return nil
}

// ErrMergeFailed means that the merge job ran, or was cancelled, without writing the report.
var ErrMergeFailed = errors.New("the merge failed")

// sbatch submits a script and returns the job's id, if it got one. What sbatch
// says reaches the user whole: in the error, or else on log.
func sbatch(ctx context.Context, args []string, script string, log io.Writer) (id string, err error) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(script), &stdout, &stderr
	err = command.Run()
	// A site's wrapper may print more, and a federation adds ";cluster".
	if match := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(;.*)?$`).FindStringSubmatch(stdout.String()); match != nil {
		id = match[1]
	} else if err == nil {
		err = errors.New("no job id in its answer")
	}
	if err != nil {
		return id, fmt.Errorf("sbatch: %w\n%s", err, strings.TrimSpace(stderr.String()+stdout.String()))
	}
	fmt.Fprint(log, stderr.String())
	return id, nil
}

// lasting returns a path to the program that outlives this process. "go run"
// deletes its binary, or keeps it where compute nodes may not look, so that is
// copied into dir.
func lasting(program, dir string) (string, error) {
	if !strings.Contains(program, "go-build") {
		return program, nil
	}
	binary, err := os.ReadFile(program)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(binary)
	copied := filepath.Join(dir, fmt.Sprintf("handoffsim-%x", sum[:6]))
	if info, err := os.Stat(copied); err == nil && info.Mode()&0o100 != 0 {
		return copied, nil
	}
	if err := atomicfile.WriteBytes(copied, binary); err != nil {
		return "", err
	}
	return copied, os.Chmod(copied, 0o755)
}
