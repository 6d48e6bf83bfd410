package tables

import (
	"fmt"
	"regexp"
	"slices"
	"sync"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A table of channels has a row for each channel and a column for each slot.

var channelName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^((ch|chan|channel)[ _-]?\d+|[\d.,]+ ?[kmg]?hz)$`)
})

func isChannelRows(f *tableFile) bool {
	s := &f.sheet
	isKeyed := s.HasKey && s.key < s.width-1
	isNamed := !slices.ContainsFunc(s.body, func(r textfile.Row) bool { return !channelName().Match(r.Cells[0]) })
	return s.width > 1 && (isKeyed || isNamed || s.namesTimes())
}

// keyIsStates reports whether the column that is named as the key holds states or powers, as when one channel of a matrix
// happens to be called "channel".
func (s *sheet) keyIsStates() bool {
	values := s.numbers(s.key)
	isPower := s.roles[s.key] == channelRole && numeric.Share(values, numeric.IsNegative) > 0.5
	return isPower || len(values) > 2 && numeric.Share(values, numeric.IsBit) == 1
}

// namesTimes reports whether the header has a date or time over every column but the first.
func (s *sheet) namesTimes() bool {
	return len(s.Header) > 2 && !slices.ContainsFunc(s.Header[1:], func(name string) bool {
		return textfile.KindOf([]byte(name)) != textfile.StampCell
	})
}

func openChannelRows(f *tableFile) (form.Table, error) {
	s := &f.sheet
	keyColumn, labels := s.leadingColumns()
	m := &matrix{tableFile: f, labels: labels, hasNames: true}
	m.powers = f.Options.HoldsPowers(shareOf(s.body, labels, numeric.IsBit))
	f.Kind = "table with a row for each channel"
	f.StartAt(s.first)

	// The values of a slot say little about its kind, unless the table has more rows than columns, as one of readings has.
	var sample [][]float64
	if len(s.body) > s.width {
		sample = m.sample()
	}
	f.AccountForColumns(sample, s.names(labels), s.Selection, "slots")

	g := &form.Grid{Slots: s.width - labels, Powers: m.powers}
	var rows [][]float64
	seen := map[form.Key]bool{}
	err := m.EachSlot(func(values []float64) error {
		k := form.Key{Name: form.UnnamedChannel(len(rows))}
		if keyColumn >= 0 {
			k = form.ParseKey(m.row[keyColumn])
		}
		if k.Name != "" && len(g.Keys) > 0 && g.Keys[0].Name == "" {
			return fmt.Errorf("%.40q is not a frequency or a channel number, unlike those above; remove any row of totals",
				k.Name)
		}
		if seen[k] {
			return fmt.Errorf("the table is no grid: %s has a second row%s", k, f.OfferLayouts())
		}
		seen[k] = true
		g.Keys = append(g.Keys, k)
		rows = append(rows, slices.Clone(values))
		if f.Passes(len(rows), min(form.MaxSweepBins, form.MaxHeldCells/g.Slots)) {
			return form.ErrTooLargeToHold
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	g.Value = func(key, slot int) float64 { return rows[key][slot] }
	return g, g.NameChannels(f.File, s.unit)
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
	if s.holds(column, textfile.TextCell) || isLabelColumn(column, nil, s.body) {
		return true
	}
	// In any order, numbers name the rows if they are unlike all that follows.
	values := s.numbers(column)
	beforePowers := shareOf(s.body, column+1, numeric.IsNegative) > 0.9
	beforeStates := shareOf(s.body, column+1, numeric.IsBit) == 1
	distinct := numeric.CountDistinct(values) == len(s.body)
	return distinct && numeric.Share(values, numeric.IsNegative) == 0 && (beforePowers || beforeStates && numeric.Share(values, numeric.IsBit) < 1)
}
