package hosted

import (
	"context"
	"encoding/json"
	"fmt"

	"handoffsim/cmd/internal/counts"
	"handoffsim/cmd/internal/episodes"
	"handoffsim/mac"
)

// A Batch is the runs of a batched scheme in the library, inside the process of that scheme.
type Batch struct{ *episodes.Runs }

// OpenBatch returns the batch that starts at the order's run.
func OpenBatch(order Order) (Batch, error) {
	setting, err := order.setting()
	if err != nil {
		return Batch{}, err
	}
	traits := order.Traits
	setting.Scheme = mac.Scheme{Name: order.Scheme, Coordinated: traits.Coordinated, Proactive: traits.Proactive, Batch: order.Batch}
	runs, err := episodes.OpenRuns(context.Background(), setting, order.Run)
	return Batch{runs}, err
}

// Call answers a question about the progress, or about the counts of the run in one row.
func (b Batch) Call(message []byte) ([]byte, error) {
	var asked struct {
		Type string
		Row  int
	}
	if err := json.Unmarshal(message, &asked); err != nil {
		return nil, err
	}
	if asked.Type == "progress" {
		return fmt.Appendf(nil, `{"progress":%v,"slot":%d}`, b.Progress(), b.Slot()), nil
	}
	result := b.Result(asked.Row)
	return json.Marshal(map[string]string{"counts": string(counts.Encode(&result))})
}
