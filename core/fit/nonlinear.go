package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"csplua/internal/numeric"
)

// Nonlinear fits y = model(x, params) from a first guess, by Levenberg and
// Marquardt's method with central differences. It calls model on the caller's goroutine.
func Nonlinear(d Data, model func(x float64, params []float64) float64, start []float64) (Result, error) {
	if len(start) == 0 {
		return Result{}, errors.New("there are no parameters to fit")
	}
	if err := d.Check(len(start)); err != nil {
		return Result{}, err
	}
	with := func(params []float64) func(float64) float64 {
		return func(x float64) float64 { return model(x, params) }
	}
	params := slices.Clone(start)
	residuals := d.weightedResiduals(with(params))
	if i := slices.IndexFunc(residuals, func(r float64) bool { return !numeric.Finite(r) }); i >= 0 {
		return Result{}, fmt.Errorf("with the starting parameters the model is NaN or infinite at x = %g", d.X[i])
	}
	var s *system
	converged, damping := false, 1e-3
	for step := 0; step < 1000 && !converged; step++ {
		var err error
		if s, err = decompose(jacobian(d, with, params, residuals)); err != nil {
			return Result{}, err
		}
		chi2 := floats.Dot(residuals, residuals)
		for converged = true; damping < 1e12; damping *= 4 {
			trial := s.solve(residuals, damping)
			floats.Add(trial, params)
			if next := d.weightedResiduals(with(trial)); floats.Dot(next, next) < chi2 {
				converged = damping < 1e-6 && floats.Dot(next, next) > chi2*(1-1e-13)
				params, residuals, damping = trial, next, max(damping/6, 1e-20)
				break
			}
		}
	}
	r, err := s.finish(d, params, with(params), 1e-8)
	r.Converged = converged
	return r, err
}

// jacobian returns the weighted derivatives of the model, a column for each parameter.
func jacobian(d Data, with func([]float64) func(float64) float64, params, residuals []float64) (columns [][]float64) {
	size := floats.Norm(d.weightedResiduals(func(float64) float64 { return 0 }), 2)
	for j, p := range params {
		var column []float64
		// A parameter near 0 has no scale of its own, so the step grows until its effect clears rounding.
		for step, tries := 1e-6*max(math.Abs(p), 1e-9), 0; tries < 5; step, tries = 1e3*step, tries+1 {
			at := func(shift float64) []float64 {
				moved := slices.Clone(params)
				moved[j] += shift
				return d.weightedResiduals(with(moved))
			}
			below, above, width := at(-step), at(step), 2*step
			// At the edge of the model's domain, one side has to do.
			if floats.HasNaN(below) {
				below, width = slices.Clone(residuals), step
			} else if floats.HasNaN(above) {
				above, width = residuals, step
			}
			floats.Sub(below, above)
			effect := floats.Norm(below, 2)
			if tries > 0 && !numeric.Finite(effect) {
				break
			}
			if column = floats.ScaleTo(below, 1/width, below); effect > 1e-9*size {
				break
			}
		}
		columns = append(columns, column)
	}
	return columns
}

// PowerLaw fits y = p_0 x^p_1 for x > 0. It fits y itself, not its logarithm, so y may be 0.
func PowerLaw(d Data) (Result, error) {
	if err := d.Check(2); err != nil {
		return Result{}, err
	}
	sign := math.Copysign(1, floats.Sum(d.Y))
	var logs Data
	for i, x := range d.X {
		if x <= 0 {
			return Result{}, fmt.Errorf("a power law needs x > 0, but point %d has x = %g", i+1, x)
		}
		if y := sign * d.Y[i]; y > 0 {
			logs.X, logs.Y, logs.Err = append(logs.X, math.Log(x)), append(logs.Y, math.Log(y)), append(logs.Err, d.sigma(i)/y)
		}
	}
	line, err := Polynomial(logs, 1)
	if err != nil {
		return line, fmt.Errorf("among the points that are not 0: %w", err)
	}
	return Nonlinear(d, func(x float64, p []float64) float64 { return p[0] * math.Pow(x, p[1]) },
		[]float64{sign * math.Exp(line.Params[0]), line.Params[1]})
}
