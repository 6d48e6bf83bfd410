//go:build unix

package process

import (
	"io"
	"os/exec"
	"syscall"
)

// A guard ends a process and all that it has started, even if handoffsim is killed.
// It is a shell that leads their process group, and kills the group when its input
// ends. In a group of their own, they also do not get the terminal's Ctrl-C.
type guard struct {
	shell    *exec.Cmd
	lifeline io.Closer
}

func startGuarded(cmd *exec.Cmd) (*guard, error) {
	shell := exec.Command("/bin/sh", "-c", "trap '' HUP INT TERM TSTP TTIN TTOU; read line; kill -s KILL 0")
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := shell.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := shell.Start(); err != nil {
		return nil, err
	}
	g := &guard{shell, lifeline}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: shell.Process.Pid}
	if err := cmd.Start(); err != nil {
		g.endAll()
		return nil, err
	}
	return g, nil
}

// endAll kills whatever is left of the group. Call it once.
func (g *guard) endAll() {
	// The shell cannot be relied on to kill the group, since it may have been stopped along with it.
	_ = syscall.Kill(-g.shell.Process.Pid, syscall.SIGKILL)
	_ = g.lifeline.Close()
	_ = g.shell.Wait() // the error only says that the shell was killed
}
