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

// A Sample is an estimate together with a residual for each run, which says how far that run pulls
// the estimate. The standard error comes from the residuals, so two samples can be paired run for run.
type Sample struct {
	mean      float64
	residuals []float64 // one for each run; NaN for a run that has no value
}

// Ratio estimates R = Σ numerators / Σ denominators, given a numerator and a denominator for each run.
// Its error is that of the delta method: a run's residual is (numerator − R·denominator) / mean denominator.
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
			residual = (residual/d - s.mean) * d // this form is exactly 0 when all runs have the same ratio
		}
		s.residuals[run] = residual / (bottom / float64(len(denominators)))
	}
	return s
}

// Sectioned returns the sample of a statistic that was computed from all runs pooled. Its error comes
// from perRun, which holds the same statistic of each run alone, or NaN for a run that has none.
// The method suits only a statistic that changes smoothly with the data. A quantile of whole numbers does not.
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
