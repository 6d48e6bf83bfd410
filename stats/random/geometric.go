package random

// Never is the length of a period that does not end. It outlasts any run, and
// adding a slot number to it does not overflow.
const Never int64 = 1 << 61

// tail is the outcome of an alias table that means "255 or more".
const tail = aliasSize - 1

// Geometric is the number of trials up to and including the first success. It
// is safe for concurrent use.
type Geometric struct {
	// The base-256 digits of a geometric number are independent, so a rare
	// success costs a table look-up for each digit and no logarithm.
	digits []*aliasTable // the lower digits, highest first
	top    *aliasTable   // all higher digits as one number, drawn again after each tail; nil if every draw is Never
}

// NewGeometric returns the distribution for the success probability p in
// [0, 1]. Below 2^-54 its draws are [Never].
func NewGeometric(p float64) *Geometric {
	g := new(Geometric)
	if p < 0x1p-54 {
		return g
	}
	for p < 1.0/128 {
		g.digits = append([]*aliasTable{newAliasTable(powers(1 - p))}, g.digits...)
		for range aliasBits {
			p = float64(p * (2 - p)) // the probability of a success in twice as many trials
		}
	}
	weights := powers(1 - p)
	weights[tail] /= p
	g.top = newAliasTable(weights)
	return g
}

func powers(x float64) (weights [aliasSize]float64) {
	weights[0] = 1
	for i := 1; i < aliasSize && weights[i-1] > 0x1p-80; i++ {
		weights[i] = weights[i-1] * x
	}
	return weights
}

// Draw returns a number of trials, at least 1.
func (g *Geometric) Draw(s *Stream) int64 {
	if g.top == nil {
		return Never
	}
	failures := g.top.draw(s.pcg.Uint64())
	for last := failures; last == tail; failures += last {
		last = g.top.draw(s.pcg.Uint64())
	}
	for _, digit := range g.digits {
		failures = min(failures, Never>>aliasBits)<<aliasBits | digit.draw(s.pcg.Uint64())
	}
	return failures + 1
}

// Residual is the same as Draw, since the distribution has no memory.
func (g *Geometric) Residual(s *Stream) int64 { return g.Draw(s) }
