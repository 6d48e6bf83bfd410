// Package slurm hands a job to Slurm: an array of shards, and a merge that
// depends on it. Slurm does all the scheduling.
package slurm

import (
	"fmt"
	"os"
	"regexp"
	"strings"
)

// logFolder, in the results directory, receives the jobs' output.
const logFolder = "slurm"

// A Submission is a job to be split over an array. Its paths are absolute.
type Submission struct {
	Program    string // which the compute nodes must see too
	Command    string
	Scenario   string // as TOML
	Out        string
	Shards     int
	Workers    int      // 0 for the CPUs that Slurm grants each task
	MergeArgs  []string // more arguments for merge
	SbatchArgs []string
}

func (s Submission) workers() string {
	if s.Workers > 0 {
		return fmt.Sprint(s.Workers)
	}
	return `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`
}

// arrayScript carries the scenario itself, so a later submission cannot change a queued job.
func (s Submission) arrayScript() string {
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=handoffsim
#SBATCH --array=1-%d
%sexec %s --shard "$SLURM_ARRAY_TASK_ID/%d" --workers %s <<'END_OF_SCENARIO'
%sEND_OF_SCENARIO
`, s.Shards, s.ownLog("shard-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log"), quote(s.Program, s.Command, "-", "--out", s.Out), s.Shards, s.workers(), s.Scenario)
}

func (s Submission) mergeScript() string {
	return fmt.Sprintf("#!/bin/sh\n#SBATCH --job-name=handoffsim-merge\n%sexec %s --workers %s\n", s.ownLog("merge-$SLURM_JOB_ID.log"),
		quote(append([]string{s.Program, "merge", s.Out, "--out", s.Out}, s.MergeArgs...)...), s.workers())
}

// args puts the user's options after those that they may override, and before those that they may not.
func (s Submission) args(log string, own ...string) []string {
	args := []string{"--chdir=" + s.Out, "--output=" + logPattern(s.Out, log)}
	return append(append(append(args, s.SbatchArgs...), "--parsable"), own...)
}

// logPattern keeps Slurm from reading the directory's name as a pattern. No
// pattern can hold a backslash, so in such a directory ownLog takes over.
func logPattern(out, name string) string {
	if strings.Contains(out, `\`) {
		return os.DevNull
	}
	return strings.ReplaceAll(out, "%", "%%") + "/" + logFolder + "/" + name
}

func (s Submission) ownLog(name string) string {
	if logPattern(s.Out, name) != os.DevNull {
		return ""
	}
	return fmt.Sprintf("exec >\"%s/%s\" 2>&1\n", logFolder, name)
}

func (s Submission) arrayArgs() []string {
	return s.args("shard-%A-%a.log", fmt.Sprintf("--array=1-%d", s.Shards))
}

// mergeArgs lets the merge run even after a shard has failed, so that it names
// that shard and does not wait in the queue for ever.
func (s Submission) mergeArgs(arrayID string) []string {
	return s.args("merge-%j.log", "--dependency=afterany:"+arrayID)
}

// DryRun returns the array's script, followed by comments that say how it and the merge are submitted.
func (s Submission) DryRun() string {
	how := fmt.Sprintf("Submitted with:\n  sbatch %s\nThen, with that job's id:\n  sbatch %s\n%s",
		quote(s.arrayArgs()...), quote(s.mergeArgs("ARRAY_ID")...), s.mergeScript())
	return s.arrayScript() + "\n# " + strings.ReplaceAll(strings.TrimSpace(how), "\n", "\n# ") + "\n"
}

// quote spells words so that the shell passes them on unchanged.
func quote(words ...string) string {
	plain := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
