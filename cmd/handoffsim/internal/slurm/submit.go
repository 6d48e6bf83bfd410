package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

// ErrMergeFailed means that the merge job ran, or was cancelled, without writing the report.
var ErrMergeFailed = errors.New("the merge failed or was cancelled")

// Submit queues the array and its merge, and says so on log. Once both are queued it calls claim, with
// which the caller takes the results directory for this job. If any of that fails, Submit leaves
// nothing queued and removes what it made. With wait, it returns when the merge has ended.
func (s Submission) Submit(ctx context.Context, wait bool, log io.Writer, claim func() error) error {
	made, err := s.prepare()
	undo := func() {
		for _, path := range made {
			_ = os.Remove(path) // a folder stays if a shard has already written to it
		}
	}
	if err != nil {
		undo()
		return err
	}

	// An interruption must not come between the array and its merge.
	var array queued
	err = sbatch(context.WithoutCancel(ctx), s.arrayArgs(), s.arrayScript(), log, func(q queued) { array = q })
	if err != nil {
		if array.id != "" {
			fmt.Fprintln(log, array.cancel())
		}
		undo()
		return fmt.Errorf("the array was not submitted: %w", err)
	}
	fmt.Fprintf(log, "Submitted job %s, an array of %d shards. Logs go to %s\n", array.id, s.Shards, s.logs())

	merge, err := s.submitMerge(ctx, array, wait, log, claim)
	if merge.id == "" && ctx.Err() == nil {
		fate := array.cancel()
		undo()
		return fmt.Errorf("the merge was not submitted, so %s: %w", fate, err)
	}
	return err
}

// submitMerge queues the merge, which starts when the array has ended. It returns
// the zero job if Slurm refused the merge, or if the merge was cancelled because claim failed.
func (s Submission) submitMerge(
	ctx context.Context, array queued, wait bool, log io.Writer, claim func() error,
) (merge queued, err error) {
	args := s.mergeArgs(array)
	if wait {
		args = append(args, "--wait")
		s.receipt = filepath.Join(s.logs(), "merged-"+rand.Text())
	} else {
		ctx = context.WithoutCancel(ctx)
	}
	var refused error
	err = sbatch(ctx, args, s.mergeScript(), log, func(q queued) {
		merge = q
		refused = claim()
		if refused != nil {
			fmt.Fprintln(log, merge.cancel())
			return
		}
		fmt.Fprintf(log, "Submitted job %s, which merges them into %s\n", q.id, filepath.Join(s.Out, "index.html"))
		if wait {
			fmt.Fprintln(log, "Waiting for the merge. Ctrl-C stops the waiting, not the jobs.")
		}
	})
	if refused != nil {
		return queued{}, refused
	}
	// sbatch --wait also succeeds for a job that is cancelled in the queue.
	// Only the receipt shows that the merge has written the report.
	if merge.id != "" && wait && (!s.takeReceipt(err == nil) || err != nil) {
		return merge, fmt.Errorf("%w (job %s); see the logs in %s, and submit again to complete what failed",
			ErrMergeFailed, merge.id, s.logs())
	}
	return merge, err
}

// takeReceipt reports whether the merge has left its receipt, and removes the receipt.
// If one is expected, it keeps looking for a few seconds.
func (s Submission) takeReceipt(expected bool) bool {
	// A network file system can be slow to show another machine's file.
	const looks = 5
	for range looks {
		if os.Remove(s.receipt) == nil {
			return true
		}
		if !expected {
			break
		}
		time.Sleep(time.Second / 2)
	}
	return false
}
