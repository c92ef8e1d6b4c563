package scaling

import (
	"context"
	"errors"
	"math"

	"csplua/internal/warn"
)

// Sigmoid is the probability shape(±(x − Midpoint)/Width), with the sign + if it is Rising.
type Sigmoid struct {
	Goodness
	Midpoint, Width Estimate
	Rising          bool
	Converged       bool
	Points          []Point // the pooled shares
	Model           func(x float64) float64
}

// FitSigmoid fits shares by maximum likelihood, whatever their sizes. The errors follow from Fisher's information.
// Shares that have no best width, because a step fits them, give [ErrSeparated].
func FitSigmoid(ctx context.Context, shares []Point, shape Shape) (Sigmoid, error) {
	points := make([]Point, len(shares))
	for i, p := range shares {
		if !p.isShare() {
			return Sigmoid{}, errors.New("a sigmoid is fitted to shares, so every point needs trials")
		}
		points[i] = Point{Size: 1, X: p.X, Y: p.Y, Trials: p.Trials}
	}
	points, err := prepare(points)
	if err != nil {
		return Sigmoid{}, err
	}
	abscissae, err := support(points, xOf)
	if err != nil {
		return Sigmoid{}, err
	}
	line := newSpline(abscissae, 2)
	best := model{shape: shape, predict: line.predict}.maximise(ctx, points, make([]float64, 2))
	if ctx.Err() != nil {
		return Sigmoid{}, context.Cause(ctx)
	}

	// The predictor goes from a to b over the span between the knots.
	a, b := best.params[0], best.params[1]
	span := line.knots[1] - line.knots[0]
	rise := b - a
	riseErr := math.Sqrt(best.variance([]float64{-1, 1}))
	if !(math.Abs(rise) > 1e-4*riseErr) {
		return Sigmoid{}, errors.New("the shares neither rise nor fall with x, so they have no midpoint")
	}
	midpoint := line.knots[0] - span*a/rise
	r := Sigmoid{
		Goodness:  Goodness{Chi2: best.chi2, DOF: len(points) - 2},
		Midpoint:  Estimate{midpoint, span * math.Sqrt(best.variance([]float64{-b, a})) / (rise * rise)},
		Width:     Estimate{span / math.Abs(rise), span * riseErr / (rise * rise)},
		Rising:    rise > 0,
		Converged: best.converged,
		Points:    points,
		Model:     func(x float64) float64 { return shape.mean(points[0], (x-midpoint)*rise/span) },
	}
	if !r.Converged {
		warn.Printf(ctx, stoppedShort)
	}
	warnOfExtrapolation(ctx, "midpoint", midpoint, points)
	warnOfVagueScale(ctx, "width", r.Width)
	return r, nil
}
