package decay

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"csplua/core/fit"
	"csplua/internal/numeric"
)

// Threshold is the density at which the decay is a power law.
type Threshold struct {
	Alpha, Err float64
	Bracketed  bool // false if it is an extrapolation
}

// The line goes through so many densities on each side of the change of sign.
// At an end of the range it takes more on the other side, to have the least number in all.
const (
	densitiesPerSide = 2
	leastDensities   = 3
)

var errNoTrend = errors.New("the curvature neither changes sign nor rises with alpha; add densities or longer runs")

// AlgorithmicThreshold finds the zero of the curvature, from a line through the
// four densities around its change of sign. Where a line cannot place the zero, it
// returns the middle of the two densities that bracket it, with half their gap as error.
//
// The densities must increase, and decays[i] is the fit at alphas[i].
func AlgorithmicThreshold(alphas []float64, decays []Decay) (Threshold, error) {
	return locate(alphas, make([]float64, len(alphas)), decays)
}

// locate is AlgorithmicThreshold for densities that have errors.
func locate(alphas, alphaErrs []float64, decays []Decay) (Threshold, error) {
	if err := checkDensities(alphas, decays); err != nil {
		return Threshold{}, err
	}
	above := firstAbove(decays)
	t, found := zeroOfLine(curvaturesAround(above, alphas, alphaErrs, decays))
	t.Bracketed = above > 0 && above < len(alphas)
	if !t.Bracketed {
		if !found {
			return t, errNoTrend
		}
		return t, nil
	}

	// The line knows nothing of a density whose energy vanished, and must not put the threshold below it.
	low, high := alphas[above-1], alphas[above]
	vanished := math.IsInf(decays[above-1].Curvature, -1)
	if found && (!vanished || t.Alpha >= low) {
		return t, nil
	}
	middleErr := math.Hypot(alphaErrs[above-1], alphaErrs[above]) / 2
	return Threshold{Alpha: (low + high) / 2, Err: math.Hypot((high-low)/2, middleErr), Bracketed: true}, nil
}

func checkDensities(alphas []float64, decays []Decay) error {
	if len(alphas) != len(decays) {
		return fmt.Errorf("the lists differ in length: %d densities and %d decays", len(alphas), len(decays))
	}
	for i, alpha := range alphas {
		if !numeric.Finite(alpha) {
			return fmt.Errorf("density %d is missing, NaN or infinite", i+1)
		}
		if i > 0 && alpha <= alphas[i-1] {
			return fmt.Errorf("the densities must increase, but %g follows %g", alpha, alphas[i-1])
		}
		if math.IsNaN(decays[i].Curvature) {
			return fmt.Errorf("the curvature at alpha = %g is NaN", alpha)
		}
	}
	return nil
}

// firstAbove returns the first index from which no curvature is negative.
func firstAbove(decays []Decay) int {
	above := 0
	for i, d := range decays {
		if d.Curvature < 0 {
			above = i + 1
		}
	}
	return above
}

// curvaturesAround returns the finite curvatures, against α, near a change of sign just below an index.
// It also returns the errors of those α.
func curvaturesAround(above int, alphas, alphaErrs []float64, decays []Decay) (near fit.Data, xErrs []float64) {
	first := max(min(above-densitiesPerSide, len(alphas)-leastDensities), 0)
	end := min(max(above+densitiesPerSide, leastDensities), len(alphas))
	for i := first; i < end; i++ {
		if numeric.Finite(decays[i].Curvature) {
			addPoint(&near, alphas[i], decays[i].Curvature, decays[i].CurvatureErr)
			xErrs = append(xErrs, alphaErrs[i])
		}
	}
	return near, xErrs
}

// zeroOfLine fits c = p₀ + p₁α and returns α₀ = −p₀/p₁. Its error is that of the line
// at α₀, over the slope. It finds nothing if the points fix no line, or one that does not rise.
func zeroOfLine(curvatures fit.Data, alphaErrs []float64) (t Threshold, found bool) {
	origin := originOf(curvatures.X)
	floats.AddConst(-origin, curvatures.X)
	line, err := fitLine(curvatures, alphaErrs)
	if err != nil {
		return t, false
	}
	intercept, slope := line.Params[0], line.Params[1]
	if !(slope > 0) {
		return t, false
	}
	t.Alpha = -intercept / slope
	t.Err = line.Propagate([]float64{1, t.Alpha}) / slope * scatter(line)
	t.Alpha += origin
	return t, true
}

// fitLine fits a line to points that also have errors δx. With the slope p₁ of a first fit, those add p₁·δx to the
// errors of y, in quadrature.
func fitLine(points fit.Data, xErrs []float64) (fit.Result, error) {
	first, err := fit.Polynomial(points, 1)
	if err != nil {
		return first, err
	}
	points.Err = slices.Clone(points.Err)
	for i, xErr := range xErrs {
		points.Err[i] = math.Hypot(points.Err[i], first.Params[1]*xErr)
	}
	return fit.Polynomial(points, 1)
}

// originOf returns where to measure increasing densities from. That is 0, unless they are so close together that
// the terms of the line's error would cancel.
func originOf(alphas []float64) float64 {
	const narrow = 1e-5 // their range over their size; the error loses the square of this
	if len(alphas) == 0 || alphas[len(alphas)-1]-alphas[0] > narrow*math.Abs(alphas[0]) {
		return 0
	}
	return alphas[0]
}
