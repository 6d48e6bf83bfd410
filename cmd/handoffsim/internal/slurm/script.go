// Package slurm hands a job to Slurm: an array of shards, and a merge that
// depends on it. Slurm does all the scheduling.
package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/spelling"
)

// logFolder, in the results directory, receives the jobs' output.
const logFolder = "slurm"

// A Submission is a job to be split over an array. Its paths are absolute.
type Submission struct {
	Program    string // the handoffsim binary, which the compute nodes must be able to read
	Command    string // the handoffsim command that each shard runs, such as sweep
	Scenario   string // as TOML
	JobID      string // tells this job from any other that is stored in Out; it is not Slurm's id
	Out        string // the results directory
	Shards     int
	Throttle   int      // the most shards at once; 0 for no limit
	Workers    int      // 0 for the CPUs that Slurm grants each task
	ShardArgs  []string // more arguments for each shard
	MergeArgs  []string // more arguments for the merge
	ShardEnv   []string // environment variables for each shard, as NAME=VALUE
	SbatchArgs []string

	receipt string // a file that the merge leaves once it has written the report; empty for none
}

func (s Submission) logs() string { return filepath.Join(s.Out, logFolder) }

func (s Submission) workers() string {
	if s.Workers > 0 {
		return strconv.Itoa(s.Workers)
	}
	return `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`
}

func (s Submission) tasks() string {
	if s.Throttle > 0 {
		return fmt.Sprintf("1-%d%%%d", s.Shards, s.Throttle)
	}
	return fmt.Sprintf("1-%d", s.Shards)
}

// arrayScript returns the script of the shards. It holds the scenario itself, so a later submission cannot change a queued job.
func (s Submission) arrayScript() string {
	command := append([]string{s.Program, s.Command, "-", "--out", s.Out, "--job", s.JobID}, s.ShardArgs...)
	var script strings.Builder
	fmt.Fprintf(&script, "#!/bin/sh\n#SBATCH --job-name=handoffsim\n#SBATCH --array=%s\n", s.tasks())
	script.WriteString(s.ownLog("shard-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log"))
	for _, variable := range s.ShardEnv {
		fmt.Fprintf(&script, "export %s\n", spelling.ForShell(variable))
	}
	fmt.Fprintf(&script, `exec %s --shard "$SLURM_ARRAY_TASK_ID/%d" --workers %s`,
		spelling.ForShell(command...), s.Shards, s.workers())
	fmt.Fprintf(&script, " <<'END_OF_SCENARIO'\n%sEND_OF_SCENARIO\n", s.Scenario)
	return script.String()
}

func (s Submission) mergeScript() string {
	command := append([]string{s.Program, "merge", s.Out, "--out", s.Out, "--job", s.JobID}, s.MergeArgs...)
	script := "#!/bin/sh\n#SBATCH --job-name=handoffsim-merge\n" + s.ownLog("merge-$SLURM_JOB_ID.log")
	script += spelling.ForShell(command...) + " --workers " + s.workers()
	if s.receipt != "" {
		script += " && : >" + spelling.ForShell(s.receipt)
	}
	return script + "\n"
}

// args returns the arguments for sbatch, which obeys the last of two conflicting options.
// So the user's options come after the defaults, and before the options that must hold.
func (s Submission) args(log string, own ...string) []string {
	defaults := []string{"--chdir=" + s.Out, "--output=" + logPattern(s.Out, log)}
	return slices.Concat(defaults, s.SbatchArgs, []string{"--parsable"}, own)
}

// logPattern returns the value of sbatch's --output for a log in the results directory. It escapes
// each % in the directory's name. Slurm has no escape for a backslash, so for a directory with
// one it returns the null device, and the script redirects its own output (see ownLog).
func logPattern(out, name string) string {
	if strings.Contains(out, `\`) {
		return os.DevNull
	}
	return strings.ReplaceAll(out, "%", "%%") + "/" + logFolder + "/" + name
}

// ownLog returns the line with which a script redirects its output to its log, or "" if Slurm can do that.
func (s Submission) ownLog(name string) string {
	if logPattern(s.Out, name) != os.DevNull {
		return ""
	}
	return fmt.Sprintf("exec >%s/\"%s\" 2>&1\n", spelling.ForShell(s.logs()), name)
}

func (s Submission) arrayArgs() []string { return s.args("shard-%A-%a.log", "--array="+s.tasks()) }

// mergeArgs lets the merge run even after a shard has failed, so that it names
// that shard and does not wait in the queue for ever.
func (s Submission) mergeArgs(array queued) []string {
	return s.args("merge-%j.log", append(array.clusterArgs(), "--dependency=afterany:"+array.id)...)
}

// DryRun returns the array's script, followed by comments that say how it and the merge are submitted.
func (s Submission) DryRun() (string, error) {
	program, _, err := s.lastingProgram()
	if err != nil {
		return "", err
	}
	how := ""
	if program != s.Program {
		how = "Before that, the program is copied from Go's build cache to " + spelling.ForShell(program) + "\n"
	}
	s.Program = program
	how = fmt.Sprintf("Submitted with:\n  sbatch %s\n%sThen, with that job's id:\n  sbatch %s\n%s",
		spelling.ForShell(s.arrayArgs()...), how, spelling.ForShell(s.mergeArgs(queued{id: "ARRAY_ID"})...), s.mergeScript())
	return s.arrayScript() + "\n# " + strings.ReplaceAll(strings.TrimSpace(how), "\n", "\n# ") + "\n", nil
}
