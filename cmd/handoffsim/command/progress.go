package command

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	longWork      = time.Second
	progressSteps = 10000
)

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// A progress shows a bar on a terminal, once the work has turned out to be long.
type progress struct {
	start time.Time
	bar   *progressbar.ProgressBar
}

func startProgress() *progress { return &progress{start: time.Now()} }

// reporter returns the function to tell of progress, or nil if nobody is watching.
func (p *progress) reporter() func(share float64) {
	switch {
	case caller.debugs: // whose standard output carries a conversation
		return nil
	case caller.isThere:
		return func(share float64) { _ = tellCaller(event{Type: "progress", Share: share}) }
	case !isTerminal(os.Stderr):
		return nil
	}
	return p.show
}

func (p *progress) show(share float64) {
	elapsed := time.Since(p.start)
	if elapsed < longWork {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	// The bar's own estimate would not know of the time before it appeared.
	left := "unknown"
	if seconds := elapsed.Seconds() * (1 - share) / share; seconds < 1e9 {
		left = (time.Duration(seconds+1) * time.Second).String()
	}
	_ = p.bar.Set(min(int(share*progressSteps), progressSteps-1)) // a broken terminal is no reason to stop
	p.bar.Describe(fmt.Sprintf("%s, ETA %s", elapsed.Round(time.Second), left))
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Clear()
		fmt.Fprintf(os.Stderr, "\rSimulated for %s\n", time.Since(p.start).Round(100*time.Millisecond))
	}
}
