package sweeplog

import "slices"

// A sweepOrder says where one sweep ends and the next begins. A sweep always ends when a row's
// frequencies repeat. But if rows are lost, only the usual order of the rows or their times show the end.
type sweepOrder struct {
	fixed bool // the rows of every sweep come in the order of their segments' places
	timed bool // all rows of a sweep have one time, and the next sweep has another
}

func (o sweepOrder) startsSweep(r sweepRow, previous *segment) bool {
	return o.fixed && r.segment.place <= previous.place || o.timed && r.newTime
}

// findOrder learns the order from the first few sweeps, and gives each segment its place.
func findOrder(rows []sweepRow, segments []*segment, stampsEachSweep bool) sweepOrder {
	cycle := cycleOf(rows)
	opener := openerOf(rows, cycle)
	for i, seg := range cycle {
		seg.place = (i - opener + len(cycle)) % len(cycle)
	}

	seen := map[*segment]int{}
	times := 0  // the number of distinct times
	passes := 1 // how often the rows go through the order of the segments
	sweeps := 0 // the most rows of one segment
	restartsHaveNewTimes := true
	for i, r := range rows {
		seen[r.segment]++
		sweeps = max(sweeps, seen[r.segment])
		if r.newTime {
			times++
		}
		if i > 0 && r.segment.place <= rows[i-1].segment.place {
			passes++
			restartsHaveNewTimes = restartsHaveNewTimes && r.newTime
		}
	}
	timesAgree := restartsHaveNewTimes && times == passes
	return sweepOrder{
		fixed: passes == sweeps || timesAgree,
		timed: stampsEachSweep && timesAgree && sweeps > 1 && len(segments) > 1,
	}
}

// cycleOf returns the segments in the order in which they come round, starting with the first row's.
// It takes the most complete round of rows, and inserts the segments that this round lacks.
func cycleOf(rows []sweepRow) []*segment {
	var longest []sweepRow
	lastAt := map[*segment]int{}
	start := 0
	for i, r := range rows {
		if at, seen := lastAt[r.segment]; seen {
			start = max(start, at+1)
		}
		lastAt[r.segment] = i
		if i+1-start > len(longest) {
			longest = rows[start : i+1]
		}
	}
	next := map[*segment]*segment{}
	for i, r := range longest {
		next[r.segment] = longest[(i+1)%len(longest)].segment
	}
	for i, r := range rows {
		if next[r.segment] != nil {
			continue
		}
		before := longest[len(longest)-1].segment
		if i > 0 {
			before = rows[i-1].segment
		}
		next[r.segment] = next[before]
		next[before] = r.segment
	}
	cycle := []*segment{rows[0].segment}
	for seg := next[cycle[0]]; seg != cycle[0]; seg = next[seg] {
		cycle = append(cycle, seg)
	}
	return cycle
}

// openerOf returns the index in the cycle at which a sweep starts. That is the
// lowest frequency if the first rows are lost, and else the first row's.
func openerOf(rows []sweepRow, cycle []*segment) int {
	lowest := slices.Index(cycle, slices.MinFunc(cycle, byLowEdge))
	if lowest == 0 {
		return 0
	}
	timeChangesAt := map[*segment]bool{}
	for _, r := range rows[1:] {
		if r.newTime {
			timeChangesAt[r.segment] = true
		}
	}
	if len(timeChangesAt) == 1 && timeChangesAt[cycle[0]] {
		return 0
	}
	endsAtHighest := cycle[lowest-1] == slices.MaxFunc(cycle, byLowEdge)
	if endsAtHighest && len(rows) > len(cycle) {
		return lowest
	}
	return 0
}
