package trace

import (
	"math"
	"slices"

	"handoffsim/radio/trace/internal/numeric"
)

const (
	exactPowers = 1 << 20
	binsPerDB   = 1000
)

// A medianFinder finds the median power. It is exact for the first million powers. Past that it bins them
// to 0.001 dB, which is still exact for the two decimals of a sweep log.
type medianFinder struct {
	count  int
	powers []float64
	bins   []uint32 // how many powers fall into each bin; the first bin is for -inf
}

func (m *medianFinder) add(powers []float64) {
	for _, power := range powers {
		if math.IsNaN(power) {
			continue
		}
		m.count++
		if m.bins != nil {
			m.bins[powerBin(power)]++
			continue
		}
		m.powers = append(m.powers, power)
		if m.count > exactPowers {
			m.switchToBins()
		}
	}
}

func (m *medianFinder) switchToBins() {
	m.bins = make([]uint32, powerBin(numeric.LargestPower)+1)
	for _, power := range m.powers {
		m.bins[powerBin(power)]++
	}
	m.powers = nil
}

func powerBin(power float64) int {
	if power < -numeric.LargestPower {
		return 0
	}
	return int(float64(power*binsPerDB) + (numeric.LargestPower*binsPerDB + 1.5))
}

func (m *medianFinder) median() float64 {
	if m.count == 0 {
		return math.NaN()
	}
	slices.Sort(m.powers)
	return (m.nth((m.count-1)/2) + m.nth(m.count/2)) / 2
}

func (m *medianFinder) nth(n int) float64 {
	if m.bins == nil {
		return m.powers[n]
	}
	bin := 0
	for ; n >= int(m.bins[bin]); bin++ {
		n -= int(m.bins[bin])
	}
	if bin == 0 {
		return math.Inf(-1)
	}
	return float64(bin-1-numeric.LargestPower*binsPerDB) / binsPerDB
}
