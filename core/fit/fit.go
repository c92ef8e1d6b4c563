// Package fit does weighted least squares on gonum, with errors, and resampling.
package fit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"csplua/internal/numeric"
)

// Data are points with the standard errors of y. If Err is nil, all points
// weigh the same and the errors of a fit come from their scatter.
type Data struct{ X, Y, Err []float64 }

// Result is a fitted model.
type Result struct {
	Params, Errs []float64
	Covariance   [][]float64
	Chi2         float64
	DOF          int
	Residuals    []float64 // y less the model
	Converged    bool
	Model        func(x float64) float64
}

// ErrSingular says that the data do not determine all the parameters.
var ErrSingular = errors.New("the problem is singular: the data do not determine every parameter")

// PValue is the probability of a χ² at least this large, if the model and the errors are right.
func (r Result) PValue() float64 {
	if r.DOF == 0 {
		return 1
	}
	return distuv.ChiSquared{K: float64(r.DOF)}.Survival(r.Chi2)
}

// Propagate returns the error of a function of the parameters, given its gradient.
func (r Result) Propagate(gradient []float64) float64 {
	variance := 0.0
	for i, row := range r.Covariance {
		variance += gradient[i] * floats.Dot(row, gradient)
	}
	return math.Sqrt(max(variance, 0))
}

// Check reports whether the data are finite, and enough for so many parameters and their errors.
func (d Data) Check(parameters int) error {
	if len(d.X) != len(d.Y) || (d.Err != nil && len(d.Err) != len(d.Y)) {
		return fmt.Errorf("the lists differ in length: %d x, %d y and %d errors", len(d.X), len(d.Y), len(d.Err))
	}
	for i := range d.X {
		if !numeric.Finite(d.X[i]) || !numeric.Finite(d.Y[i]) {
			return fmt.Errorf("point %d is missing, NaN or infinite: x = %g, y = %g", i+1, d.X[i], d.Y[i])
		}
		if !(d.sigma(i) > 0) || math.IsInf(d.sigma(i), 0) {
			return fmt.Errorf("the error of point %d must be positive and finite, got %g", i+1, d.sigma(i))
		}
	}
	if needed := parameters + 1; d.Err == nil && len(d.X) < needed {
		return fmt.Errorf("too few points: %d parameters and their errors need %d, got %d", parameters, needed, len(d.X))
	} else if len(d.X) < parameters {
		return fmt.Errorf("too few points: %d for %d parameters", len(d.X), parameters)
	}
	return nil
}

func (d Data) sigma(i int) float64 {
	if d.Err == nil {
		return 1
	}
	return d.Err[i]
}

// weightedResiduals returns (y − model)/σ at every point.
func (d Data) weightedResiduals(model func(float64) float64) []float64 {
	residuals := make([]float64, len(d.X))
	for i, x := range d.X {
		residuals[i] = (d.Y[i] - model(x)) / d.sigma(i)
	}
	return residuals
}

// system is the decomposition of a weighted design matrix whose columns were scaled to length 1.
type system struct {
	u, v          mat.Dense
	values, scale []float64
}

func decompose(columns [][]float64) (*system, error) {
	s, design := &system{}, mat.NewDense(len(columns[0]), len(columns), nil)
	for j, column := range columns {
		norm := floats.Norm(column, 2)
		if !numeric.Finite(norm) {
			return nil, errors.New("the model is NaN or infinite at some point")
		} else if norm == 0 {
			norm = 1
		}
		design.SetCol(j, floats.ScaleTo(make([]float64, len(column)), 1/norm, column))
		s.scale = append(s.scale, norm)
	}
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) {
		return nil, ErrSingular
	}
	svd.UTo(&s.u)
	svd.VTo(&s.v)
	s.values = svd.Values(nil)
	return s, nil
}

// solve returns the least-squares solution, with Marquardt's damping.
func (s *system) solve(target []float64, damping float64) []float64 {
	solution := make([]float64, len(s.values))
	for mode, value := range s.values {
		amount := mat.Dot(s.u.ColView(mode), mat.NewVecDense(len(target), target)) * value / (value*value + damping)
		for j := range solution {
			solution[j] += amount * s.v.At(j, mode) / s.scale[j]
		}
	}
	return solution
}

