package slurm

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"

	"handoffsim/cmd/internal/spelling"
)

// Available returns nil if jobs can be submitted from this machine, and else an error that says why not.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs sbatch, which is not on the PATH: " +
			"run this on a cluster's login node, or see the script with --dry-run")
	}
	return nil
}

// queued is a job that Slurm has accepted. The zero value means that there is no job.
type queued struct {
	id      string
	cluster string // empty for the local cluster
}

func (q queued) clusterArgs() []string {
	if q.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + q.cluster}
}

// sbatch submits a script. It calls accepted as soon as the job has an id.
// With --wait, that is long before sbatch returns. If sbatch fails, the error holds
// all that it printed. Otherwise its warnings are copied to log.
func sbatch(ctx context.Context, args []string, script string, log io.Writer, accepted func(queued)) error {
	var said, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", args...)
	command.Stdin = strings.NewReader(script)
	command.Stderr = &stderr
	stdout, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	// A site may wrap sbatch in a script that prints more lines, or that ignores --parsable.
	answer := regexp.MustCompile(`^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)
	noAnswer := errors.New("no job id in its answer; see with squeue whether it queued one")
	for lines := bufio.NewScanner(io.TeeReader(stdout, &said)); lines.Scan(); {
		if match := answer.FindStringSubmatch(lines.Text()); match != nil && noAnswer != nil {
			noAnswer = nil
			accepted(queued{id: match[1], cluster: match[2]})
		}
	}
	if err := cmp.Or(command.Wait(), noAnswer); err != nil {
		return fmt.Errorf("sbatch: %w\n%s", err, strings.TrimSpace(stderr.String()+said.String()))
	}
	fmt.Fprint(log, stderr.String())
	return nil
}

// cancel takes the job out of the queue, and returns a message that says whether that worked.
func (q queued) cancel() string {
	args := append(q.clusterArgs(), q.id)
	if output, err := exec.Command("scancel", args...).CombinedOutput(); err != nil {
		return fmt.Sprintf("job %s could not be cancelled (%v: %s), so run scancel %s",
			q.id, err, bytes.TrimSpace(output), spelling.ForShell(args...))
	}
	return fmt.Sprintf("job %s is cancelled", q.id)
}
