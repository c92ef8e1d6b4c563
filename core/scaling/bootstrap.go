package scaling

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"csplua/core/parallel"
	"csplua/core/rng"
	"csplua/internal/numeric"
)

// Bootstrap says how errors are found: all points are drawn anew from the fit, so many times, and fitted again.
// Each resample has a stream of its own, so the errors do not depend on the number of jobs.
type Bootstrap struct {
	Resamples int
	Seed      uint64
}

// redraw returns the points as they might have come out if the model were true.
func (m model) redraw(points []Point, params []float64, random *rng.Source) []Point {
	const rarest = 1e-15 // the sampler takes logarithms of both probabilities
	drawn := slices.Clone(points)
	gradient := make([]float64, len(params))
	for i, p := range points {
		mean := m.shape.mean(p, m.predict(params, p, gradient))
		if p.isShare() {
			successes := distuv.Binomial{N: p.Trials, P: min(max(mean, rarest), 1-rarest), Src: random}
			drawn[i].Y = successes.Rand() / p.Trials
		} else {
			drawn[i].Y = distuv.Normal{Mu: mean, Sigma: p.Err, Src: random}.Rand()
		}
	}
	return drawn
}

// spread is the standard deviation of a statistic over the resamples that have it.
type spread struct {
	deviation float64
	reliable  bool // few resamples lack it
}

// resample returns what each resample of a bootstrap finds.
func resample[T any](ctx context.Context, b Bootstrap, find func(random *rng.Source) T) ([]T, error) {
	if b.Resamples < 2 {
		return nil, fmt.Errorf("resamples must be at least 2, got %d", b.Resamples)
	}
	resamples, err := parallel.Map(ctx, b.Resamples, func(_ context.Context, i int) (T, error) {
		random := rng.New(rng.Derive(b.Seed, uint64(i)))
		return find(&random), nil
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return resamples, err
}

// spreadOf takes a statistic, which is NaN where a resample has none.
func spreadOf[T any](resamples []T, statistic func(T) float64) spread {
	const leastShare = 0.9
	var values []float64
	for _, r := range resamples {
		if x := statistic(r); numeric.Finite(x) {
			values = append(values, x)
		}
	}
	if len(values) < 2 {
		return spread{deviation: math.Inf(1)}
	}
	return spread{stat.StdDev(values, nil), float64(len(values)) >= leastShare*float64(len(resamples))}
}
