//go:build !unix

package process

import "os/exec"

// A guard does nothing here. If handoffsim is killed, a scheme ends when it next reads its input.
type guard struct{}

func startGuarded(cmd *exec.Cmd) (*guard, error) { return &guard{}, cmd.Start() }

func (*guard) endAll() {}
