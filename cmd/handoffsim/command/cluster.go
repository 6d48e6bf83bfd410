package command

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/slurm"
	"handoffsim/cmd/handoffsim/internal/store"
	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/internal/program/process"
	"handoffsim/cmd/internal/scenario"
)

func slurmFlags() []cli.Flag {
	return []cli.Flag{
		textFlag(campaignGroup, "slurm",
			"submit the job as a Slurm array of `N` shards and a merge; N%K runs at most K at once; needs --out"),
		textFlag(campaignGroup, "sbatch-arg", "pass `OPTION` on to sbatch, such as --time=2:00:00; repeat it for more"),
		switchFlag(campaignGroup, "dry-run", "print the Slurm script, and submit nothing"),
		switchFlag(campaignGroup, "wait", "wait for Slurm until the report is there, and print the results"),
		textFlag(campaignGroup, "job", "make a shard fail unless it is still the job with this `ID`; --slurm gives it"),
	}
}

// A split says how a job is spread: this process does one shard, or submits an array, or neither.
type split struct {
	shard     store.Shard
	arraySize int
	throttle  int
}

func readSplit(c *cli.Context, to destination) (s split, err error) {
	if text, given := value(c, "shard"); given {
		s.shard, err = store.ParseShard(text)
	}
	if text, given := value(c, "slurm"); given && err == nil {
		err = s.parseArray(text)
	}
	if err != nil {
		return s, flagError(err)
	}
	sharded, submitted := s.shard.Count > 0, s.arraySize > 0
	for _, name := range []string{"sbatch-arg", "dry-run", "wait"} {
		if c.IsSet(name) && !submitted {
			return s, badInputf("--%s needs --slurm", name)
		}
	}
	switch {
	case sharded && submitted:
		return s, badInputf("--shard and --slurm exclude each other: --slurm makes the shards itself")
	case sharded && to.out == "":
		return s, badInputf("--shard needs --out, the directory in which to store its runs")
	case sharded && to.plot != "":
		return s, badInputf("--plot: a shard has only a part of the results; give --plot to merge")
	case c.IsSet("job") && !sharded:
		return s, badInputf("--job needs --shard; to report a stored job, give --job to merge")
	case submitted && to.out == "":
		return s, badInputf("--slurm needs --out, a directory that the compute nodes share")
	case submitted:
		return s, badInput(slurm.CheckOptions(values(c, "sbatch-arg")))
	}
	return s, nil
}

// parseArray reads N or N%K.
func (s *split) parseArray(text string) error {
	shards, atOnce, throttled := strings.Cut(text, "%")
	size, err := scenario.ParseCount("slurm", shards, 1, store.MaxShards)
	s.arraySize = int(size)
	if err != nil || !throttled {
		return err
	}
	throttle, err := scenario.ParseCount("slurm, after the %", atOnce, 1, store.MaxShards)
	s.throttle = int(throttle)
	return err
}

// submit hands the job to Slurm.
func submit(c *cli.Context, job store.PlannedJob, throttle int, to destination) error {
	submission, err := newSubmission(c, job, to)
	if err != nil {
		return err
	}
	submission.Throttle = throttle
	if c.Bool("dry-run") {
		warnOfIdleShards(c.Context, job)
		script, err := submission.DryRun()
		if err == nil {
			_, err = fmt.Print(script)
		}
		return err
	}
	if err := cmp.Or(slurm.Available(), to.checkOwnScenario()); err != nil {
		return err
	}
	// A directory of another job is refused now, not by every task.
	stored, err := store.Inspect(to.out, job)
	if err != nil {
		return outError(err)
	}
	warnOfIdleShards(c.Context, job)
	replacement := to.replacement(stored)
	err = submission.Submit(c.Context, c.Bool("wait"), os.Stderr, func() error { return outError(stored.Claim()) })
	if !c.Bool("wait") || err != nil && !errors.Is(err, slurm.ErrMergeFailed) {
		return err
	}
	// Merging once more prints the results here, or names the shards that failed.
	mergeErr := merge(c, []string{to.out}, submission.JobID, destination{format: to.format, perRun: to.perRun})
	if err := errors.Join(err, mergeErr); err != nil {
		return err
	}
	to.announceReport(replacement)
	return nil
}

func newSubmission(c *cli.Context, job store.PlannedJob, to destination) (slurm.Submission, error) {
	executable, programErr := os.Executable()
	out, outErr := paths.Abs(to.out)
	plot, plotErr := paths.Abs(to.plot)
	s := slurm.Submission{
		Program:    executable,
		Command:    job.Command,
		Scenario:   job.Scenario.TOML(job.Command, job.Stream),
		JobID:      job.ID(),
		Out:        out,
		Shards:     job.Shards,
		Workers:    job.Plan.Workers,
		SbatchArgs: values(c, "sbatch-arg"),
	}
	if to.plot != "" {
		s.MergeArgs = []string{"--plot", plot}
	}
	if to.perRun {
		s.MergeArgs = append(s.MergeArgs, "--per-run")
	}
	return s, errors.Join(programErr, outErr, plotErr, passOnPrograms(c, job.Scenario, &s))
}

// passOnPrograms lets the shards run the scheme files that this command has run, with the same interpreter.
func passOnPrograms(c *cli.Context, job *scenario.Job, s *slurm.Submission) error {
	programs := job.Programs()
	if len(programs) == 0 {
		return nil
	}
	s.ShardArgs = []string{"--" + allowFlag}
	if seconds, given := value(c, timeoutFlag); given {
		s.ShardArgs = append(s.ShardArgs, "--"+timeoutFlag, seconds)
	}
	if !slices.ContainsFunc(programs, naming.Spec.IsPython) {
		return nil
	}
	variables, err := process.JobVariables()
	s.ShardEnv = variables
	return err
}
