package sim

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Values returns the values that some items spell, of which there may be up to limit.
// For a numeric parameter an item may be an inclusive range from:to:step, such as 0.01:0.1:0.01.
func (p Param) Values(items []string, limit int) (values []string, err error) {
	for _, item := range items {
		if !p.Numeric() || !strings.Contains(item, ":") {
			values = append(values, strings.TrimSpace(item))
			continue
		}
		steps, err := expandRange(item, limit-len(values))
		if errors.Is(err, errOverLimit) {
			err = fmt.Errorf("is over the limit of %d values", limit)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the range %q %w", p.Name, item, err)
		}
		values = append(values, steps...)
	}
	return values, nil
}

var errOverLimit = errors.New("over the limit")

// expandRange counts in exact decimals, so that 0.01:0.1:0.01 ends on 0.1.
func expandRange(text string, limit int) ([]string, error) {
	var bounds []*big.Rat
	for part := range strings.SplitSeq(text, ":") {
		bounds = append(bounds, parseDecimal(strings.TrimSpace(part)))
	}
	if len(bounds) != 3 || slices.Contains(bounds, nil) || bounds[2].Sign() == 0 {
		return nil, errors.New("is not from:to:step, three numbers with a step other than 0")
	}
	from, to := bounds[0], bounds[1]
	step := bounds[2]
	steps := new(big.Rat).Sub(to, from)
	steps.Quo(steps, step)
	if steps.Sign() < 0 {
		return nil, errors.New("is empty: its step leads away from its end")
	}
	if steps.Cmp(big.NewRat(int64(limit), 1)) >= 0 {
		return nil, errOverLimit
	}
	fromDigits, _ := from.FloatPrec()
	stepDigits, _ := step.FloatPrec()
	values := make([]string, new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()+1)
	for i := range values {
		values[i] = from.FloatString(max(fromDigits, stepDigits))
		from.Add(from, step)
	}
	return values, nil
}

func parseDecimal(text string) *big.Rat {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(value) > 1e30 || strings.ContainsAny(text, "xXnN") {
		return nil
	}
	if math.Abs(value) < 1e-30 {
		return new(big.Rat)
	}
	exact, _ := new(big.Rat).SetString(text)
	return exact
}
