package scaling

import (
	"context"
	"fmt"
	"slices"

	"csplua/core/rng"
)

// Crossing is where the curves of the sizes from Smallest to Largest meet.
type Crossing struct {
	Smallest, Largest float64
	Found             bool // within the range of x that the curves share; if not, X and Y mean nothing
	Reliable          bool // it is the only one, nine resamples in ten have it, and the curves differ on both sides
	X, Y              Estimate
}

// Crossings are those of all curves together, and of each two successive sizes.
type Crossings struct {
	Goodness            // of the smooth curves
	All      Crossing   // the first of Each
	Each     []Crossing // every crossing of all curves together that stands out of the noise, or else the likeliest
	Pairs    []Crossing // for a pair that has several, the one nearest to All
	Drifting bool       // the curves miss a common point by more than chance allows
	Reason   string     // why All is not reliable
}

// curve is a spline through the points of one size.
type curve struct {
	model
	state
	points []Point
	knots  []float64
}

// Cross smooths the points of each size by a spline, and finds the x at which the splines have no trend with ln N.
// For two sizes that is where they cross. It assumes nothing of how the curves scale.
func Cross(ctx context.Context, points []Point, bootstrap Bootstrap) (Crossings, error) {
	curves, err := smoothEach(ctx, points)
	if err != nil {
		return Crossings{}, err
	}
	groups := groupsOf(curves)
	candidates, err := candidatesOf(groups)
	if err != nil {
		return Crossings{}, err
	}
	resamples, err := resample(ctx, bootstrap, func(random *rng.Source) []meeting {
		redrawn := make([]curve, len(curves))
		for i, c := range curves {
			redrawn[i] = c.fitted(ctx, c.redraw(c.points, c.params, random))
		}
		return meetAgain(groupsOf(redrawn), candidates)
	})
	if err != nil {
		return Crossings{}, err
	}
	r := gather(ctx, groups, candidates, resamples)
	for _, c := range curves {
		r.Chi2 += c.chi2
		r.DOF += len(c.points) - len(c.params)
	}
	return r, nil
}

func smoothEach(ctx context.Context, points []Point) ([]curve, error) {
	points, err := prepare(points)
	if err != nil {
		return nil, err
	}
	sizes, err := bySize(points)
	if err != nil {
		return nil, err
	}
	curves := make([]curve, len(sizes))
	for i, ofSize := range sizes {
		curves[i], err = smooth(ctx, ofSize)
		if err != nil {
			return nil, fmt.Errorf("at the size %g, %w", ofSize[0].Size, err)
		}
	}
	return curves, context.Cause(ctx)
}

// smooth fits a spline to the points of one size. It has half as many knots again as the points ask for: the
// bootstrap cannot see the bias of too stiff a curve, but does see the noise of a supple one.
func smooth(ctx context.Context, points []Point) (curve, error) {
	abscissae, err := support(points, xOf)
	if err != nil {
		return curve{}, err
	}
	with := func(knots int) curve {
		s := newSpline(abscissae, knots)
		flat := state{params: make([]float64, len(s.knots))}
		return curve{model: model{predict: s.predict}, state: flat, knots: s.knots}.fitted(ctx, points)
	}
	asked := chooseKnots(len(abscissae), func(knots int) float64 { return with(knots).chi2 })
	return with(min(asked+(asked+1)/2, mostKnots)), nil
}

// fitted is the curve with its values fitted to some points. Between the outer knots, a share of 0 or 1 could drive
// a value to infinity, and make the spline swing between the other points. So it moves inwards by a part of a trial.
func (c curve) fitted(ctx context.Context, points []Point) curve {
	const partOfTrial, mostShift = 0.25, 0.01
	bounded := slices.Clone(points)
	for i, p := range points {
		if p.isShare() && p.X >= c.knots[0] && p.X <= c.knots[len(c.knots)-1] {
			margin := min(partOfTrial/p.Trials, mostShift)
			bounded[i].Y = min(max(p.Y, margin), 1-margin)
		}
	}
	c.state = c.maximise(ctx, bounded, c.params)
	c.chi2 = c.evaluate(points, c.params).chi2
	c.points = points
	return c
}

// groupsOf lists all the curves, and then each successive pair.
func groupsOf(curves []curve) [][]curve {
	groups := [][]curve{curves}
	for i := 1; i < len(curves); i++ {
		groups = append(groups, curves[i-1:i+1])
	}
	return groups
}
