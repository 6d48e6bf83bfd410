package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"handoffsim": main}) }

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func TestScripts(t *testing.T) {
	t.Parallel()
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOME", os.Getenv("HOME")) // where a Python version manager keeps its interpreters
			return os.CopyFS(filepath.Join(env.WorkDir, "recordings"), os.DirFS(filepath.Join(testdata, "recordings")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"fails": func(ts *testscript.TestScript, _ bool, args []string) {
				if lines := requireFailure(ts, args); lines != 1 {
					ts.Fatalf("%d lines, want one", lines)
				}
			},
			"traces": func(ts *testscript.TestScript, _ bool, args []string) {
				if lines := requireFailure(ts, args); lines < 3 {
					ts.Fatalf("%d lines, want a traceback", lines)
				}
			},
		},
	})
}

// requireFailure takes STATUS TEXT ARG...: handoffsim must exit with STATUS, print no
// results, and say TEXT. It returns the number of lines that it said.
func requireFailure(ts *testscript.TestScript, args []string) (lines int) {
	status := exitStatus(ts.Exec("handoffsim", args[2:]...))
	stderr := ts.ReadFile("stderr")
	if strconv.Itoa(status) != args[0] || ts.ReadFile("stdout") != "" || !strings.Contains(stderr, args[1]) {
		ts.Fatalf("status %d, want %s and a message with %q", status, args[0], args[1])
	}
	return strings.Count(stderr, "\n")
}

// try runs the command in dir.
func try(dir string, args ...string) (stdout, stderr string, status int) {
	var out, errs bytes.Buffer
	command := exec.Command("handoffsim", args...)
	command.Dir = dir
	command.Stdout, command.Stderr = &out, &errs
	status = exitStatus(command.Run())
	return out.String(), errs.String(), status
}

// need skips a test whose tool is not installed.
func need(t testing.TB, tool string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		skipOrFail(t, err.Error())
	}
}

// skipOrFail skips a test for want of a tool, unless HANDOFFSIM_TEST_TOOLS says that all are installed.
func skipOrFail(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("HANDOFFSIM_TEST_TOOLS") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// succeed runs the command in dir, and requires status 0.
func succeed(t testing.TB, dir string, args ...string) (stdout, stderr string) {
	t.Helper()
	stdout, stderr, status := try(dir, args...)
	if status != 0 {
		t.Fatalf("handoffsim %s: status %d\n%s", strings.Join(args, " "), status, stderr)
	}
	return stdout, stderr
}

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, text string, path ...string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(path...), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func copyDir(t testing.TB, to, from string) {
	t.Helper()
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
}
