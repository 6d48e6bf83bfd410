package command

import (
	"encoding/json"
	"io"
	"os"
	"strings"
	"sync"

	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/cmd/internal/spelling"
)

// callerVariable is set by the Python package: to "call", or to "debug" if it runs the Python files itself.
const callerVariable = "HANDOFFSIM_CALLER"

// temporaryVariable is set by the Python package if an argument names a file that it deletes after the call.
const temporaryVariable = "HANDOFFSIM_TEMPORARY"

// caller is the Python process that has started the command, if any. It gets progress,
// warnings, results and errors as events, which are JSON lines on standard output.
var caller struct {
	isThere, debugs bool
	// hasTemporaryFiles says that the command's arguments cannot be used again, since they name temporary files.
	hasTemporaryFiles bool
	mutex             sync.Mutex
}

type event struct {
	Type     string         `json:"type"`
	Text     string         `json:"text,omitempty"`
	Share    float64        `json:"share"`
	BadInput bool           `json:"bad_input"`
	Result   *report.Bundle `json:"result,omitempty"`
}

// findCaller fills in caller from the environment. It calls onGone if the caller ends before the command does.
func findCaller(onGone func()) {
	mode := os.Getenv(callerVariable)
	caller.isThere = mode != ""
	caller.debugs = mode == "debug"
	caller.hasTemporaryFiles = caller.isThere && os.Getenv(temporaryVariable) != ""
	// Slurm's jobs inherit the environment, and they have no caller. Unsetting a variable cannot fail.
	_ = os.Unsetenv(callerVariable)
	if caller.isThere && !caller.debugs {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin) // the input ends, or fails, only when the caller has gone
			onGone()
		}()
	}
}

func tellCaller(e event) error {
	caller.mutex.Lock()
	defer caller.mutex.Unlock()
	return json.NewEncoder(os.Stdout).Encode(e)
}

func tellCallerOfError(status int, err error) {
	var names []string
	for _, command := range commands() {
		for _, flag := range command.Flags {
			names = append(names, flag.Names()[0])
		}
	}
	text := spelling.ForPython(err.Error(), names)
	_ = tellCaller(event{Type: "error", Text: text, BadInput: status == statusBadInput}) // the caller may have gone
}

// callersArguments replaces the one argument @FILE, in which a caller gives a JSON list too long for a command line.
func callersArguments(args []string) ([]string, error) {
	if !caller.isThere || len(args) != 1 || !strings.HasPrefix(args[0], "@") {
		return args, nil
	}
	data, err := os.ReadFile(args[0][1:])
	if err != nil {
		return nil, err
	}
	var listed []string
	err = json.Unmarshal(data, &listed)
	return listed, err
}
