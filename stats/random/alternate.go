package random

// Alternate fills lengths with draws from first and second in turn.
func Alternate(s *Stream, first, second Period, lengths *[32]int64) {
	_, firstIsPareto := first.(*pareto)
	_, secondIsPareto := second.(*pareto)
	if firstIsPareto || secondIsPareto {
		alternateInPasses(s, [2]Period{first, second}, lengths)
		return
	}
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

// alternateInPasses gives the lengths that Draw would, but is faster for Pareto periods. Each of those needs two
// series, one term after another. In a pass over many periods, the processor works on several series at once.
func alternateInPasses(s *Stream, periods [2]Period, lengths *[32]int64) {
	var laws [32]*pareto // nil for a period of another law
	var roots, roundings [32]float64
	for i := range lengths {
		laws[i], _ = periods[i%2].(*pareto)
		if laws[i] == nil {
			lengths[i] = periods[i%2].Draw(s)
			continue
		}
		roots[i] = s.positive()
		roundings[i] = s.Float64()
	}
	for i, law := range laws {
		if law != nil {
			roots[i] = Log(roots[i]) / law.shape
		}
	}
	expAll(&roots)
	for i, law := range laws {
		if law != nil {
			lengths[i] = slots(max(1, law.scale/roots[i]) + roundings[i])
		}
	}
}

func (g *Geometric) isOneTable() bool { return g.top != nil && g.digits == nil }
