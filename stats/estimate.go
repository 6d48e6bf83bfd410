// Package stats estimates quantities from independent runs: ratios, quantiles
// and their paired differences, with standard errors and 95% intervals.
//
// NaN stands for a value that does not exist, such as the error of one run.
package stats

import (
	"math"
)

// An Estimate is a value with its uncertainty.
type Estimate struct {
	Mean      float64
	StdErr    float64
	Low, High float64 // the 95% interval, from Student's t
}

// HalfWidth returns half the width of the 95% interval.
func (e Estimate) HalfWidth() float64 { return (e.High - e.Low) / 2 }

// A Sample is an estimate together with how far each run pulls it.
type Sample struct {
	mean      float64
	residuals []float64 // one for each run; NaN where a run says nothing
}

// Ratio estimates Σ numerators / Σ denominators, given one of each for each run.
func Ratio(numerators, denominators []float64) Sample {
	var top, bottom float64
	informative := 0
	for run, d := range denominators {
		top += numerators[run]
		bottom += d
		if d != 0 {
			informative++
		}
	}
	if bottom == 0 || math.IsNaN(top) {
		return Sample{mean: math.NaN()}
	}
	s := Sample{mean: top / bottom}
	if informative < 2 {
		return s
	}
	s.residuals = make([]float64, len(denominators))
	for run, d := range denominators {
		residual := numerators[run]
		if d != 0 {
			residual = (residual/d - s.mean) * d // exactly 0 when the runs agree
		}
		s.residuals[run] = residual / (bottom / float64(len(denominators)))
	}
	return s
}

// Sectioned takes a statistic of all runs pooled, such as a quantile, and gets
// its error from the same statistic of each run alone (NaN where it has none).
// That suits only a statistic that is smooth, which a quantile of whole numbers is not.
func Sectioned(pooled float64, perRun []float64) Sample {
	s := Sample{mean: pooled, residuals: make([]float64, len(perRun))}
	for run, value := range perRun {
		s.residuals[run] = value - pooled
	}
	return s
}

// Minus returns s − other, paired run for run.
func (s Sample) Minus(other Sample) Sample {
	d := Sample{mean: s.mean - other.mean}
	for run := range min(len(s.residuals), len(other.residuals)) {
		d.residuals = append(d.residuals, s.residuals[run]-other.residuals[run])
	}
	return d
}

// Estimate returns the value, its standard error and its interval.
func (s Sample) Estimate() Estimate {
	stdErr, runs := s.stdErr()
	if math.IsNaN(stdErr) {
		return Estimate{s.mean, math.NaN(), math.NaN(), math.NaN()}
	}
	half := float64(StudentCritical(runs-1) * stdErr)
	return Estimate{s.mean, stdErr, s.mean - half, s.mean + half}
}

// stdErr returns the standard error, and the number of runs that it comes from.
func (s Sample) stdErr() (stdErr float64, runs int) {
	squares := 0.0
	for _, r := range s.residuals {
		if !math.IsNaN(r) {
			squares += float64(r * r) // the conversion rules out fused multiply-add
			runs++
		}
	}
	if runs < 2 {
		return math.NaN(), runs
	}
	return math.Sqrt(squares / float64(runs-1) / float64(runs)), runs
}
