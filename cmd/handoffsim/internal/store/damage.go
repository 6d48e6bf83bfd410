package store

import (
	"fmt"
	"path/filepath"
)

// A damagedJournal has lines that fail their check.
type damagedJournal struct {
	path  string
	lines []int
	// torn is the run whose line was cut short. It is set only if the last line alone is damaged, and still names its run.
	torn *runID
}

func (d *damagedJournal) add(number int, line []byte) {
	d.lines = append(d.lines, number)
	d.torn = nil
	if len(d.lines) > 1 || line[len(line)-1] == '\n' || len(line) <= checksumDigits {
		return
	}
	if id, counts, err := splitRecord(line[checksumDigits+1:]); err == nil && len(counts) > 0 {
		d.torn = &id
	}
}

const settlementWord = "settled "

// settlement returns a line with this journal's name and its number of damaged lines. A job writes
// it to its own journal once it has redone the lost runs. Readers that find it stop reporting the damage.
func (d *damagedJournal) settlement() string {
	return fmt.Sprintf("%s%q %d", settlementWord, filepath.Base(d.path), len(d.lines))
}

func (s *runIndex) unsettled() (damaged []damagedJournal) {
	for _, d := range s.damaged {
		redone := d.torn != nil && s.counts[*d.torn] != nil
		if !redone && !s.settled[d.settlement()] {
			damaged = append(damaged, d)
		}
	}
	return damaged
}

// Damage describes each journal with damaged records whose runs have not been redone.
func (s *runIndex) Damage() (messages []string) {
	for _, d := range s.unsettled() {
		message := fmt.Sprintf("%s: torn or damaged records: %d, the first on line %d; they are ignored",
			d.path, len(d.lines), d.lines[0])
		messages = append(messages, message)
	}
	return messages
}
