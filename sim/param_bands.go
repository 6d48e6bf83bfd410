package sim

import (
	"cmp"
	"fmt"
	"slices"

	"handoffsim/radio"
)

// Inherit is the Arrival of a band that takes the setting's PUArrival.
const Inherit = -1

// bandParams are the parameters that a band can set for itself. The first is channels, and the others can have a value for each channel.
var bandParams = []Param{
	channelsParam, arrivalParam, lengthParam, lawParam, shapeParam, releaseParam, successParam, queueParam, busyLawParam,
}

// A band is a radio.Band together with the parameters for which radio.Band has no field.
type band struct {
	radio.Band
	bandExtras
}

type bandExtras struct {
	release float64   // 0 if not given
	success *float64  // nil if not given
	queue   *bool     // nil if not given
	busyLaw radio.Law // empty if not given
}

// busyPeriods returns the law of the busy periods of a band. Call inherit first.
func (b band) busyPeriods() radio.Law { return cmp.Or(b.busyLaw, b.Law) }

// inheritsAll is the band that leaves everything to the setting.
var inheritsAll = band{Band: radio.Band{Arrival: Inherit}}

func (s *Setting) givenBands() []band {
	bands := make([]band, len(s.Bands))
	for i := range bands {
		bands[i].Band = s.Bands[i]
		if i < len(s.bandExtras) {
			bands[i].bandExtras = s.bandExtras[i]
		}
	}
	return bands
}

// inherit fills in what a band leaves to the setting.
func (s *Setting) inherit(b band) band {
	if b.Arrival == Inherit {
		b.Arrival = s.PUArrival
	}
	if b.Length == 0 {
		b.release = cmp.Or(b.release, s.PURelease)
	}
	b.Channels = cmp.Or(b.Channels, s.Channels)
	b.Length = cmp.Or(b.Length, s.PULength)
	b.Law = cmp.Or(b.Law, s.PULaw)
	b.Shape = cmp.Or(b.Shape, s.PUShape)
	b.success = cmp.Or(b.success, s.FrameSuccess)
	b.queue = cmp.Or(b.queue, &s.PUQueue)
	b.busyLaw = cmp.Or(b.busyLaw, s.PUBusyLaw)
	return b
}

// bands returns the setting's bands, with the values that they inherit filled in. A setting without bands has one band of all channels.
func (s *Setting) bands() []band {
	bands := s.givenBands()
	if len(bands) == 0 {
		bands = append(bands, inheritsAll)
	}
	for i := range bands {
		bands[i] = s.inherit(bands[i])
	}
	return bands
}

// asSetting lets a band borrow the parsing and checks of the parameters of the same names.
func asSetting(b band) *Setting {
	return &Setting{
		Channels: b.Channels, PUArrival: b.Arrival, PULength: b.Length, PULaw: b.Law, PUShape: b.Shape,
		PURelease: b.release, FrameSuccess: b.success, PUQueue: b.queue != nil && *b.queue, PUBusyLaw: b.busyLaw,
	}
}

func asBand(s *Setting) band {
	return band{
		radio.Band{Channels: s.Channels, Arrival: s.PUArrival, Length: s.PULength, Law: s.PULaw, Shape: s.PUShape},
		bandExtras{release: s.PURelease, success: s.FrameSuccess, busyLaw: s.PUBusyLaw},
	}
}

func (s *Setting) resolveBands() error {
	bands, total := slices.Clone(s.Bands), 0
	for i, inherited := range s.bands() {
		band := asSetting(inherited)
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

// checkQueues refuses pu-queue beside a parameter that the model of queueing PUs does not support.
func (s *Setting) checkQueues() error {
	for i, b := range s.bands() {
		var reason string
		switch load := b.Arrival * b.Length; {
		case !*b.queue || !s.modelsPUs():
			continue
		case b.release > 0:
			reason = "the busy periods follow from the queue, so pu-release has no meaning; give pu-length"
		case b.Law != radio.Geometric || b.busyPeriods() != radio.Geometric:
			reason = "packets arrive and end without memory, so pu-law and pu-busy-law must be geometric"
		case load >= 1-1e-15:
			reason = fmt.Sprintf("the load pu-arrival × pu-length is %.6g, so the queue would grow without end; keep it under 1", load)
		default:
			continue
		}
		if len(s.Bands) > 0 {
			return fmt.Errorf("band %d: pu-queue: %s", i+1, reason)
		}
		return fmt.Errorf("pu-queue: %s", reason)
	}
	return nil
}

// usedByBands returns the applies function of a PU parameter, which plays a part unless every band has a value of its own.
func usedByBands(same func(*Setting, band) bool) func(*Setting) bool {
	return func(s *Setting) bool {
		return s.modelsPUs() && slices.ContainsFunc(s.bands(), func(b band) bool { return same(s, b) })
	}
}
