package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"handoffsim/radio"
)

// Inherit is the Arrival of a band that takes the setting's PUArrival.
const Inherit = -1

var bandParams = []Param{channelsParam, arrivalParam, lengthParam, lawParam, shapeParam}

// inherit fills in what a band leaves to the setting.
func (s *Setting) inherit(b radio.Band) radio.Band {
	if b.Arrival == Inherit {
		b.Arrival = s.PUArrival
	}
	b.Channels = cmp.Or(b.Channels, s.Channels)
	b.Length = cmp.Or(b.Length, s.PULength)
	b.Law = cmp.Or(b.Law, s.PULaw)
	b.Shape = cmp.Or(b.Shape, s.PUShape)
	return b
}

// asSetting lets a band borrow the parsing and checks of the parameters of the same names.
func asSetting(b radio.Band) *Setting {
	return &Setting{Channels: b.Channels, PUArrival: b.Arrival, PULength: b.Length, PULaw: b.Law, PUShape: b.Shape}
}

func (s *Setting) resolveBands() error {
	bands, total := slices.Clone(s.Bands), 0
	for i := range bands {
		band := asSetting(s.inherit(bands[i]))
		for _, p := range bandParams {
			if !p.field.valid(band) {
				return fmt.Errorf("band %d: %w", i+1, p.refuse(p.field.text(band)))
			}
		}
		bands[i].Channels = band.Channels
		total += band.Channels
	}
	if total > radio.MaxChannels {
		return fmt.Errorf("band: the bands have %d channels together, over the limit of %d", total, radio.MaxChannels)
	}
	s.Bands = bands
	s.Channels = total
	return nil
}

// usedByBands says that a PU parameter applies unless every band has a value of its own.
func usedByBands(same func(*Setting, radio.Band) bool) func(*Setting) bool {
	return func(s *Setting) bool {
		uses := func(b radio.Band) bool { return same(s, s.inherit(b)) }
		return s.modelsPUs() && (len(s.Bands) == 0 || slices.ContainsFunc(s.Bands, uses))
	}
}

// bandsField spells all bands as one text, with semicolons between them.
func bandsField() field {
	return field{
		allowed: "NAME=VALUE pairs, such as channels=4,pu-arrival=0.02,pu-length=30",
		parse: func(s *Setting, text string) error {
			s.Bands = nil
			for part := range strings.SplitSeq(text, ";") {
				band, err := parseBand(part)
				if err != nil {
					return err
				}
				s.Bands = append(s.Bands, band)
			}
			return nil
		},
		text: func(s *Setting) string {
			parts := make([]string, len(s.Bands))
			for i, band := range s.Bands {
				parts[i] = formatBand(band)
			}
			return strings.Join(parts, ";")
		},
		valid: always,
	}
}

func parseBand(text string) (radio.Band, error) {
	s := Setting{PUArrival: Inherit}
	var seen []int
	for pair := range strings.SplitSeq(text, ",") {
		name, value, ok := strings.Cut(pair, "=")
		i := slices.IndexFunc(bandParams, func(p Param) bool { return p.Name == StandardName(name) })
		switch {
		case !ok:
			return radio.Band{}, errNotAllowed
		case i < 0:
			return radio.Band{}, fmt.Errorf("unknown name %q; use channels, pu-arrival, pu-length, pu-law or pu-shape",
				name)
		case slices.Contains(seen, i):
			return radio.Band{}, fmt.Errorf("%s is given twice in one band", bandParams[i].Name)
		}
		if err := bandParams[i].Set(&s, value); err != nil {
			return radio.Band{}, err
		}
		seen = append(seen, i)
	}
	return radio.Band{
		Channels: s.Channels, Arrival: s.PUArrival, Length: s.PULength, Law: s.PULaw, Shape: s.PUShape,
	}, nil
}

func formatBand(band radio.Band) string {
	s, unset := asSetting(band), asSetting(radio.Band{Arrival: Inherit})
	var pairs []string
	for _, p := range bandParams {
		if value := p.field.text(s); value != p.field.text(unset) {
			pairs = append(pairs, p.Name+"="+value)
		}
	}
	return strings.Join(pairs, ",")
}
