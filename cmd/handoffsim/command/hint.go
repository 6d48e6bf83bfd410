package command

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// speedHint returns the function to call for each pick of a Python scheme over the pipe.
// Once those have taken long, it says how to do without it.
func speedHint() func() {
	if os.Getenv("HANDOFFSIM_ENGINE") == "pipe" {
		return nil
	}
	const (
		manyPicks = 50_000
		long      = 5 * time.Second
	)
	var picks atomic.Int64
	start := time.Now()
	tell := sync.OnceFunc(func() {
		fmt.Fprintln(os.Stderr, "\rA Python scheme runs up to ten times as fast with the engine inside Python: "+
			"pip install ./cmd/python, where there is a C compiler, and use the handoffsim that it installs.")
	})
	return func() {
		if picks.Add(1)%manyPicks == 0 && time.Since(start) > long {
			tell()
		}
	}
}
