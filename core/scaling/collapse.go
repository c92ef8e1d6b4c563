package scaling

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/rng"
	"csplua/internal/numeric"
)

// Form says which parameters of y = N^(−β/ν)·F((x − x_c)·N^(1/ν)) are known. The zero Form fits x_c and ν, with β = 0.
type Form struct {
	Critical, Nu *float64 // fitted if nil
	BetaOverNu   float64
	FitBeta      bool // fits β/ν, in place of the value above
}

// Collapsed is a fit of all sizes to one curve F. A parameter that was given has an error of 0.
type Collapsed struct {
	Goodness
	Critical, Nu, BetaOverNu Estimate
	Knots                    int    // of the spline that stands for F
	Converged                bool   // the fit did, so did nine resamples out of ten, and the scaled sizes overlap
	Reason                   string // why not
	Points                   []Point
	Scaled                   []Point                 // the Points with (x − x_c)·N^(1/ν) as X, and y·N^(β/ν) as Y
	Model                    func(u float64) float64 // F
}

// exponents are the parameters of a collapse besides its curve, under the indices below.
type exponents [3]float64

const (
	critical  = iota // x_c
	sharpness        // 1/ν
	decay            // β/ν
)

// collapse is the task of fitting points to one curve. Their sizes are relative to the geometric mean of all, so that
// a change of 1/ν or β/ν leaves the curve about where it is.
type collapse struct {
	points []Point
	sizes  [][]Point
	given  exponents
	free   []int // the indices of the exponents to fit; these are the first parameters, and the knots' values follow
}

// trial is a collapse with one set of knots. Its χ² is infinite if there is none.
type trial struct {
	model
	state
	spline
}

var errOutOfRange = errors.New("no scaling can be fitted: the values or the given exponents are out of range")

// Collapse fits x_c, ν and a spline F together, by maximum likelihood. It needs no first guess. The errors are
// statistical: they hold if the form is exact at these sizes, of which χ² is the test.
func Collapse(ctx context.Context, points []Point, form Form, bootstrap Bootstrap) (Collapsed, error) {
	points, err := prepare(points)
	if err != nil {
		return Collapsed{}, err
	}
	c, err := newCollapse(points, form)
	if err != nil {
		return Collapsed{}, err
	}
	stiff, best := c.search(ctx)
	if ctx.Err() != nil {
		return Collapsed{}, context.Cause(ctx)
	}
	if err := c.check(best); err != nil {
		return Collapsed{}, err
	}
	resamples, err := resample(ctx, bootstrap, func(random *rng.Source) exponents {
		return c.again(ctx, stiff, len(best.knots), random)
	})
	if err != nil {
		return Collapsed{}, err
	}
	var spreads [len(exponents{})]spread
	for i := range spreads {
		spreads[i] = spreadOf(resamples, func(e exponents) float64 { return e[i] })
	}
	r := c.result(points, best, spreads[:])
	if slices.ContainsFunc(r.Scaled, func(p Point) bool { return !numeric.Finite(p.X + p.Y + p.Err) }) {
		return Collapsed{}, errOutOfRange
	}
	r.Reason = doubtOfCollapse(ctx, r.Scaled, best.converged, spreads[critical].reliable)
	r.Converged = r.Reason == ""
	warnOfExtrapolation(ctx, "x_c", r.Critical.Value, points)
	warnOfVagueScale(ctx, "nu", r.Nu)
	return r, nil
}

// again returns the exponents of one resample, or NaNs. Both halves matter where precise points are sparse. The
// points are drawn from the stiff fit, since the wiggles of a supple one are noise that would pin the exponents. And
// they are fitted in the last two steps of the search, since the knots follow the exponents and add to their scatter.
func (c *collapse) again(ctx context.Context, stiff trial, knots int, random *rng.Source) exponents {
	redrawn := collapse{points: stiff.redraw(c.points, stiff.params, random), given: c.given, free: c.free}
	t := redrawn.refit(ctx, redrawn.refit(ctx, stiff, len(stiff.knots)), knots)
	if !t.converged {
		return exponents{math.NaN(), math.NaN(), math.NaN()}
	}
	return c.exponentsOf(t.params)
}

