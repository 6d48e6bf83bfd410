package command

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/slurm"
	"handoffsim/cmd/handoffsim/internal/store"
)

func slurmFlags() []cli.Flag {
	return []cli.Flag{
		textFlag(campaignGroup, "slurm", "submit the job as a Slurm array of `N` shards and a merge; needs --out"),
		textFlag(campaignGroup, "sbatch-arg", "pass `OPTION` on to sbatch, such as --time=2:00:00; repeat it for more"),
		switchFlag(campaignGroup, "dry-run", "print the Slurm script, and submit nothing"),
		switchFlag(campaignGroup, "wait", "wait for Slurm until the report is there, and print the results"),
	}
}

// A split says how a job is spread: this process does one shard, or submits an array, or neither.
type split struct {
	shard     store.Shard
	arraySize int
}

func readSplit(c *cli.Context, to destination) (s split, err error) {
	if text, given := value(c, "shard"); given {
		if s.shard, err = store.ParseShard(text); err != nil {
			return s, flagError(err)
		}
	}
	size, err := count(c, "slurm", 0, 1, store.MaxShards)
	if s.arraySize = int(size); err != nil {
		return s, err
	}
	for _, name := range []string{"sbatch-arg", "dry-run", "wait"} {
		if c.IsSet(name) && size == 0 {
			return s, badInputf("--%s needs --slurm", name)
		}
	}
	switch sharded := s.shard.Count > 0; {
	case sharded && size > 0:
		return s, badInputf("--shard and --slurm exclude each other: --slurm makes the shards itself")
	case sharded && to.out == "":
		return s, badInputf("--shard needs --out, the directory in which to store its runs")
	case sharded && to.plot != "":
		return s, badInputf("--plot: a shard has only a part of the results; give --plot to merge")
	case size > 0 && to.out == "":
		return s, badInputf("--slurm needs --out, a directory that the compute nodes share")
	}
	return s, nil
}

// submit hands the job to Slurm.
func submit(c *cli.Context, job store.Job, to destination) error {
	submission, err := newSubmission(c, job, to)
	if err != nil {
		return err
	}
	if points := len(job.Plan.Settings) / max(1, len(job.Plan.Schemes)); job.Plan.Precision.Share > 0 && points < job.Shards {
		warn(fmt.Sprintf("with --precision a point stays on one shard, so only %d of the %d shards have work", points, job.Shards))
	}
	if c.Bool("dry-run") {
		_, err := fmt.Print(submission.DryRun())
		return err
	}
	if err := slurm.Available(); err != nil {
		return err
	}
	// A directory of another job is refused now, not by every task.
	if _, err := openStore(job, to); err != nil {
		return err
	}
	err = submission.Submit(c.Context, c.Bool("wait"), os.Stderr)
	if !c.Bool("wait") || err != nil && !errors.Is(err, slurm.ErrMergeFailed) {
		return err
	}
	// Merging once more prints the results here, or names the shards that failed.
	if mergeErr := merge(c, []string{to.out}, destination{format: to.format}); mergeErr != nil || err != nil {
		return errors.Join(err, mergeErr)
	}
	to.announceReport()
	return nil
}

func newSubmission(c *cli.Context, job store.Job, to destination) (slurm.Submission, error) {
	program, programErr := os.Executable()
	out, outErr := filepath.Abs(to.out)
	plot, plotErr := filepath.Abs(to.plot)
	s := slurm.Submission{
		Program: program, Command: job.Command, Scenario: job.Scenario.TOML(job.Command, job.Stream),
		Out: out, Shards: job.Shards, Workers: job.Plan.Workers, SbatchArgs: values(c, "sbatch-arg"),
	}
	if to.plot != "" {
		s.MergeArgs = []string{"--plot", plot}
	}
	return s, errors.Join(programErr, outErr, plotErr)
}
