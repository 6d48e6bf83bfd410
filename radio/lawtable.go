package radio

// lawTableRoom is how many values the lawTables of one run may hold together. They then take about 1 MB.
const lawTableRoom = 1 << 17

// A lawTable caches the probability that a free period has so many slots or more.
// Under the Pareto law, each such probability takes two logarithms and two exponentials.
type lawTable struct {
	atLeast func(slots int64) float64
	known   []float64 // by slots; 0 where the value is not known
	limit   int       // the greatest length of known
}

// staysFree returns the probability that a period which has lasted age slots lasts so many more.
func (t *lawTable) staysFree(age, slots int64) float64 {
	if end := age + slots; uint64(end) < uint64(len(t.known)) && t.known[end] != 0 && t.known[age] != 0 {
		return t.known[end] / t.known[age]
	}
	reached := t.at(age)
	if reached == 0 {
		return 0
	}
	return t.at(age+slots) / reached
}

// at returns atLeast(slots).
func (t *lawTable) at(slots int64) float64 {
	if uint64(slots) < uint64(len(t.known)) && t.known[slots] != 0 {
		return t.known[slots]
	}
	chance := t.atLeast(slots)
	if chance > 0 && uint64(slots) < uint64(t.limit) {
		growth := max(0, int(slots)+1-len(t.known))
		t.known = append(t.known, make([]float64, growth)...)
		t.known[slots] = chance
	}
	return chance
}