func newCollapse(points []Point, form Form) (*collapse, error) {
	c := &collapse{points: slices.Clone(points), given: exponents{decay: form.BetaOverNu}}
	if form.Critical == nil {
		c.free = append(c.free, critical)
	} else {
		c.given[critical] = *form.Critical
	}
	if form.Nu == nil {
		c.free = append(c.free, sharpness)
	} else {
		c.given[sharpness] = 1 / *form.Nu
	}
	if form.FitBeta {
		c.free = append(c.free, decay)
	}
	switch {
	case form.Nu != nil && !(*form.Nu > 0):
		return nil, fmt.Errorf("nu must be positive, got %g", *form.Nu)
	case points[0].isShare() && (form.FitBeta || form.BetaOverNu != 0):
		return nil, errors.New("shares take no factor N^(−β/ν); give their errors to fit them as any other quantity")
	case len(points) < len(c.free)+4:
		return nil, fmt.Errorf("too few points: this collapse needs %d, got %d", len(c.free)+4, len(points))
	}
	var err error
	c.sizes, err = bySize(c.points)
	if err != nil {
		return nil, err
	}
	meanLog := 0.0
	for _, ofSize := range c.sizes {
		meanLog += math.Log(ofSize[0].Size) / float64(len(c.sizes))
	}
	for i := range c.points {
		c.points[i].Size /= math.Exp(meanLog)
	}
	_, err = support(points, xOf)
	return c, err
}

func (c *collapse) exponentsOf(params []float64) exponents {
	e := c.given
	for i, index := range c.free {
		e[index] = params[i]
	}
	return e
}

// abscissa is the argument of F.
func (e exponents) abscissa(p Point) float64 {
	return (p.X - e[critical]) * math.Pow(p.Size, e[sharpness])
}

// modelWith is the scaling form with a spline as F, or for shares as the logit of F.
func (c *collapse) modelWith(s spline) model {
	count := len(c.free)
	return model{predict: func(params []float64, p Point, gradient []float64) float64 {
		e := c.exponentsOf(params)
		logSize := math.Log(p.Size)
		stretch := math.Exp(e[sharpness] * logSize)
		factor := math.Exp(-e[decay] * logSize)
		u := (p.X - e[critical]) * stretch
		f, slope := s.at(params[count:], u, gradient[count:])
		derivatives := exponents{critical: -slope * stretch, sharpness: slope * u * logSize, decay: -f * logSize}
		for i, index := range c.free {
			gradient[i] = derivatives[index]
		}
		for i := range gradient {
			gradient[i] *= factor
		}
		return factor * f
	}}
}

// check refuses a fit whose exponents mean nothing.
func (c *collapse) check(best trial) error {
	const mostInflation = 1e9 // of a parameter's variance, by what the others can make up for
	if !numeric.Finite(best.chi2) {
		return errOutOfRange
	}
	n := len(best.params)
	for i := range c.free {
		unit := make([]float64, n)
		unit[i] = 1
		inflation := best.variance(unit) * best.information[i*n+i]
		if !(inflation > 0.5 && inflation < mostInflation) {
			return errors.New("the data do not determine every exponent: add sizes or values of x, or give an exponent")
		}
	}
	if e := c.exponentsOf(best.params); e[sharpness] <= 0 {
		return fmt.Errorf("the curves do not sharpen as the size grows: the best fit has 1/ν = %.2g", e[sharpness])
	}
	return nil
}

// result goes back from relative sizes to those of the points.
func (c *collapse) result(points []Point, best trial, spreads []spread) Collapsed {
	e := c.exponentsOf(best.params)
	var errs exponents
	for _, index := range c.free {
		errs[index] = spreads[index].deviation
	}
	nu := 1 / e[sharpness]
	unit := points[0].Size / c.points[0].Size
	r := Collapsed{
		Goodness:   Goodness{Chi2: best.chi2, DOF: len(points) - len(best.params)},
		Critical:   Estimate{e[critical], errs[critical]},
		Nu:         Estimate{nu, errs[sharpness] * nu * nu},
		BetaOverNu: Estimate{e[decay], errs[decay]},
		Knots:      len(best.knots),
		Points:     points,
		Model: func(u float64) float64 {
			values := best.params[len(c.free):]
			f, _ := best.at(values, u/math.Pow(unit, e[sharpness]), make([]float64, len(values)))
			return best.shape.mean(points[0], f) * math.Pow(unit, e[decay])
		},
	}
	for _, p := range points {
		factor := math.Pow(p.Size, e[decay])
		p.X = e.abscissa(p)
		p.Y *= factor
		p.Err *= factor
		r.Scaled = append(r.Scaled, p)
	}
	return r
}
