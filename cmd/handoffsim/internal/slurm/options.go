package slurm

import (
	"fmt"
	"os"
	"strings"
)

const throttleAdvice = "the array is handoffsim's to set; to run at most K shards at once, give --slurm N%K"

// reserved lists the options of sbatch that users may not give, since the array or its merge would go wrong.
var reserved = []struct {
	long     string
	short    byte
	variable string
	reason   string
}{
	{"array", 'a', "SBATCH_ARRAY_INX", throttleAdvice},
	{"wait", 'W', "SBATCH_WAIT", "give handoffsim its own --wait"},
	{"quiet", 'Q', "", "it hides the array's id, which the merge needs"},
	{"wrap", 0, "", "it would replace handoffsim's script"},
	{"test-only", 0, "", "to submit nothing, give --dry-run"},
}

// shortSwitches are one-letter options of sbatch that take no value, so another option can follow them in the same word.
const shortSwitches = "HOsv"

// CheckOptions returns an error if the user's options for sbatch collide with those that handoffsim sets.
// It looks at both args and the environment.
func CheckOptions(args []string) error {
	for _, option := range reserved {
		if option.variable != "" && os.Getenv(option.variable) != "" {
			return fmt.Errorf("%s is set, and collides with handoffsim's options, so unset it: %s",
				option.variable, option.reason)
		}
		for _, arg := range args {
			if spells(arg, option.long, option.short) {
				return fmt.Errorf("--sbatch-arg %s: sbatch's --%s collides with handoffsim's options: %s",
					arg, option.long, option.reason)
			}
		}
	}
	return nil
}

// spells reports whether arg gives the option with that long or short name. sbatch also accepts a prefix of a long name.
func spells(arg, long string, short byte) bool {
	if name, isLong := strings.CutPrefix(arg, "--"); isLong {
		name, _, _ = strings.Cut(name, "=")
		return len(name) > 1 && strings.HasPrefix(long, name)
	}
	letters, isShort := strings.CutPrefix(arg, "-")
	letters = strings.TrimLeft(letters, shortSwitches)
	return isShort && letters != "" && letters[0] == short
}
