package mac

import "handoffsim/stats/random"

// A lottery decides who sends an RTS. Rather than toss a coin for each pair, it
// draws the gaps between those that do the rarer thing, be that sending or keeping quiet.
type lottery struct {
	stream random.Stream
	chance float64           // that a pair sends
	gaps   *random.Geometric // for that chance; nil if all send
	skip   int64             // pairs before the next rare one
}

func (l *lottery) reset(chance float64, seed random.Seed) {
	if chance >= 1 {
		*l = lottery{}
		return
	}
	if l.gaps == nil || chance != l.chance {
		l.chance = chance
		l.gaps = random.NewGeometric(min(chance, 1-chance))
	}
	l.stream = *seed.Stream()
	l.skip = l.gaps.Draw(&l.stream) - 1
}

// draw moves the senders to the front, and returns their number.
func (l *lottery) draw(backlog []Request) (senders int) {
	quietIsRare := l.chance > 0.5
	last := len(backlog) - 1
	rare := 0
	next := l.skip
	for ; next <= int64(last); next += l.gaps.Draw(&l.stream) {
		from, to := int(next), rare
		if quietIsRare { // they gather at the back
			from = last - from
			to = last - to
		}
		backlog[to], backlog[from] = backlog[from], backlog[to]
		rare++
	}
	l.skip = next - int64(len(backlog))
	if quietIsRare {
		return len(backlog) - rare
	}
	return rare
}
