package command

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// speedHint returns the function to call for each pick that a Python scheme sends over the pipe.
// Once such picks have taken long, the function tells the user how to avoid the pipe.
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
