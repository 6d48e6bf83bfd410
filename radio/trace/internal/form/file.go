// Package form holds what the readers of all forms of recording share: the file at hand and its
// warnings, the limits, and the way from frequencies and single readings to channels and slots.
package form

import (
	"cmp"
	"fmt"

	"handoffsim/radio/trace/internal/textfile"
)

// A Table is a file whose form is known.
type Table interface {
	HoldsPowers() bool
	// EachSlot passes on the values of one slot after another, at least one. A
	// failed reading is NaN. By the first call of take, the channels have their names.
	EachSlot(take func(values []float64) error) error
}

// A File is a recording that is being read, and what has been learned of it.
type File struct {
	Options Options
	Input   *textfile.Input
	Lines   *textfile.Lines // nil unless the file is text
	// Try reads the file with other options, and returns the shape of the recording as a message gives it.
	// The options suit the file if it is read and no column is in doubt. None suit it once the user has given a layout.
	// A file that cannot be read again quickly is not tried: all options suit it, and its shape is empty.
	Try func(Options) (shape string, suits bool)

	Kind            string   // such as "sweep log"
	Names           []string // of the channels
	Notes, Warnings []string
	Doubt           string    // the first thing that was found to be suspect; a later refusal repeats it
	Skipped         lineCount // the lines below the title that are no data
	Lost            lineCount // the rows that a sweep log lacks, by the line on which their sweep starts
}

// A lineCount counts lines of some kind, and remembers the first.
type lineCount struct{ Count, First int }

// Add counts one line, given its number in the file.
func (c *lineCount) Add(number int) {
	c.Count++
	c.First = min(cmp.Or(c.First, number), number)
}

// Note records how the file is read.
func (f *File) Note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Warn records what every command must tell the user.
func (f *File) Warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// Suspect warns of something that may make the recording wrong. A later refusal repeats the first such warning.
func (f *File) Suspect(format string, args ...any) {
	f.Warn(format, args...)
	f.Doubt = cmp.Or(f.Doubt, fmt.Sprintf(format, args...))
}

// StartAt makes a row of the sample the next line to be read, and notes that the data starts there.
func (f *File) StartAt(row int) {
	f.Lines.Ahead = f.Lines.Ahead[row:]
	f.Note("the data starts on line %d", f.Lines.Sample[row].Number)
}
