package memory

import (
	"cmp"
	"fmt"
	"runtime"

	"handoffsim/experiments"
)

// CheckBatches refuses a plan in which a batch of a batched scheme is too large, or all that the workers play at once.
func CheckBatches(plan *experiments.Plan) error {
	const (
		advice           = "give the class a smaller batch"
		ofLink, ofCounts = 100, 400 // an item of setup.success, and the counts of a segment
	)
	var largest float64
	batches := 0
	for i := range plan.Settings {
		s := &plan.Settings[i]
		if s.Scheme.Batch == 0 {
			continue
		}
		each := episodeBytes(s) + ofCounts*float64(s.OverTime)*measured(s)
		if len(s.Links) > 0 || s.FrameSuccess != nil || len(s.Bands) > 0 {
			each += ofLink * float64(s.Pairs) * float64(s.Channels)
		}
		count := min(s.Scheme.Batch, cmp.Or(s.Trace.Parts(), s.Scheme.Batch))
		what := fmt.Sprintf("%s: a batch of %d runs of %d pairs and %d channels", s.Scheme.Name, count, s.Pairs, s.Channels)
		if err := check(what, float64(count)*each, episodesLimit, advice); err != nil {
			return err
		}
		largest = max(largest, float64(count)*each)
		batches += (s.Runs-1)/count + 1
	}
	atOnce := min(batches, cmp.Or(plan.Workers, runtime.GOMAXPROCS(0)))
	if atOnce < 2 {
		return nil
	}
	return check(fmt.Sprintf("%d batches at once", atOnce), float64(atOnce)*largest, studyLimit, advice+", use fewer --workers")
}
