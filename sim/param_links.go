package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file has the parameters that make frames get lost: frame-success and links.

func successOrOne(success *float64) float64 {
	if success == nil {
		return 1
	}
	return *success
}

func isProbability(value float64) bool { return 0 <= value && value <= 1 }

func successField() field {
	return field{
		allowed: "a number from 0 to 1",
		numeric: true,
		parse: func(s *Setting, text string) error {
			success, err := parseNumber(text)
			s.FrameSuccess = &success
			return err
		},
		text:  func(s *Setting) string { return FormatNumber(successOrOne(s.FrameSuccess)) },
		valid: func(s *Setting) bool { return isProbability(successOrOne(s.FrameSuccess)) },
	}
}

func linksField() field {
	return field{
		allowed: "a row of probabilities for each pair, such as 0.9/0.5/0.1;0.4/0.8/0.3",
		parse:   parseLinks,
		text: func(s *Setting) string {
			rows := make([]string, len(s.Links))
			for i, row := range s.Links {
				cells := make([]string, len(row))
				for channel, success := range row {
					cells[channel] = FormatNumber(success)
				}
				rows[i] = strings.Join(cells, "/")
			}
			return strings.Join(rows, ";")
		},
		valid: func(s *Setting) bool {
			return !slices.ContainsFunc(s.Links, func(row []float64) bool {
				return slices.ContainsFunc(row, func(success float64) bool { return !isProbability(success) })
			})
		},
	}
}

func parseLinks(s *Setting, text string) error {
	s.Links = nil
	for line := range strings.SplitSeq(text, ";") {
		var row []float64
		for cell := range strings.SplitSeq(strings.TrimSuffix(line, "/"), "/") {
			success, err := parseNumber(strings.TrimSpace(cell))
			if err != nil {
				return err
			}
			row = append(row, success)
		}
		s.Links = append(s.Links, row)
	}
	return checkRowLengths(s.Links)
}

func checkRowLengths(links [][]float64) error {
	for i, row := range links {
		if len(row) != len(links[0]) {
			return fmt.Errorf("row %d has %d values, but the first has %d", i+1, len(row), len(links[0]))
		}
	}
	return nil
}

// resolveLinks takes the number of pairs from the rows of links, and checks each row against the channels. Call resolveSpectrum first.
func (s *Setting) resolveLinks() error {
	if len(s.Links) == 0 {
		return nil
	}
	if err := checkRowLengths(s.Links); err != nil {
		return fmt.Errorf("links: %w", err)
	}
	if successOrOne(s.FrameSuccess) != 1 || s.bandsLoseFrames() {
		return errors.New("links takes the place of frame-success: give only one")
	}
	s.Pairs = len(s.Links)
	if columns := len(s.Links[0]); columns != s.Channels {
		return fmt.Errorf("links: a row has %d values, but there are %d channels", columns, s.Channels)
	}
	return nil
}

func (s *Setting) bandsLoseFrames() bool {
	return slices.ContainsFunc(s.givenBands(), func(b band) bool { return successOrOne(b.success) < 1 })
}

// links returns the Links of the engine's config, for a resolved setting. It is nil if no frame is lost.
func (s *Setting) links() [][]float64 {
	links := s.Links
	if len(links) == 0 {
		row := make([]float64, 0, s.Channels)
		for _, band := range s.bands() {
			row = append(row, slices.Repeat([]float64{successOrOne(band.success)}, band.Channels)...)
		}
		links = [][]float64{row}
	}
	if !slices.ContainsFunc(links, func(row []float64) bool { return slices.Min(row) < 1 }) {
		return nil
	}
	return links
}
