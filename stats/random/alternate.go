package random

// Alternate fills lengths with draws from first and second in turn.
func Alternate(s *Stream, first, second Period, lengths *[32]int64) {
	a, aIsGeometric := first.(*Geometric)
	b, bIsGeometric := second.(*Geometric)
	if !aIsGeometric || !bIsGeometric || !a.isOneTable() || !b.isOneTable() {
		for i := 0; i < len(lengths); i += 2 {
			lengths[i] = first.Draw(s)
			lengths[i+1] = second.Draw(s)
		}
		return
	}
	// Short geometric periods are most of a run's draws. Each takes only 32 random
	// bits here, which keeps the probability of every length right to within 2^-32.
	tableA, tableB := a.top, b.top
	longest := int64(0) // no length is above this
	for i := 0; i < len(lengths); i += 2 {
		bits := s.pcg.Uint64()
		x := tableA.drawHalf(uint32(bits)) + 1
		y := tableB.drawHalf(uint32(bits>>32)) + 1
		lengths[i] = x
		lengths[i+1] = y
		longest |= x | y
	}
	// A length above tail only says that the period is that long or longer, so its rest is drawn now.
	for i := 0; longest > tail && i < len(lengths); i++ {
		if lengths[i] > tail {
			lengths[i] = tail + [...]*Geometric{a, b}[i%2].Draw(s)
		}
	}
}

func (g *Geometric) isOneTable() bool { return g.top != nil && g.digits == nil }
