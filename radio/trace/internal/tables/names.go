package tables

import (
	"slices"
	"strings"
	"unicode"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/textfile"
)

// A role is what a column's name says that it holds.
type role int

const (
	noRole role = iota
	indexRole
	timeRole
	frequencyRole
	channelRole
	valueRole // a power or a state
)

var (
	indexWords = []string{"", "#", "index", "idx", "id", "i", "n", "no", "nr", "row", "unnamed"}
	timeWords  = []string{
		"slot", "step", "sweep", "sample", "frame", "t", "ts", "time", "timestamp", "timeslot", "date", "datetime",
		"epoch", "elapsed", "seconds", "milliseconds",
	}
	channelWords = []string{"channel", "channels", "chan", "ch", "bin"}
	// channelQualifiers may stand beside a channel word. Any other word makes the name that of one channel, as in "channel A".
	channelQualifiers = []string{"id", "no", "nr", "num", "number", "index", "idx", "name", "wifi", "rf", "radio"}
	stateWords        = []string{"state", "status", "busy", "occupied", "occupancy"}
	powerWords        = []string{
		"power", "pwr", "db", "dbm", "dbfs", "dbuv", "rssi", "rss", "level", "amplitude", "ampl", "magnitude", "psd",
		"signal", "strength", "energy", "value", "reading",
	}
)

func roleOf(name string) role {
	if name == "" || name == "#" || strings.HasPrefix(name, "Unnamed") {
		return indexRole
	}
	// A name with a number in it, such as "channel 3" or "868 MHz", is that of one channel or slot.
	if len(name) > 80 || strings.ContainsFunc(name, unicode.IsDigit) {
		return noRole
	}
	words := textfile.WordsOf(name)
	isFrequency := namesFrequency(words)
	switch {
	case namesAny(words, powerWords...), namesAny(words, stateWords...):
		return valueRole
	case len(words) == 0, isFrequency && namesAny(words, "time", "date"), namesAny(words, channelWords...) && namesAny(words, timeWords...):
		return noRole // The name may be the corner of a table, such as "time/frequency".
	case isFrequency:
		return frequencyRole
	case namesAny(words, channelWords...) && onlyChannelWords(words):
		return channelRole
	case slices.Contains(timeWords, words[0]), namesAny(words, "time", "timestamp"):
		return timeRole
	case slices.Contains(indexWords, words[0]):
		return indexRole
	}
	return noRole
}

// namesAny reports whether one of the words is a known one.
func namesAny(words []string, known ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(known, word) })
}

func namesFrequency(words []string) bool {
	if slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, "freq") }) {
		return true
	}
	// A unit such as MHz names a frequency by itself, but not beside a word such as bandwidth or rate.
	others := slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		return form.HertzPer[word] != 0 || slices.Contains([]string{"f", "fc", "center", "centre", "channel", "bin"}, word)
	})
	return len(others) == 0 && unitIn(words) != 0
}

func onlyChannelWords(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		return !slices.Contains(channelWords, word) && !slices.Contains(channelQualifiers, word)
	})
}

// unitIn returns the hertz in the unit of frequency that the words name, or 0.
func unitIn(words []string) float64 {
	for _, word := range words {
		if hertz := form.HertzPer[strings.TrimPrefix(strings.TrimPrefix(word, "frequency"), "freq")]; hertz != 0 {
			return hertz
		}
	}
	return 0
}

// isLabelName reports whether a column is named as an index or a time. It goes by
// the first word, so that "Time (s)" and "slot_index" count.
func isLabelName(name string) bool {
	word := strings.ToLower(name)
	if end := strings.IndexFunc(word, textfile.EndsWord); end > 0 {
		word = word[:end]
	}
	return slices.Contains(indexWords, word) || slices.Contains(timeWords, word)
}
