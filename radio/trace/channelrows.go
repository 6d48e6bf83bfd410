package trace

import (
	"fmt"
	"regexp"
	"slices"
	"sync"
)

// A table of channels has a row for each channel and a column for each slot.

var channelName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^((ch|chan|channel)[ _-]?\d+|[\d.,]+ ?[kmg]?hz)$`)
})

func isChannelRows(f *file) bool {
	s := &f.sheet
	isKeyed := s.key >= 0 && s.key < s.width-1 && !s.keyIsStates()
	isNamed := !slices.ContainsFunc(s.body, func(r row) bool { return !channelName().Match(r.cells[0]) })
	return s.width > 1 && (isKeyed || isNamed || s.namesTimes())
}

// keyIsStates spots a matrix in which one channel happens to be called "channel".
func (s *sheet) keyIsStates() bool {
	values := numbersIn(cellsOf(s.body, s.key))
	isPower := s.roles[s.key] == channelRole && share(values, isNegative) > 0.5
	return isPower || len(values) > 2 && share(values, isBit) == 1
}

// namesTimes reports whether the header has a date or time over every column but the first.
func (s *sheet) namesTimes() bool {
	return len(s.header) > 2 && !slices.ContainsFunc(s.header[1:], func(name string) bool {
		return kindOf([]byte(name)) != stampCell
	})
}

func openChannelRows(f *file) (table, error) {
	s := &f.sheet
	keyColumn, labels := s.leadingColumns()
	m := &matrix{file: f, labels: labels, hasNames: true}
	m.powers = f.options.holdsPowers(shareOf(s.body, labels, isBit))
	f.recording.Layout = "table with a row for each channel"
	f.startAt(s.first)

	g := &grid{slots: s.width - labels, powers: m.powers}
	var rows [][]float64
	seen := map[key]bool{}
	err := m.eachSlot(func(values []float64) error {
		k := key{name: unnamedChannel(len(rows))}
		if keyColumn >= 0 {
			k = parseKey(m.row[keyColumn])
		}
		if k.name != "" && len(g.keys) > 0 && g.keys[0].name == "" {
			return fmt.Errorf("%.40q is no frequency or channel number, unlike those above; remove any row of totals",
				k.name)
		}
		if seen[k] {
			return fmt.Errorf("the table is no grid: %s has a second row; if a row is not a channel, %s",
				k, layoutChoices)
		}
		seen[k] = true
		g.keys = append(g.keys, k)
		rows = append(rows, slices.Clone(values))
		if f.passes(len(rows), min(maxSweepBins, maxHeldCells/g.slots)) {
			return errTooLargeToHold
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	g.value = func(key, slot int) float64 { return rows[key][slot] }
	return g, g.nameChannels(f, s.unit)
}

// leadingColumns returns the column that names each row's channel, or -1, and how many come before the slots.
func (s *sheet) leadingColumns() (keyColumn, labels int) {
	if s.key >= 0 && s.key < s.width-1 {
		labels = s.key + 1
		for labels < s.width-1 && (s.roles[labels] == channelRole || s.roles[labels] == frequencyRole) {
			labels++
		}
		return s.key, labels
	}
	for labels < s.width-1 && s.namesRows(labels) {
		labels++
	}
	return labels - 1, labels
}

func (s *sheet) namesRows(column int) bool {
	if s.holds(column, textCell) || isLabelColumn(column, nil, s.body) {
		return true
	}
	// In any order, numbers name the rows if they are unlike all that follows.
	values := numbersIn(cellsOf(s.body, column))
	beforePowers := shareOf(s.body, column+1, isNegative) > 0.9
	beforeStates := shareOf(s.body, column+1, isBit) == 1
	distinct := countDistinct(values) == len(s.body)
	return distinct && share(values, isNegative) == 0 && (beforePowers || beforeStates && share(values, isBit) < 1)
}
