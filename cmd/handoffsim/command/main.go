// Package command is the handoffsim command: flags in, results out. A module with
// schemes of its own gets all of it, with those schemes added, from
//
//	func main() { command.Main(mine) }
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/mac"
)

const (
	statusFailed      = 1
	statusBadInput    = 2
	statusInterrupted = 130
)

// grace is how long work has to stop by itself after a signal. Stored runs are
// written as they finish and reports by rename, so not waiting loses nothing.
const grace = 700 * time.Millisecond

// Main runs the command line in os.Args, and exits if it fails. The given schemes
// stand beside the built-in ones. Their stored runs are reused only by an identical executable.
func Main(schemes ...mac.Scheme) {
	ctx, interrupt := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	findCaller(func() { signals <- os.Interrupt })
	go func() {
		<-signals
		interrupt()
		time.Sleep(grace)
		exit(statusInterrupted, errInterrupted)
	}()

	err := execute(ctx, os.Args[1:], schemes)
	_, isBadInput := errors.AsType[inputError](err)
	switch {
	case ctx.Err() != nil:
		exit(statusInterrupted, errInterrupted)
	case isBadInput:
		exit(statusBadInput, err)
	case err != nil:
		exit(statusFailed, err)
	}
}

var errInterrupted = errors.New("interrupted")

func exit(status int, err error) {
	if caller.isThere {
		tellCallerOfError(status, err)
	} else {
		fmt.Fprintln(os.Stderr, "handoffsim:", err)
	}
	os.Exit(status)
}

// An inputError is a mistake in the user's input. It is found before any work starts, and has its own exit status.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput marks err, which may be nil, as a mistake in the input. It leaves the error of a full disk unmarked.
func badInput(err error) error {
	if err == nil || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) {
		return err
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

func warn(warnings ...string) {
	for _, warning := range warnings {
		if caller.isThere {
			_ = tellCaller(event{Type: "warning", Text: warning}) // the results would fail too
		} else {
			fmt.Fprintln(os.Stderr, "warning:", warning)
		}
	}
}

var warned = map[string]bool{}

// warnOnce prints each warning only the first time, since several plots or schemes may all give the same one.
func warnOnce(warnings ...string) {
	for _, warning := range warnings {
		if !warned[warning] {
			warned[warning] = true
			warn(warning)
		}
	}
}

func commands() []*cli.Command {
	return []*cli.Command{
		reproduceCommand(), runCommand(), sweepCommand(), compareCommand(),
		timelineCommand(), traceCommand(), mergeCommand(), schemesCommand(), serveCommand(),
	}
}

func execute(ctx context.Context, args []string, schemes []mac.Scheme) error {
	catalog, err := newCatalog(schemes)
	if err != nil {
		return err
	}
	defer catalog.close()
	app := &cli.App{
		Metadata:        map[string]any{"catalog": catalog},
		Name:            "handoffsim",
		Usage:           "simulate spectrum handoff in cognitive radio ad hoc networks",
		Version:         report.Version,
		Commands:        commands(),
		HideHelpCommand: true,
		ExitErrHandler:  func(*cli.Context, error) {}, // main decides the status
	}
	args, err = callersArguments(args)
	if err == nil {
		args, err = arrange(app.Commands, args)
	}
	if err != nil {
		return badInput(err)
	}
	if last := len(args) - 1; isHelp(args[last]) && !slices.Contains(args, "--") {
		setHelp(app, args[last] == helpAll)
		args[last] = "--help"
	}
	return app.RunContext(ctx, append([]string{app.Name}, args...))
}
