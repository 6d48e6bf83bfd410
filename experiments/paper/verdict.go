package paper

import (
	"fmt"
	"math"

	"handoffsim/mac"
)

// An Outcome is one of the four things that a [Verdict] can say of a claim.
type Outcome string

const (
	// Holds means that most comparisons support the claim, that none contradicts it,
	// and that any further condition, such as a doubling, is met.
	Holds Outcome = "holds"
	// HoldsInPart means that there is evidence on both sides, or that the claim's
	// direction is right and its further condition fails.
	HoldsInPart Outcome = "holds in part"
	// DoesNotHold means that there is evidence against the claim, and none for it.
	DoesNotHold Outcome = "does not hold"
	// Inconclusive means that there is too little evidence for any of the others.
	Inconclusive Outcome = "inconclusive"
)

// A Verdict is what the runs, or the model, say of a claim.
type Verdict struct {
	Text      string
	Occupancy mac.Occupancy
	Outcome   Outcome
	// Holds is true if the Outcome is [Holds].
	Holds bool
	// Neighbouring curves are compared at each point. A gap of over three standard errors counts in
	// Support or in Contradict, and any other gap counts in Undecided.
	Support, Contradict, Undecided int
	// Finding gives the numbers behind "the more so" or "drastically". It is empty for other claims.
	Finding string
	// Part says what holds of a claim that holds in part, such as "from N = 6 up". Otherwise it is empty.
	Part string
	// Exception gives the cause of what does not hold, and the flag that removes it.
	// It is empty except at the default options, for which that cause has been examined.
	Exception string
}

func (v *Verdict) directionHolds() bool { return v.Contradict == 0 && v.Support > v.Undecided }

// A scope is the part of a claim that some of its orders make over some points of the x axis.
type scope struct {
	orders   []order
	from, to int // the indices of the first point and of the one after the last
	text     string
}

// judge gives the verdict on a claim. The curves are those of one occupancy rule.
func (c claim) judge(curves []Curve, valueOf reading) Verdict {
	whole := scope{orders: c.orders, to: len(curves[0].Points), text: "in its direction"}
	v := whole.tally(curves, valueOf)
	v.Text = c.text
	v.Occupancy = curves[0].Occupancy
	further, finding := c.testFurther(whole, curves, valueOf)
	v.Finding = finding
	switch {
	case v.directionHolds() && further == met:
		v.Outcome = Holds
		v.Holds = true
	case v.directionHolds() && further == failed, v.Support > 0 && v.Contradict > 0:
		v.Outcome = HoldsInPart
		v.Part = c.partThatHolds(whole, curves, valueOf)
	case v.Contradict > 0:
		v.Outcome = DoesNotHold
	default:
		v.Outcome = Inconclusive
	}
	return v
}

// tally counts the comparisons of a scope.
func (s scope) tally(curves []Curve, valueOf reading) (v Verdict) {
	for _, o := range s.orders {
		for i := s.from; i < s.to; i++ {
			above, below := valueOf(&curves[o.above].Points[i]), valueOf(&curves[o.below].Points[i])
			gap := above.Mean - below.Mean
			decisive := decisiveErrors * math.Hypot(above.StdErr, below.StdErr)
			switch {
			case gap > decisive:
				v.Support++
			case gap < -decisive:
				v.Contradict++
			default:
				v.Undecided++
			}
		}
	}
	return v
}

// testFurther tests the claim's further condition within a scope. For a claim without one, the result is met.
func (c claim) testFurther(s scope, curves []Curve, valueOf reading) (result testResult, finding string) {
	if c.further == nil {
		return met, ""
	}
	highest, lowest := curves[s.orders[len(s.orders)-1].above], curves[s.orders[0].below]
	highest.Points = highest.Points[s.from:s.to]
	lowest.Points = lowest.Points[s.from:s.to]
	result, finding = c.further.test(highest, lowest, valueOf)
	if result == untestable {
		finding = "a value that the claim needs is missing"
	}
	return result, finding
}

// partThatHolds describes the scope that has the most support, among those in which the claim's direction holds.
func (c claim) partThatHolds(whole scope, curves []Curve, valueOf reading) string {
	var best scope
	mostSupport := 0
	for _, s := range whole.withItsEnds(curves[0]) {
		if v := s.tally(curves, valueOf); v.directionHolds() && v.Support > mostSupport {
			best = s
			mostSupport = v.Support
		}
	}
	if mostSupport == 0 {
		v := whole.tally(curves, valueOf)
		return fmt.Sprintf("in %d of its %d comparisons", v.Support, v.Support+v.Contradict+v.Undecided)
	}
	if further, _ := c.testFurther(best, curves, valueOf); further == failed {
		return best.text + ", but " + c.further.failure
	}
	return best.text
}

// withItsEnds returns the whole scope, and each part of it that keeps one end of the curves or of the x axis.
func (s scope) withItsEnds(axis Curve) []scope {
	scopes := []scope{s}
	for i := 1; i < len(s.orders); i++ {
		scopes = append(scopes,
			scope{s.orders[i:], s.from, s.to, "from " + s.orders[i].from + " up"},
			scope{s.orders[:i], s.from, s.to, "up to " + s.orders[i-1].to})
	}
	for i := 1; i < s.to; i++ {
		scopes = append(scopes,
			scope{s.orders, i, s.to, "from " + arrivalLabel(&axis.Points[i]) + " up"},
			scope{s.orders, s.from, i, "up to " + arrivalLabel(&axis.Points[i-1])})
	}
	return scopes
}
