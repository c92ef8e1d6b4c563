// Package numeric holds the one-dimensional searches that gonum lacks.
package numeric

import (
	"errors"
	"math"
)

// Errors of Root.
var (
	ErrNoBracket = errors.New("the function has the same sign at both ends of the interval")
	ErrNaN       = errors.New("the function returned NaN")
)

// Root finds a sign change of f between a and b to within tol, by Chandrupatla's
// method: inverse quadratic interpolation where that is safe, bisection elsewhere.
func Root(f func(float64) float64, a, b, tol float64) (float64, error) {
	fa, fb := f(a), f(b)
	switch {
	case math.IsNaN(fa) || math.IsNaN(fb):
		return 0, ErrNaN
	case fa == 0:
		return a, nil
	case fb == 0:
		return b, nil
	case (fa > 0) == (fb > 0):
		return 0, ErrNoBracket
	}
	for t := 0.5; ; {
		x := a + t*(b-a)
		fx := f(x)
		if math.IsNaN(fx) {
			return 0, ErrNaN
		}
		c, fc := a, fa
		if (fx > 0) != (fa > 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa = x, fx
		best := a
		if math.Abs(fb) < math.Abs(fa) {
			best = b
		}
		margin := (4e-16*math.Abs(best) + tol/2 + 1e-300) / math.Abs(b-a)
		if fa == 0 || !(margin < 0.5) {
			return best, nil
		}
		t = 0.5
		if xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb); phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			t = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
		t = min(max(t, margin), 1-margin)
	}
}

// Minimum finds a local minimum of f in [a, b] to within tol, by golden sections.
func Minimum(f func(float64) float64, a, b, tol float64) (x, fx float64) {
	const short = 2 - math.Phi
	x = a + short*(b-a)
	fx = f(x)
	for range 200 {
		if math.Abs(b-a) <= tol {
			break
		}
		if math.Abs(b-x) < math.Abs(a-x) {
			a, b = b, a
		}
		y := x + short*(b-x)
		if fy := f(y); fy < fx {
			a, x, fx = x, y, fy
		} else {
			b = y
		}
	}
	return x, fx
}

// Parabola is y(x) = Value + Slope·(x−Centre) + Curvature·(x−Centre)²/2.
type Parabola struct{ Centre, Value, Slope, Curvature float64 }

// Through returns the parabola through f at centre and at centre ± step.
func Through(f func(float64) float64, centre, step float64) Parabola {
	left, middle, right := f(centre-step), f(centre), f(centre+step)
	return Parabola{centre, middle, (right - left) / (2 * step), (left - 2*middle + right) / (step * step)}
}

// At evaluates the parabola.
func (p Parabola) At(x float64) float64 {
	d := x - p.Centre
	return p.Value + d*(p.Slope+d*p.Curvature/2)
}

// Vertex is where the slope vanishes.
func (p Parabola) Vertex() float64 { return p.Centre - p.Slope/p.Curvature }

// Binomials returns C(n, 0) … C(n, n).
func Binomials(n int) []float64 {
	row := make([]float64, n+1)
	row[0] = 1
	for i := 1; i <= n; i++ {
		for p := i; p > 0; p-- {
			row[p] += row[p-1]
		}
	}
	return row
}

// SignStrata counts the sign patterns of n exchangeable inputs by their number of
// minority signs, a pattern and its mirror image being one.
func SignStrata(n int) []float64 {
	patterns := Binomials(n)[:n/2+1]
	if n%2 == 0 {
		patterns[n/2] /= 2
	}
	return patterns
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// XLogX is x ln x, continued to 0.
func XLogX(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return x * math.Log(x)
}

// FieldEntropy is the entropy of a spin whose log-likelihood ratio is x.
func FieldEntropy(x float64) float64 {
	x = math.Abs(x)
	if x > 700 {
		return 0
	}
	r := math.Exp(-x)
	return math.Log1p(r) + x*r/(1+r)
}
