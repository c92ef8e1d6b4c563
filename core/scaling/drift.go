package scaling

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"csplua/internal/numeric"
	"csplua/internal/warn"
)

// warnOfDrift reports whether three or more curves miss a common point by more than chance allows. It compares the
// curves, which are independent, and not the crossings of the pairs, which share sizes and are far from normal.
// A common point has two coordinates, so χ² has two degrees of freedom fewer than there are curves.
func warnOfDrift(ctx context.Context, curves []curve, r Crossings) bool {
	const (
		falseAlarms = 0.005
		reach       = 3 // errors of x_c; further out, curves that merge would have common points
	)
	if len(curves) < 3 || !r.All.Reliable {
		return false
	}
	places := []float64{r.All.X.Value - reach*r.All.X.Err, r.All.X.Value + reach*r.All.X.Err}
	for _, pair := range r.Pairs {
		if pair.Reliable {
			places = append(places, pair.X.Value)
		}
	}
	common := Goodness{Chi2: leastDisagreement(curves, slices.Min(places), slices.Max(places)), DOF: len(curves) - 2}
	if !(common.PValue() < falseAlarms) {
		return false
	}
	warn.Printf(ctx, "the crossing drifts with the size: a common point has χ²/dof = %.1f/%d, and the pairs cross "+
		"at x = %s; extrapolate those or drop the small sizes, and do not quote x_c",
		common.Chi2, common.DOF, placesOf(r.Pairs))
	return true
}

// leastDisagreement searches a grid, and then between its nodes: precise curves make a minimum narrower than a step.
func leastDisagreement(curves []curve, low, high float64) float64 {
	const (
		steps     = 100
		tolerance = 1e-6 // of a step
	)
	chi2 := func(x float64) float64 { return disagreement(curves, x) }
	best, least := low, math.Inf(1)
	for _, x := range floats.Span(make([]float64, steps+1), low, high) {
		if here := chi2(x); here < least {
			best, least = x, here
		}
	}
	step := (high - low) / steps
	_, refined := numeric.Minimum(chi2, best-step, best+step, tolerance*step)
	return min(least, refined)
}

// disagreement is χ² of the predictors of some curves at x, about their weighted mean.
func disagreement(curves []curve, x float64) (chi2 float64) {
	values, weights := make([]float64, len(curves)), make([]float64, len(curves))
	for i, c := range curves {
		gradient := make([]float64, len(c.params))
		values[i] = c.predict(c.params, Point{X: x}, gradient)
		weights[i] = 1 / c.variance(gradient)
	}
	mean := stat.Mean(values, weights)
	for i, y := range values {
		chi2 += weights[i] * (y - mean) * (y - mean)
	}
	return chi2
}
