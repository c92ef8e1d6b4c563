// Package scaling locates a transition from measurements at several sizes N: by sigmoids, by the crossing of the
// curves, and by their collapse onto one,
//
//	y = N^(−β/ν)·F((x − x_c)·N^(1/ν)).
//
// A measurement is a share of independent trials, or any quantity with a normal error. Both are fitted by maximum
// likelihood, so a share of 0 or 1 needs no special treatment.
//
// share.go has the error and the intervals of one share. sigmoid.go, crossing.go and collapse.go have the three fits,
// and guess.go the start of a collapse. trend.go and lobes.go find crossings; candidates.go and drift.go judge them.
// The fits take their curves from spline.go, their parameters from likelihood.go, their errors from bootstrap.go, and
// their warnings from doubts.go. rounding.go merges sizes and x that differ by rounding alone.
package scaling

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/fit"
	"csplua/internal/numeric"
)

// Point is a measurement of Y at a control parameter X and a size. Either all the points of a fit are shares or none.
type Point struct {
	Size, X, Y float64
	Err        float64 // the standard error of a Y that is no share
	Trials     float64 // the number of trials of which Y is a share, or 0
}

// Estimate is a fitted number with its standard error.
type Estimate struct{ Value, Err float64 }

// Goodness says how well a fit describes its points.
type Goodness struct {
	Chi2 float64 // for shares, the deviance: twice the log-likelihood by which the fit falls short of a perfect one
	DOF  int     // the points less the parameters
}

// PValue is the probability of a larger χ². For shares it holds where each point expects a few of either outcome.
func (g Goodness) PValue() float64 { return fit.Result{Chi2: g.Chi2, DOF: g.DOF}.PValue() }

func (p Point) isShare() bool { return p.Trials != 0 }

// largest bounds x, y and an error, and its inverse an error, so that their squares neither overflow nor vanish.
const largest = 1e120

func (p Point) check() error {
	switch {
	case !numeric.Finite(p.X) || !numeric.Finite(p.Y):
		return fmt.Errorf("is missing, NaN or infinite: x = %g, y = %g", p.X, p.Y)
	case !numeric.Finite(p.Size) || p.Size <= 0:
		return fmt.Errorf("must have a positive size, got %g", p.Size)
	case p.isShare() && !isCount(p.Trials):
		return fmt.Errorf("must have a positive whole number of trials, got %g", p.Trials)
	case p.isShare() && (p.Y < 0 || p.Y > 1):
		return fmt.Errorf("must be a share from 0 to 1, got y = %g", p.Y)
	case !p.isShare() && (!numeric.Finite(p.Err) || p.Err <= 0):
		return fmt.Errorf("must have a positive and finite error, got %g", p.Err)
	case max(math.Abs(p.X), math.Abs(p.Y), p.Err) > largest || (!p.isShare() && p.Err < 1/largest):
		return fmt.Errorf("needs other units: x = %g, y = %g, and the error is %g", p.X, p.Y, p.Err)
	}
	return nil
}

// prepare checks points, and returns them in the order of size and x. Shares that agree in both, up to
// rounding, are pooled.
func prepare(points []Point) ([]Point, error) {
	if len(points) == 0 {
		return nil, errors.New("there are no points")
	}
	for i, p := range points {
		if err := p.check(); err != nil {
			return nil, fmt.Errorf("point %d %w", i+1, err)
		}
		if p.isShare() != points[0].isShare() {
			return nil, fmt.Errorf("of the points 1 and %d, only one is a share", i+1)
		}
	}
	sorted := slices.Clone(points)
	unify(sorted, func(p *Point) *float64 { return &p.Size })
	unify(sorted, func(p *Point) *float64 { return &p.X })
	slices.SortStableFunc(sorted, func(a, b Point) int {
		return cmp.Or(cmp.Compare(a.Size, b.Size), compareX(a, b))
	})
	if !points[0].isShare() {
		return sorted, nil
	}
	var pooled []Point
	for _, same := range runs(sorted, func(a, b Point) bool { return a.Size == b.Size && a.X == b.X }) {
		var successes, trials float64
		for _, p := range same {
			successes += p.Y * p.Trials
			trials += p.Trials
		}
		y := successes / trials
		pooled = append(pooled, Point{Size: same[0].Size, X: same[0].X, Y: y, Err: ShareErr(y, trials), Trials: trials})
	}
	return pooled, nil
}

func sameSize(a, b Point) bool { return a.Size == b.Size }

func compareX(a, b Point) int { return cmp.Compare(a.X, b.X) }

// runs cuts items into stretches of those that are like their first.
func runs[T any](items []T, alike func(first, later T) bool) (stretches [][]T) {
	first := 0
	for i := 1; i <= len(items); i++ {
		if i == len(items) || !alike(items[first], items[i]) {
			stretches = append(stretches, items[first:i])
			first = i
		}
	}
	return stretches
}

// bySize splits prepared points into the curves of at least two sizes.
func bySize(points []Point) ([][]Point, error) {
	curves := runs(points, sameSize)
	if len(curves) < 2 {
		return nil, fmt.Errorf("at least two sizes are needed, but all points have the size %g", points[0].Size)
	}
	return curves, nil
}
