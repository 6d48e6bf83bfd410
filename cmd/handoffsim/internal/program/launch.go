package program

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"handoffsim/cmd/python"
)

// PythonVariable is the environment variable that chooses the interpreter.
const PythonVariable = "HANDOFFSIM_PYTHON"

// bootstrap runs the Python side from an environment variable, which keeps it out
// of process listings. It first takes the working folder off the module path, where
// a user's random.py would hide Python's own.
const bootstrap = `import os, sys; ` +
	`sys.version_info >= (3, 9) or sys.exit("a scheme needs Python 3.9 or later; set ` + PythonVariable + `"); ` +
	`sys.path[:] = filter(None, sys.path); ` +
	`exec(compile(os.environ.pop("HANDOFFSIM_HOST"), "<handoffsim>", "exec"))`

// pythonDefaults make a scheme's numbers the same in every process and on every machine.
// One thread each is also faster, since every worker has a process.
var pythonDefaults = []string{"PYTHONHASHSEED=0", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1"}

// Interpreter returns the absolute path of the Python that runs scheme files.
func Interpreter() (string, error) {
	if chosen := os.Getenv(PythonVariable); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("%s does not name a Python interpreter: %w", PythonVariable, err)
		}
		return filepath.Abs(path)
	}
	names := []string{"python3", "python"}
	if runtime.GOOS == "windows" { // where python3 is not the virtual environment's
		names = []string{"python", "python3"}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("there is no python3 or python on PATH; install Python 3.9 or later, or set %s",
		PythonVariable)
}

// command returns how to start the scheme, or why its file will not do.
func (s Spec) command() (*exec.Cmd, error) {
	if err := s.checkFile(); err != nil {
		return nil, err
	}
	cmd := exec.Command(s.File)
	if s.IsPython() {
		interpreter, err := Interpreter()
		if err != nil {
			return nil, err
		}
		cmd = exec.Command(interpreter, "-c", bootstrap, s.File)
		cmd.Env = slices.Concat(pythonDefaults, os.Environ(), []string{"HANDOFFSIM_HOST=" + python.Host})
	}
	cmd.Dir = s.Dir
	if _, err := os.Stat(s.Dir); err != nil {
		cmd.Dir = filepath.Dir(s.File)
	}
	cmd.Stderr = os.Stderr
	return cmd, nil
}

func (s Spec) checkFile() error {
	info, err := os.Stat(s.File)
	switch {
	case errors.Is(err, fs.ErrNotExist) && strings.Contains(filepath.Base(s.File), ":"):
		return fmt.Errorf("there is no file %s; an option is written as :NAME=VALUE", s.File)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no file %s", s.File)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a file", s.File)
	case s.IsPython():
		return nil
	}
	if _, err := exec.LookPath(s.File); err != nil {
		return fmt.Errorf("%s is neither a Python file nor executable; make it executable with chmod +x", s.File)
	}
	return nil
}
