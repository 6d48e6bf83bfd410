package experiments

import (
	"fmt"
	"strings"

	"handoffsim/sim"
)

// An Axis is a parameter and the values that it takes, spelled as on the command line.
type Axis struct {
	Param  string
	Values []string
}

// ParseAxis reads a list such as "2,6,10", an inclusive range from:to:step such
// as "0.01:0.1:0.01", or a list of both.
func ParseAxis(param, values string) (Axis, error) {
	p, ok := sim.LookupParam(param)
	if !ok {
		return Axis{}, fmt.Errorf("there is no parameter %q", param)
	}
	expanded, err := p.Values(strings.Split(values, ","), maxPoints)
	if err != nil {
		return Axis{}, err
	}
	return Axis{param, expanded}, nil
}
