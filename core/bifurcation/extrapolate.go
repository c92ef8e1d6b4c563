package bifurcation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/fit"
)

// Law is a critical behaviour. Each turns a measurement into a y that vanishes linearly at α_d.
type Law int

// The laws.
const (
	PlateauTime Law = iota // y = t*⁻², below a fold
	Fold                   // y = (1−λ)², above a fold
	Continuous             // y = 1−λ, above a continuous transition
)

// linearise returns y and |dy/dvalue|.
func (l Law) linearise(value float64) (y, slope float64) {
	switch l {
	case PlateauTime:
		return 1 / (value * value), 2 / (value * value * value)
	case Fold:
		return (1 - value) * (1 - value), 2 * (1 - value)
	}
	return 1 - value, 1
}

// Extrapolation is α_d from y = a·δ + b·δ^p with δ = |α − α_d|. The last term is the
// first correction to scaling: p = 3/2 at a fold and 2 at a continuous transition.
type Extrapolation struct {
	Alpha, Err float64
	Window     [2]float64 // the least and greatest α that were fitted
	Terms      int        // 1 for a straight line, 2 with the correction
	Points     fit.Data   // all the data, as α, y and its error, nearest to the threshold first
	Used       int        // how many of them were fitted
	Fit        fit.Result // of y against α
}

// Options override the choices of Extrapolate. The zero value leaves them to it.
type Options struct {
	Window []float64 // the least and greatest α to fit
	Terms  int
}

// Extrapolate fits α_d to measurements: X is α, and Y is t* or λ.
//
// The correction is fitted if there are five points or more. With errors, the
// window is the widest run of points next to the threshold whose χ² has p ≥ 0.05;
// without, it is the nearest two thirds. The error is the fit's, scaled up if
// χ² exceeds its degrees of freedom, and joined in quadrature with the shift that
// dropping the window's farthest point makes.
func Extrapolate(law Law, data fit.Data, o Options) (e Extrapolation, err error) {
	if o.Window != nil && (len(o.Window) != 2 || o.Window[0] >= o.Window[1]) {
		return e, fmt.Errorf("window must be two increasing values of alpha, got %v", o.Window)
	}
	if e.Points, err = linearised(law, data, o.Window); err != nil {
		return e, err
	}
	n := len(e.Points.X)
	if e.Terms = o.Terms; e.Terms == 0 {
		e.Terms = min(max(n-3, 1), 2)
	}
	least := e.Terms + 2
	if n < least {
		return e, fmt.Errorf("too few points: this fit needs %d, got %d", least, n)
	}
	if e.Used = n; o.Window == nil && data.Err == nil {
		e.Used = min(max(2*n/3, least+1), n)
	}
	for ; ; e.Used-- {
		if e.Fit, err = e.fitNearest(law, e.Used); err != nil {
			return e, err
		}
		if o.Window != nil || data.Err == nil || e.Used == least || e.Fit.PValue() >= 0.05 {
			break
		}
	}
	e.Alpha, e.Err = e.Fit.Params[0], e.Fit.Errs[0]
	if data.Err != nil {
		e.Err *= math.Sqrt(max(e.Fit.Chi2/float64(e.Fit.DOF), 1))
	}
	if narrower, err := e.fitNearest(law, e.Used-1); err == nil && e.Used > least {
		e.Err = math.Hypot(e.Err, narrower.Params[0]-e.Alpha)
	}
	e.Window = [2]float64{slices.Min(e.Points.X[:e.Used]), slices.Max(e.Points.X[:e.Used])}
	return e, nil
}

func linearised(law Law, data fit.Data, window []float64) (points fit.Data, err error) {
	if err := data.Check(1); err != nil {
		return points, err
	}
	order := make([]int, len(data.X))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(data.X[i], data.X[j]) })
	if law == PlateauTime {
		slices.Reverse(order)
	}
	for _, i := range order {
		if window != nil && (data.X[i] < window[0] || data.X[i] > window[1]) {
			continue
		}
		y, slope := law.linearise(data.Y[i])
		if !(slope > 0) || math.IsInf(y, 0) {
			return points, fmt.Errorf("point %d has the value %g, but t* must be positive and λ below 1", i+1, data.Y[i])
		}
		if points.X, points.Y = append(points.X, data.X[i]), append(points.Y, y); data.Err != nil {
			points.Err = append(points.Err, slope*data.Err[i])
		}
	}
	return points, nil
}

// fitNearest fits the n points next to the threshold, starting from a straight line. The parameters are α_d, a and b.
func (e Extrapolation) fitNearest(law Law, n int) (fit.Result, error) {
	d := fit.Data{X: e.Points.X[:n], Y: e.Points.Y[:n]}
	if e.Points.Err != nil {
		d.Err = e.Points.Err[:n]
	}
	side, power := 1.0, 1.5
	switch law {
	case PlateauTime:
		side = -1
	case Continuous:
		power = 2
	}
	line, err := fit.Polynomial(d, 1)
	if err != nil {
		return line, err
	} else if side*line.Params[1] <= 0 {
		return line, errors.New("the data do not approach a threshold: t* must grow with α, and λ must fall")
	}
	return fit.Nonlinear(d, func(alpha float64, p []float64) float64 {
		distance := side * (alpha - p[0])
		if len(p) == 2 {
			return p[1] * distance
		}
		return p[1]*distance + p[2]*math.Copysign(math.Pow(math.Abs(distance), power), distance)
	}, []float64{-line.Params[0] / line.Params[1], side * line.Params[1], 0}[:e.Terms+1])
}
