package process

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

	"handoffsim/cmd/internal/build"
	"handoffsim/cmd/internal/paths"
	"handoffsim/cmd/internal/program/naming"
	"handoffsim/cmd/python"
)

// PythonVariable is the environment variable that chooses the interpreter.
const PythonVariable = "HANDOFFSIM_PYTHON"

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
		return paths.Abs(path)
	}
	if beside := interpreterOfWheel(); beside != "" {
		return beside, nil
	}
	names := []string{"python3", "python"}
	if runtime.GOOS == "windows" { // a virtual environment there has no python3
		names = []string{"python", "python3"}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return paths.Abs(path)
		}
	}
	return "", fmt.Errorf("there is no python3 or python on PATH; install Python 3.9 or later, or set %s",
		PythonVariable)
}

// snapshotsVariable is how the Python package tells the workers where it has saved the values of the user's modules.
const snapshotsVariable = "HANDOFFSIM_SNAPSHOTS"

// JobVariables returns the environment that a job needs to run Python files as this command does.
func JobVariables() ([]string, error) {
	interpreter, err := Interpreter()
	variables := []string{PythonVariable + "=" + interpreter}
	if snapshots := os.Getenv(snapshotsVariable); snapshots != "" {
		variables = append(variables, snapshotsVariable+"="+snapshots)
	}
	return variables, err
}

// interpreterOfWheel returns the Python into which this command was installed, or "". The wheel has a
// script beside the command, and an installer writes that Python into the first line of a script.
func interpreterOfWheel() string {
	executable, err := os.Executable()
	if !build.IsOfWheel() || err != nil {
		return ""
	}
	if target, err := filepath.EvalSymlinks(executable); err == nil { // pipx and uv install a link to the command
		executable = target
	}
	script := filepath.Join(filepath.Dir(executable), "handoffsim-python")
	text, _ := os.ReadFile(script) // without the script, only the python beside the command is tried
	firstLine, _, _ := strings.Cut(string(text), "\n")
	named := strings.Trim(firstLine, "#!\" \r")
	if named == "/bin/sh" { // installers write this if the real path is long or has spaces
		printed, _ := exec.Command(script).Output()
		named = strings.TrimSpace(string(printed))
	}
	for _, candidate := range []string{named, filepath.Join(filepath.Dir(executable), "python")} {
		if path, err := exec.LookPath(candidate); err == nil && filepath.IsAbs(candidate) {
			return path
		}
	}
	return ""
}

// Start starts a process of the program, or says why its file will not do.
func Start(s naming.Spec, title string, stderr *os.File, patience Patience) (*Process, error) {
	if err := CheckFile(s); err != nil {
		return nil, err
	}
	cmd := exec.Command(s.File)
	if s.IsPython() {
		interpreter, err := Interpreter()
		if err != nil {
			return nil, err
		}
		cmd = exec.Command(interpreter, "-c", python.Bootstrap, s.File)
		cmd.Env = slices.Concat(pythonDefaults, os.Environ())
	}
	cmd.Dir = s.Dir
	if _, err := os.Stat(s.Dir); err != nil {
		cmd.Dir = filepath.Dir(s.File)
	}
	if stderr != nil {
		cmd.Stderr = stderr
	}
	process, err := startProcess(cmd, title, patience)
	if err != nil || !s.IsPython() {
		return process, err
	}
	if _, err := process.Exchange(python.Modules()); err != nil {
		process.Stop()
		return nil, err
	}
	return process, nil
}

// CheckFile says why a spec's file cannot be run, if so.
func CheckFile(s naming.Spec) error {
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
