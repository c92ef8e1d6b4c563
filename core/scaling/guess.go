package scaling

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"csplua/internal/numeric"
)

// search finds the best collapse. It ranks a grid of exponents by a rough fit, descends from the first few, and then
// lets the data choose the number of knots, which gives the stiff fit. The supple one is the result. It has a few more
// knots, since the bootstrap cannot see a stiff curve's bias.
func (c *collapse) search(ctx context.Context) (stiff, supple trial) {
	const (
		roughKnots = 7
		descents   = 4
	)
	limit := max((len(c.points)-len(c.free))/2, 3)
	knots := min(roughKnots, limit)
	var ranked []trial
	for _, e := range c.grid() {
		if ctx.Err() == nil {
			ranked = append(ranked, c.start(e, knots))
		}
	}
	slices.SortStableFunc(ranked, func(a, b trial) int { return cmp.Compare(a.chi2, b.chi2) })

	best := noTrial()
	refit := func(from trial, knots int) trial {
		t := c.refit(ctx, from, knots)
		if t.chi2 < best.chi2 {
			best = t
		}
		return t
	}
	for _, rough := range ranked[:min(descents, len(ranked))] {
		refit(rough, knots)
	}
	tried := map[int]trial{}
	knots = chooseKnots(limit-1, func(knots int) float64 {
		tried[knots] = refit(best, knots)
		return tried[knots].chi2 + fewPointsPenalty(len(c.free)+knots, len(c.points))
	})
	// The least χ² of all may belong to a curve that follows the noise, so the last fit does not start there.
	return tried[knots], refit(tried[knots], min(knots+1+knots/4, limit, mostKnots+1))
}

// refit places some knots for the exponents of an earlier fit, and descends from there.
func (c *collapse) refit(ctx context.Context, from trial, knots int) trial {
	if !numeric.Finite(from.chi2) {
		return from
	}
	t := c.start(c.exponentsOf(from.params), knots)
	if numeric.Finite(t.chi2) {
		t.state = t.maximise(ctx, c.points, t.params)
	}
	return t
}

// fewPointsPenalty is the term 2k(k + 1)/(n − k − 1) that corrects Akaike's criterion for k parameters and n points.
// Without it, a supple curve and wrong exponents can together thread the noise of a few points.
func fewPointsPenalty(k, n int) float64 { return float64(2*k*(k+1)) / float64(n-k-1) }

func noTrial() trial { return trial{state: state{chi2: math.Inf(1)}} }

// grid lists first guesses: x_c at the quantiles of x, which are dense where the points are, and ν from 1/4 to 10.
func (c *collapse) grid() (guesses []exponents) {
	const places, powers = 19, 9
	criticals := []float64{c.given[critical]}
	if slices.Contains(c.free, critical) {
		xs := make([]float64, len(c.points))
		for i, p := range c.points {
			xs[i] = p.X
		}
		slices.Sort(xs)
		criticals = floats.Span(make([]float64, places), 0, 1)
		for i, share := range criticals {
			criticals[i] = stat.Quantile(share, stat.LinInterp, xs, nil)
		}
	}
	sharpnesses := []float64{c.given[sharpness]}
	if slices.Contains(c.free, sharpness) {
		sharpnesses = floats.LogSpan(make([]float64, powers), 0.1, 4)
	}
	for _, x := range slices.Compact(criticals) {
		e := exponents{critical: x, decay: c.decayAt(x)}
		for _, e[sharpness] = range sharpnesses {
			guesses = append(guesses, e)
		}
	}
	return guesses
}

// decayAt guesses β/ν from y(x_c) = N^(−β/ν)·F(0), with the point of each size that is nearest to x_c.
func (c *collapse) decayAt(x float64) float64 {
	if !slices.Contains(c.free, decay) {
		return c.given[decay]
	}
	var logSizes, logValues []float64
	for _, ofSize := range c.sizes {
		p := slices.MinFunc(ofSize, func(a, b Point) int { return cmp.Compare(math.Abs(a.X-x), math.Abs(b.X-x)) })
		logSizes = append(logSizes, math.Log(p.Size))
		logValues = append(logValues, math.Log(math.Hypot(p.Y, p.Err)))
	}
	_, slope := stat.LinearRegression(logSizes, logValues, nil, false)
	return -slope
}

// start places the knots for some exponents, and finds their values by one linear fit.
func (c *collapse) start(e exponents, knots int) trial {
	abscissae, err := support(c.points, e.abscissa)
	if err != nil || len(abscissae) < 2 {
		return noTrial()
	}
	t := trial{spline: newSpline(abscissae, knots)}
	t.model = c.modelWith(t.spline)

	scaled := make([]Point, len(c.points))
	for i, p := range c.points {
		y, sigma := linearised(p)
		factor := math.Pow(p.Size, e[decay])
		scaled[i] = Point{X: e.abscissa(p), Y: y * factor, Err: sigma * factor}
	}
	flat := model{predict: t.spline.predict}.evaluate(scaled, make([]float64, len(t.knots)))
	var params []float64
	for _, index := range c.free {
		params = append(params, e[index])
	}
	t.state = t.evaluate(c.points, append(params, flat.solve(flat.score, leastDamping)...))
	if !numeric.Finite(t.chi2) {
		return noTrial()
	}
	return t
}

// linearised returns a point's own estimate of its predictor, with an error. For a share that is the logit after half
// a trial is added to either outcome.
func linearised(p Point) (eta, sigma float64) {
	if !p.isShare() {
		return p.Y, p.Err
	}
	successes := p.Y*p.Trials + 0.5
	failures := (1-p.Y)*p.Trials + 0.5
	return math.Log(successes / failures), math.Sqrt(1/successes + 1/failures)
}
