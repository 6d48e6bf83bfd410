//go:build !linux

package program

// A seat does nothing here: the system places workers and their processes.
type seat struct{}

func (*seat) enter(int) {}

func (*seat) settle() {}

func (*seat) leave() {}
