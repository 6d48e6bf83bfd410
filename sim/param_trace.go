package sim

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"
)

func fileField() field {
	return field{
		allowed: "the path of a recording",
		parse: func(s *Setting, text string) error {
			if text == "" {
				return errNotAllowed
			}
			s.Trace.File = text
			s.Trace.Recording = nil
			return nil
		},
		// Without its folder, so that results do not depend on where the file lies.
		text: func(s *Setting) string {
			if s.Trace.File == "" {
				return ""
			}
			if file, options, ok := strings.Cut(s.Trace.File, ".py:"); ok {
				return filepath.Base(file) + ".py:" + options
			}
			return filepath.Base(s.Trace.File)
		},
		valid: always,
	}
}

// recordedContent identifies a recording in stored runs by its busy and free slots, and not by its file name.
func recordedContent(s *Setting) string {
	if s.Trace.Recording == nil {
		return ""
	}
	if s.Trace.Recording.ForRun != nil { // a record function counts by its name here, and stored runs track its code by a digest
		return fileField().text(s)
	}
	return "content " + s.Trace.Recording.Digest
}

func traceStartField() field {
	return field{
		allowed: "a slot of the recording, from 0",
		numeric: true,
		parse: func(s *Setting, text string) error {
			slot, err := ParseWhole(text)
			s.Trace.Start = new(int64(slot))
			return err
		},
		text: func(s *Setting) string {
			if s.Trace.Start == nil {
				return ""
			}
			return strconv.FormatInt(*s.Trace.Start, 10)
		},
		valid: func(s *Setting) bool { return s.Trace.Start == nil || *s.Trace.Start >= 0 },
	}
}

func traceBusyField() field {
	return field{
		allowed: "0 or 1",
		numeric: true,
		parse: func(s *Setting, text string) error {
			busy, err := ParseWhole(text)
			if busy > 1 {
				return errNotAllowed
			}
			s.Trace.Options.ZeroIsBusy = busy == 0
			return err
		},
		text: func(s *Setting) string {
			if s.Trace.Options.ZeroIsBusy {
				return "0"
			}
			return "1"
		},
		valid: always,
	}
}

func columnsField() field {
	return field{
		allowed: "names, numbers from 1 or ranges, such as ch3,ch1 or 2:9",
		parse: func(s *Setting, text string) error {
			if text == "" {
				return errNotAllowed
			}
			s.Trace.Options.Columns = text
			return nil
		},
		text:  func(s *Setting) string { return s.Trace.Options.Columns },
		valid: always,
	}
}

func thresholdField() field {
	return field{
		allowed: "a power in dB, such as -60",
		numeric: true,
		parse: func(s *Setting, text string) error {
			power, err := parseNumber(text)
			s.Trace.Options.Threshold = &power
			return err
		},
		text: func(s *Setting) string {
			if s.Trace.Options.Threshold == nil {
				return ""
			}
			return FormatNumber(*s.Trace.Options.Threshold)
		},
		valid: func(s *Setting) bool {
			return s.Trace.Options.Threshold == nil || math.Abs(*s.Trace.Options.Threshold) < 1e6
		},
	}
}

func channelWidthField() field {
	return field{
		allowed: "a width in Hz, such as 625000, 200k or 5M",
		numeric: true,
		parse: func(s *Setting, text string) error {
			width, err := parseHz(text)
			if err != nil || width < 1e-3 {
				return errNotAllowed
			}
			s.Trace.Options.ChannelWidth = width
			return nil
		},
		text: func(s *Setting) string {
			if s.Trace.Options.ChannelWidth == 0 {
				return ""
			}
			return FormatNumber(s.Trace.Options.ChannelWidth)
		},
		valid: func(s *Setting) bool { return s.Trace.Options.ChannelWidth >= 0 },
	}
}

func freqRangeField() field {
	return field{
		allowed: "LOW:HIGH in Hz, such as 433M:434.5M",
		parse: func(s *Setting, text string) error {
			from, to, _ := strings.Cut(text, ":")
			low, lowErr := parseHz(from)
			high, highErr := parseHz(to)
			if lowErr != nil || highErr != nil || low >= high {
				return errNotAllowed
			}
			s.Trace.Options.LowHz = low
			s.Trace.Options.HighHz = high
			return nil
		},
		text: func(s *Setting) string {
			if s.Trace.Options.LowHz == 0 && s.Trace.Options.HighHz == 0 {
				return ""
			}
			return FormatNumber(s.Trace.Options.LowHz) + ":" + FormatNumber(s.Trace.Options.HighHz)
		},
		valid: always,
	}
}

// parseHz reads a frequency such as 200k, 5M or 2.4 GHz.
func parseHz(text string) (float64, error) {
	text = strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "hz")
	for prefix, exponent := range map[string]string{"k": "e3", "m": "e6", "g": "e9"} {
		if digits, ok := strings.CutSuffix(text, prefix); ok {
			return parseNumber(strings.TrimSpace(digits) + exponent)
		}
	}
	return parseNumber(strings.TrimSpace(text))
}
