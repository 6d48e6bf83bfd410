package program

import (
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// A seat keeps a worker and its scheme's process on one core. The two take turns, so
// one core is all that they need. But when every core has such a couple, Linux keeps
// moving them onto each other's cores, and leaves a quarter of the time unused.
//
// Its methods must be called by the goroutine of the run: enter, then settle, then leave.
type seat struct {
	taken bool
	core  int
	pid   int
}

// coreSet is the cores that this process may use.
type coreSet struct {
	all  unix.CPUSet
	free chan int
}

var cores = sync.OnceValue(func() *coreSet {
	c := new(coreSet)
	if unix.SchedGetaffinity(0, &c.all) != nil {
		return c
	}
	c.free = make(chan int, c.all.Count())
	for core := 0; len(c.free) < cap(c.free); core++ {
		if c.all.IsSet(core) {
			c.free <- core
		}
	}
	return c
})

var runsUnderWay atomic.Int64

func (s *seat) enter(pid int) {
	s.pid = pid
	runsUnderWay.Add(1)
}

// settle takes a core once there are runs for all. Until then the system places them better.
func (s *seat) settle() {
	if s.taken || runsUnderWay.Load() < int64(cap(cores().free)) {
		return
	}
	select {
	case s.core = <-cores().free:
	default:
		return
	}
	s.taken = true
	runtime.LockOSThread()
	var one unix.CPUSet
	one.Set(s.core)
	s.confine(&one)
}

func (s *seat) leave() {
	runsUnderWay.Add(-1)
	if !s.taken {
		return
	}
	s.taken = false
	s.confine(&cores().all)
	runtime.UnlockOSThread()
	cores().free <- s.core
}

// confine ignores errors, which cost only speed.
func (s *seat) confine(to *unix.CPUSet) {
	const thisThread = 0
	_ = unix.SchedSetaffinity(thisThread, to)
	_ = unix.SchedSetaffinity(s.pid, to)
}
