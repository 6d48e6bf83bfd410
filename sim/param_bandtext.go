package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/radio"
)

// bandsField spells all bands as one text, with semicolons between them.
func bandsField() field {
	return field{
		allowed: "NAME=VALUE pairs, such as channels=4,pu-arrival=0.02,pu-length=30; " +
			"a list such as pu-arrival=0.1/0.5/0.9 gives a channel for each value",
		parse: func(s *Setting, text string) error {
			s.Bands, s.bandExtras = nil, nil
			for part := range strings.SplitSeq(text, ";") {
				bands, err := parseBand(part)
				if err != nil {
					return err
				}
				for _, b := range bands {
					s.Bands = append(s.Bands, b.Band)
					s.bandExtras = append(s.bandExtras, b.bandExtras)
				}
			}
			return nil
		},
		text:  func(s *Setting) string { return formatBands(s.givenBands(), false) },
		short: func(s *Setting) string { return formatBands(s.givenBands(), true) },
		valid: always,
	}
}

// A bandText has the values of each of the bandParams: none if it is not given, and several for a list.
type bandText [][]string

// parseBand reads the text of one band. If it has lists of values, the result has a band for each channel.
func parseBand(text string) ([]band, error) {
	given, listed, err := splitBand(text)
	if err != nil {
		return nil, err
	}
	if listed > 0 {
		if channels := given[0]; channels != nil && channels[0] != fmt.Sprint(listed) {
			return nil, fmt.Errorf("a list gives a channel for each of its %d values: leave channels out", listed)
		}
		given[0] = []string{"1"}
	}
	bands := make([]band, max(listed, 1))
	for channel := range bands {
		s := Setting{PUArrival: Inherit}
		for i, values := range given {
			if values == nil {
				continue
			}
			if err := bandParams[i].Set(&s, values[min(channel, len(values)-1)]); err != nil {
				return nil, err
			}
		}
		if s.PULength != 0 && s.PURelease != 0 {
			return nil, errors.New("pu-release takes the place of pu-length: give only one")
		}
		bands[channel] = asBand(&s)
		if given[slices.Index(paramNames(bandParams), queueParam.Name)] != nil {
			bands[channel].queue = &s.PUQueue
		}
	}
	return bands, nil
}

// splitBand splits the text of a band into the values of each parameter. It also returns the length of the band's lists, or 0 if it has none.
func splitBand(text string) (given bandText, listed int, err error) {
	given = make(bandText, len(bandParams))
	for pair := range strings.SplitSeq(text, ",") {
		name, value, ok := strings.Cut(pair, "=")
		i := slices.IndexFunc(bandParams, func(p Param) bool { return p.Name == StandardName(name) })
		switch {
		case !ok:
			return nil, 0, errNotAllowed
		case i < 0:
			return nil, 0, fmt.Errorf("unknown name %q; use %s", name, oneOf(paramNames(bandParams)))
		case given[i] != nil:
			return nil, 0, fmt.Errorf("%s is given twice in one band", bandParams[i].Name)
		case i == 0 || !strings.ContainsAny(value, "/:"):
			given[i] = []string{strings.TrimSpace(value)}
			continue
		}
		given[i], err = bandParams[i].Values(strings.Split(strings.TrimSuffix(value, "/"), "/"), radio.MaxChannels)
		if err != nil {
			return nil, 0, err
		}
		listed = cmp.Or(listed, len(given[i]))
		if len(given[i]) != listed {
			return nil, 0, fmt.Errorf("the lists of a band must be equally long, but %s has %d values and another %d",
				bandParams[i].Name, len(given[i]), listed)
		}
	}
	return given, listed, nil
}

func paramNames(params []Param) (names []string) {
	for _, p := range params {
		names = append(names, p.Name)
	}
	return names
}

func textOf(b band) bandText {
	s, unset := asSetting(b), asSetting(inheritsAll)
	text := make(bandText, len(bandParams))
	for i, p := range bandParams {
		value := p.field.text(s)
		isGivenDefault := p.Name == successParam.Name && b.success != nil || p.Name == queueParam.Name && b.queue != nil
		if value != p.field.text(unset) || isGivenDefault {
			text[i] = []string{value}
		}
	}
	return text
}

// formatBands spells the bands. It can join neighbouring bands of one channel into lists, if they give the same parameters.
func formatBands(bands []band, join bool) string {
	var texts []bandText
	givenInBoth := func(a, b []string) bool { return (a == nil) == (b == nil) }
	for i, band := range bands {
		text, last := textOf(band), len(texts)-1
		if !join || i == 0 || band.Channels != 1 || bands[i-1].Channels != 1 ||
			!slices.EqualFunc(text, texts[last], givenInBoth) {
			texts = append(texts, text)
			continue
		}
		for j := range text {
			texts[last][j] = append(texts[last][j], text[j]...)
		}
	}
	parts := make([]string, len(texts))
	for i, text := range texts {
		parts[i] = text.String()
	}
	return strings.Join(parts, ";")
}

func (t bandText) String() string {
	var pairs []string
	hasList := false
	for i, values := range t[1:] {
		if len(slices.Compact(slices.Clone(values))) == 1 {
			values = values[:1]
		}
		if values != nil {
			pairs = append(pairs, bandParams[i+1].Name+"="+strings.Join(values, "/"))
		}
		hasList = hasList || len(values) > 1
	}
	switch channels := t[0]; {
	case len(channels) == 1:
		pairs = slices.Insert(pairs, 0, "channels="+channels[0])
	case len(channels) > 1 && !hasList:
		pairs = slices.Insert(pairs, 0, fmt.Sprint("channels=", len(channels)))
	}
	return strings.Join(pairs, ",")
}
