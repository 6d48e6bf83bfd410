package trace

import (
	"math"
	"math/bits"
)

// Persistence says how well the occupancy of a channel in one block of slots predicts its occupancy in
// the next block. The blocks follow each other from the slot from on, and must lie within the recording.
//
// The value is the correlation of neighbouring blocks. It is near 0 if the PUs come and go many times within
// a block, and near 1 if they keep their state for many blocks. The channels are pooled by their variances. But many
// fast channels could hide a slow one, so a single channel's correlation less two standard errors counts if it is higher.
// It is 0 if no channel ever changes, or if the recording only describes another and has no slots itself.
func (r *Recording) Persistence(from, blockSlots, blocks int) float64 {
	if r.words == nil {
		return 0
	}
	var covariances, variances, slowest float64
	for channel := range r.Names {
		mean := float64(r.busySlots(channel, from, from+blocks*blockSlots)) / float64(blocks)
		var previous, covariance, variance float64
		for block := range blocks {
			start := from + block*blockSlots
			deviation := float64(r.busySlots(channel, start, start+blockSlots)) - mean
			covariance += float64(previous * deviation) // the conversions rule out fused multiply-add
			variance += float64(deviation * deviation)
			previous = deviation
		}
		if variance > 0 {
			covariances += covariance
			variances += variance
			slowest = max(slowest, covariance/variance-2/math.Sqrt(float64(blocks)))
		}
	}
	if variances == 0 {
		return 0
	}
	return max(covariances/variances, slowest)
}

// busySlots counts the busy slots of a channel in [from, to).
func (r *Recording) busySlots(channel, from, to int) (busy int) {
	for from < to {
		taken := min(64-from%64, to-from)
		busy += bits.OnesCount64(r.word(channel, from/64) >> (from % 64) << (64 - taken))
		from += taken
	}
	return busy
}
