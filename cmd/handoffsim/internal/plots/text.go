package plots

import (
	"fmt"
	"image/color"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// The sizes of text in points. Journals ask for at least 8.
const (
	smallText vg.Length = 8
	labelText vg.Length = 9
)

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: spacedText{plot.DefaultTextHandler},
	}
}

// spacedText sets lines as far apart as gonum measures them. Its own handler draws them closer, so that they touch.
type spacedText struct{ text.Handler }

func (h spacedText) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	extents := style.FontExtents()
	lines := h.Lines(label)
	sin, cos := math.Sincos(style.Rotation)
	upwards := vg.Point{X: vg.Length(-sin), Y: vg.Length(cos)}
	for i, line := range lines {
		linesBelow := float64(len(lines)-1-i) + float64(style.YAlign)*float64(len(lines)-1)
		h.Handler.Draw(c, line, style, at.Add(upwards.Scale(extents.Height*vg.Length(linesBelow))))
	}
}

// clip makes a user's text safe and short enough for a label.
func clip(label string, length int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, label))
	if len(runes) > length {
		runes = append(runes[:length-1], '…')
	}
	return string(runes)
}

// wrap breaks text into lines of at most a width: before a bracket, or else between words, or else within one.
func wrap(label string, size, width vg.Length) string {
	style := textStyle(size)
	var lines []string
	for rest := clip(label, 400); rest != ""; {
		end := len(rest)
		for style.Width(rest[:end]) > width && utf8.RuneCountInString(rest[:end]) > 1 {
			_, size := utf8.DecodeLastRuneInString(rest[:end])
			end -= size
		}
		if end < len(rest) {
			if bracket := strings.LastIndex(rest[:end+1], " ("); bracket > 0 && strings.HasSuffix(rest, ")") {
				end = bracket
			} else if gap := strings.LastIndexAny(rest[:end+1], " :"); gap > 0 {
				end = gap
			}
		}
		lines = append(lines, rest[:end])
		rest = strings.TrimLeft(rest[end:], " ")
	}
	return strings.Join(lines, "\n")
}

var (
	abbreviations = regexp.MustCompile(`\b(pu|su|rts)\b`)
	percentiles   = regexp.MustCompile(` p(\d\d)$`)
)

// inWords spells the name of a parameter or a built-in metric as the start of a sentence.
func inWords(name string) string {
	words := strings.NewReplacer("-", " ", "_", " ").Replace(name)
	words = abbreviations.ReplaceAllStringFunc(words, strings.ToUpper)
	words = percentiles.ReplaceAllString(words, ", ${1}th percentile")
	return strings.ToUpper(words[:1]) + words[1:]
}

// paramWords has the parameters whose names do not say enough.
var paramWords = map[string]string{
	"pairs":            "Number of SU pairs",
	"channels":         "Number of channels",
	"su-arrival":       "SU arrival probability",
	"pu-arrival":       "PU arrival probability",
	"pu-release":       "PU release probability",
	"pu-length":        "Mean PU packet length (slots)",
	"frame-slots":      "Frame length (slots)",
	"frames":           "Frames per packet",
	"frame-success":    "Frame success probability",
	"sensing-delay":    "Sensing delay (slots)",
	"switch-slots":     "Switching time (slots)",
	"max-wait":         "Longest wait (slots)",
	"buffer":           "Buffer (packets)",
	"rts-prob":         "RTS probability",
	"false-alarm":      "False alarm probability",
	"missed-detection": "Missed detection probability",
	"threshold":        "Threshold (dB)",
}

func paramLabel(name string) string {
	if option, isOption := strings.CutPrefix(name, sim.OptionPrefix); isOption {
		return strings.ReplaceAll(option, "_", " ")
	}
	if words, isListed := paramWords[name]; isListed {
		return words
	}
	return inWords(name)
}

func metricLabel(m experiments.Metric) string {
	if name, isOwn := strings.CutPrefix(m.String(), "own."); isOwn {
		return strings.ReplaceAll(name, "_", " ")
	}
	return fmt.Sprintf("%s (%s)", inWords(m.String()), m.Unit())
}

// shortParamLabel is for a legend or a heading, where a value follows.
func shortParamLabel(name string) string {
	if strings.HasPrefix(name, sim.OptionPrefix) {
		return paramLabel(name)
	}
	return inWords(name)
}
