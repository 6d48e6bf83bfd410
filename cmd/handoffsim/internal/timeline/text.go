package timeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"handoffsim/mac"
)

// slotsPerLine keeps the text within 100 columns.
const slotsPerLine = 80

const legend = `Channels  .  free      #  PU        +  hop channel    ?  RTS    R  RTS/CTS    !  clash
          0  pair 0's clean data (last digit)    x  collided data    *  several pairs
Pairs     .  not on the air    ?  RTS    R  RTS/CTS, no channel    >  wins a channel    !  clash
          =  clean data    D  frame delivered    x  collided data    H  handoff
`

const legendWithoutRendezvous = `Channels  .  free      #  PU        !  clash
          0  pair 0's clean data (last digit)    x  collided data    *  several pairs
Pairs     .  not on the air    !  clash
          =  clean data    D  frame delivered    x  collided data    H  handoff
`

func (w Window) legend() string {
	text := legend
	if w.NoRendezvous {
		text = legendWithoutRendezvous
	}
	if w.PicksBlind {
		text += "Both      b  a blocked pick\n"
	}
	for _, entry := range []struct {
		kind mac.EventKind
		line string
	}{
		{mac.EventSwitch, "Both      ~  switching to the channel\n"},
		{mac.EventLost, "Pairs     L  frame lost, and handoff\n"},
		{mac.EventLeave, "Pairs     E  frame delivered, and early handoff\n"},
		{mac.EventGiveUp, "Pairs     G  packet given up\n"},
	} {
		if w.Has(entry.kind) {
			text += entry.line
		}
	}
	return text
}

// These colours are parameters of the ANSI escape code "select graphic rendition".
const (
	dim     = "2"
	red     = "1;31"
	yellow  = "1;33"
	onGrey  = "100"
	neutral = "39"
)

var pairColours = []string{"32", "36", "35", "94", "92", "96", "95"}

// A glyph is one character of the text, with its colour.
type glyph struct {
	char   byte
	colour string
}

// Text draws the window with a row for each channel, and then one for each pair.
func (w Window) Text(coloured bool) string {
	labels, rows := w.rows()
	width := len("channel 65535 ")
	for _, label := range labels {
		width = max(width, len(label)+1)
	}
	var out strings.Builder
	for start := 0; start < int(w.To-w.From); start += slotsPerLine {
		end := min(start+slotsPerLine, int(w.To-w.From))
		fmt.Fprintf(&out, "%-*s%s\n", width, "slot", ruler(w.From+int64(start), end-start))
		for i, row := range rows {
			if i == w.Channels {
				out.WriteByte('\n')
			}
			fmt.Fprintf(&out, "%-*s", width, labels[i])
			for _, g := range row[start:end] {
				if coloured {
					fmt.Fprintf(&out, "\x1b[%sm%c\x1b[0m", g.colour, g.char)
				} else {
					out.WriteByte(g.char)
				}
			}
			out.WriteByte('\n')
		}
		out.WriteByte('\n')
	}
	return out.String() + w.legend()
}

// ruler returns the line that numbers the slots. It marks the first slot, and each multiple of ten for which there is room.
func ruler(first int64, slots int) string {
	var line string
	for i := range slots {
		if slot := first + int64(i); (i == 0 || slot%10 == 0) && len(line) <= i {
			line += strings.Repeat(" ", i-len(line)) + fmt.Sprintf("|%d ", slot)
		}
	}
	return strings.TrimSpace(line)
}

func (w Window) rows() (labels []string, rows [][]glyph) {
	for channel, cells := range w.Cells() {
		row := make([]glyph, len(cells))
		for i, cell := range cells {
			row[i] = cell.glyph()
			if cell.PU {
				row[i].colour += ";" + onGrey
			}
		}
		labels = append(labels, fmt.Sprintf("channel %d", channel))
		rows = append(rows, row)
	}
	for pair := range w.Pairs {
		labels = append(labels, w.PairName(pair))
		rows = append(rows, slices.Repeat([]glyph{{'.', dim}}, int(w.To-w.From)))
	}
	for _, e := range w.Events {
		if e.Pair == mac.NoPair {
			continue
		}
		// A pair's row shows the last of its events in a slot, except that no event replaces a handoff.
		if at := &rows[w.Channels+e.Pair][e.Slot-w.From]; !strings.ContainsRune("HLE", rune(at.char)) {
			*at = pairGlyphs[e.Kind]
			at.colour = cmp.Or(at.colour, pairColours[e.Pair%len(pairColours)])
		}
	}
	return labels, rows
}

var pairGlyphs = map[mac.EventKind]glyph{
	mac.EventData: {'=', ""}, mac.EventDelivered: {'D', ""}, mac.EventWin: {'>', ""},
	mac.EventCollided: {'x', red}, mac.EventHandoff: {'H', red},
	mac.EventRTS: {'?', yellow}, mac.EventCTS: {'R', yellow}, mac.EventClash: {'!', red},
	mac.EventBlocked: {'b', yellow}, mac.EventSwitch: {'~', ""}, mac.EventLost: {'L', red}, mac.EventLeave: {'E', yellow},
	mac.EventGiveUp: {'G', red},
}

func (c Cell) glyph() glyph {
	switch {
	case c.Clash:
		return glyph{'!', red}
	case slices.ContainsFunc(c.Senders, func(e mac.Event) bool { return e.Kind == mac.EventCollided }):
		return glyph{'x', red}
	case len(c.Senders) > 1:
		return glyph{'*', neutral}
	case len(c.Senders) == 1:
		pair := c.Senders[0].Pair
		return glyph{byte('0' + pair%10), pairColours[pair%len(pairColours)]}
	case c.Blocked:
		return glyph{'b', yellow}
	case c.Switch:
		return glyph{'~', neutral}
	case c.CTS:
		return glyph{'R', yellow}
	case c.RTS:
		return glyph{'?', yellow}
	case c.PU:
		return glyph{'#', neutral}
	case c.Hop:
		return glyph{'+', dim}
	}
	return glyph{'.', dim}
}
