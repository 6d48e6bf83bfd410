package slurm

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
)

// isGoRun reports whether "go run" made the program. A queued job cannot rely on such a program.
// Go keeps it in a temporary folder, or in a cache that Go trims and that compute nodes may not see.
func isGoRun(program string) bool {
	inCache := regexp.MustCompile(`^[0-9a-f]{64}-d$`).MatchString(filepath.Base(filepath.Dir(program)))
	return inCache || strings.Contains(program, "go-build")
}

// lastingProgram returns a path at which the jobs will find the program after this process has ended.
// If the program must first be copied to that path, it also returns the program's bytes.
func (s Submission) lastingProgram() (path string, binary []byte, err error) {
	if !isGoRun(s.Program) {
		return s.Program, nil, nil
	}
	binary, err = os.ReadFile(s.Program)
	sum := sha256.Sum256(binary)
	return filepath.Join(s.logs(), fmt.Sprintf("handoffsim-%x", sum[:6])), binary, err
}

// prepare makes the folder for the logs, and copies the program there if the jobs need a copy.
// It returns the paths that it made, in the order in which they can be removed.
func (s *Submission) prepare() (made []string, err error) {
	var binary []byte
	s.Program, binary, err = s.lastingProgram()
	if err != nil {
		return nil, err
	}
	made, err = atomicfile.MakeDir(s.logs())
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(s.Program); binary == nil || err == nil && info.Mode()&0o100 != 0 {
		return made, nil
	}
	made = append([]string{s.Program}, made...)
	return made, cmp.Or(atomicfile.WriteBytes(s.Program, binary), os.Chmod(s.Program, 0o755))
}