// finish fills in a result. Modes weaker than the tolerance make the problem singular.
func (s *system) finish(d Data, params []float64, model func(float64) float64, tolerance float64) (Result, error) {
	if !(s.values[len(s.values)-1] > tolerance*s.values[0]) {
		return Result{}, ErrSingular
	}
	r := Result{Params: params, DOF: len(d.X) - len(params), Converged: true, Model: model, Residuals: d.weightedResiduals(model)}
	r.Chi2 = floats.Dot(r.Residuals, r.Residuals)
	for i := range r.Residuals {
		r.Residuals[i] *= d.sigma(i)
	}
	unit := 1.0
	if d.Err == nil {
		unit = r.Chi2 / float64(r.DOF)
	}
	for i := range params {
		row := make([]float64, len(params))
		for j := range row {
			for mode, value := range s.values {
				row[j] += unit * s.v.At(i, mode) * s.v.At(j, mode) / (value * value * s.scale[i] * s.scale[j])
			}
		}
		r.Covariance, r.Errs = append(r.Covariance, row), append(r.Errs, math.Sqrt(row[i]))
	}
	return r, nil
}

// Powers fits y = Σ_j p_j (x − centre)^exponents[j].
func Powers(d Data, centre float64, exponents ...float64) (Result, error) {
	if err := d.Check(len(exponents)); err != nil {
		return Result{}, err
	}
	columns := make([][]float64, len(exponents))
	for j, exponent := range exponents {
		for i, x := range d.X {
			columns[j] = append(columns[j], math.Pow(x-centre, exponent)/d.sigma(i))
		}
	}
	s, err := decompose(columns)
	if err != nil {
		return Result{}, err
	}
	params := s.solve(d.weightedResiduals(func(float64) float64 { return 0 }), 0)
	return s.finish(d, params, func(x float64) (y float64) {
		for j, exponent := range exponents {
			y += params[j] * math.Pow(x-centre, exponent)
		}
		return y
	}, 1e-12)
}

// centred fits a polynomial about the middle of the data, where it is well conditioned.
func centred(d Data, degree int) (r Result, centre float64, err error) {
	exponents := make([]float64, degree+1)
	for j := range exponents {
		exponents[j] = float64(j)
	}
	centre = floats.Sum(d.X) / float64(len(d.X))
	r, err = Powers(d, centre, exponents...)
	return r, centre, err
}

// Polynomial fits y = p_0 + p_1 x + … up to a degree.
func Polynomial(d Data, degree int) (Result, error) {
	r, centre, err := centred(d, degree)
	if err != nil {
		return r, err
	}
	n := degree + 1
	expand, covariance := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for j := range n {
		for i, choose := range numeric.Binomials(j) {
			expand.Set(i, j, choose*math.Pow(-centre, float64(j-i)))
		}
		covariance.SetRow(j, r.Covariance[j])
	}
	var params mat.VecDense
	var moved mat.Dense
	params.MulVec(expand, mat.NewVecDense(n, r.Params))
	moved.Product(expand, covariance, expand.T())
	r.Params = params.RawVector().Data
	for i := range n {
		r.Covariance[i], r.Errs[i] = moved.RawRowView(i), math.Sqrt(moved.At(i, i))
	}
	return r, nil
}

// Vertex is the lowest point of a fitted parabola.
type Vertex struct {
	X, XErr, Y, YErr float64
	Fit              Result
}

// ErrNoMinimum says that a fitted parabola does not open upwards.
var ErrNoMinimum = errors.New("the fitted parabola does not open upwards, so it has no minimum")

// ParabolaMinimum fits a parabola and returns its minimum.
func ParabolaMinimum(d Data) (Vertex, error) {
	r, centre, err := centred(d, 2)
	if err != nil {
		return Vertex{}, err
	}
	slope, curvature := r.Params[1], r.Params[2]
	if width := floats.Max(d.X) - floats.Min(d.X); curvature*width*width <= 1e-12*floats.Norm(d.Y, math.Inf(1)) {
		return Vertex{}, ErrNoMinimum
	}
	x := -slope / (2 * curvature)
	v := Vertex{
		X: centre + x, XErr: r.Propagate([]float64{0, -1 / (2 * curvature), -x / curvature}),
		Y: r.Model(centre + x), YErr: r.Propagate([]float64{1, x, x * x}),
	}
	v.Fit, err = Polynomial(d, 2)
	return v, err
}
