// Package bifurcation finds the bifurcations of scalar maps, and fits the
// dynamic threshold to the critical behaviour that they predict.
package bifurcation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"csplua/internal/numeric"
)

// Map is a smooth dynamical system x → F(x, α), looked at between XMin and XMax.
// F is never called outside them.
type Map struct {
	F          func(x, alpha float64) float64
	XMin, XMax float64
}

// cells is the number of intervals that a range is scanned in.
const cells = 200

// derivative is the first or second derivative of f at x, by a five-point
// difference that is one-sided near an end of the range.
func derivative(f func(float64) float64, order int, x, low, high float64) float64 {
	step, first := (high-low)*[]float64{1e-4, 1e-3}[order-1], -2.0
	weights := [][5]float64{{1, -8, 0, 8, -1}, {-1, 16, -30, 16, -1}}[order-1]
	if x-2*step < low || x+2*step > high {
		weights, first = [][5]float64{{-25, 48, -36, 16, -3}, {35, -104, 114, -56, 11}}[order-1], 0
		if step /= 2; x+4*step > high {
			step = -step
		}
	}
	sum := 0.0
	for i, weight := range weights {
		sum += weight * f(x+(first+float64(i))*step)
	}
	return sum / (12 * math.Pow(step, float64(order)))
}

func (m Map) slope(order int, x, alpha float64) float64 {
	return derivative(func(x float64) float64 { return m.F(x, alpha) }, order, x, m.XMin, m.XMax)
}

// zeros returns the sign changes of f between successive nodes, and the nodes where it is within tiny of 0.
func zeros(f func(float64) float64, nodes []float64, tiny float64) (found []float64) {
	previous := 0.0
	for i, x := range nodes {
		y := f(x)
		if math.Abs(y) <= tiny {
			found, y = append(found, x), 0
		} else if y*previous < 0 {
			if root, err := numeric.Root(f, nodes[i-1], x, 0); err == nil {
				found = append(found, root)
			}
		}
		previous = y
	}
	return found
}

func nodes(low, high float64) []float64 {
	list := make([]float64, cells+1)
	for i := range list {
		list[i] = low + (high-low)*float64(i)/cells
	}
	list[cells] = high
	return list
}

// tangents returns where ∂F/∂x = 1. Between two of them there is at most one fixed point.
func (m Map) tangents(alpha float64, among []float64) []float64 {
	return zeros(func(x float64) float64 { return m.slope(1, x, alpha) - 1 }, among, 0)
}

func (m Map) tiny() float64 { return 4e-16 * max(math.Abs(m.XMin), math.Abs(m.XMax)) }

func (m Map) check(alphas ...float64) error {
	if !(m.XMin < m.XMax) {
		return fmt.Errorf("x_min must be below x_max, got %g and %g", m.XMin, m.XMax)
	}
	for _, alpha := range alphas {
		for _, x := range nodes(m.XMin, m.XMax) {
			if y := m.F(x, alpha); !numeric.Finite(y) {
				return fmt.Errorf("the map gives %g at x = %g, alpha = %g", y, x, alpha)
			}
		}
	}
	return nil
}

// FixedPoint is a solution of x = F(x, α), with λ = ∂F/∂x. It is stable if |λ| < 1.
type FixedPoint struct{ X, Lambda float64 }

// FixedPoints returns the fixed points at α, in increasing order.
func (m Map) FixedPoints(alpha float64) (points []FixedPoint, err error) {
	if err := m.check(alpha); err != nil {
		return nil, err
	}
	grid := nodes(m.XMin, m.XMax)
	grid = slices.Compact(slices.Sorted(slices.Values(append(grid, m.tangents(alpha, grid)...))))
	for _, x := range zeros(func(x float64) float64 { return m.F(x, alpha) - x }, grid, m.tiny()) {
		if n := len(points); n == 0 || x-points[n-1].X > 1e-9*(m.XMax-m.XMin) {
			points = append(points, FixedPoint{x, m.slope(1, x, alpha)})
		}
	}
	return points, nil
}

// Bifurcation is a point where a fixed point has λ = 1, with the paper's constants.
//
// At a fold, x± = X ± K √|α−Alpha|, λ = 1 ∓ KPrime √|α−Alpha|, and the plateau lasts
// KDoublePrime/√|α−Alpha|. At a continuous bifurcation, x = X + K (α−Alpha) and
// λ = 1 − KPrime (α−Alpha); K is infinite at a pitchfork.
type Bifurcation struct {
	Alpha, X                float64
	Continuous              bool
	K, KPrime, KDoublePrime float64
}

// Bifurcations returns, by increasing α in a range, the folds and the continuous
// bifurcations of fixed points that do not move with α.
func (m Map) Bifurcations(low, high float64) ([]Bifurcation, error) {
	if !(low < high) {
		return nil, fmt.Errorf("alpha_min must be below alpha_max, got %g and %g", low, high)
	}
	points, err := m.FixedPoints(high)
	if err = cmp.Or(err, m.check(low)); err != nil {
		return nil, err
	}
	var found []Bifurcation
	var trivial []float64
	for _, point := range points {
		x := point.X
		if math.Abs(m.F(x, low)-x)+math.Abs(m.F(x, (low+high)/2)-x) > 1e3*m.tiny() {
			continue
		}
		trivial = append(trivial, x)
		lambda := func(alpha float64) float64 { return m.slope(1, x, alpha) }
		for _, alpha := range zeros(func(alpha float64) float64 { return lambda(alpha) - 1 }, nodes(low, high), 0) {
			b := Bifurcation{Alpha: alpha, X: x, Continuous: true, KPrime: derivative(lambda, 1, alpha, low, high)}
			if curvature := m.slope(2, x, alpha); math.Abs(curvature)*(m.XMax-m.XMin) > 1e-5 {
				b.K = -2 * b.KPrime / curvature
			} else {
				b.K, b.KPrime = math.Inf(1), 2*b.KPrime
			}
			found = append(found, b)
		}
	}
	for _, b := range m.folds(low, high) {
		if !slices.ContainsFunc(trivial, func(x float64) bool { return math.Abs(x-b.X) < 1e-4*(m.XMax-m.XMin) }) {
			found = append(found, b)
		}
	}
	slices.SortFunc(found, func(a, b Bifurcation) int { return cmp.Compare(a.Alpha, b.Alpha) })
	return found, nil
}

// folds follows each tangent point through α, to where it becomes a fixed point.
func (m Map) folds(low, high float64) (found []Bifurcation) {
	alphas, grid := nodes(low, high), nodes(m.XMin, m.XMax)
	nearest := func(candidates []float64, to float64) float64 {
		return slices.MinFunc(append(candidates, math.MaxFloat64), func(a, b float64) int { return cmp.Compare(math.Abs(a-to), math.Abs(b-to)) })
	}
	before := m.tangents(low, grid)
	for i := 1; i < len(alphas); i++ {
		after := m.tangents(alphas[i], grid)
		for _, start := range before {
			if end := nearest(after, start); len(after) == 0 || (m.F(start, alphas[i-1]) > start) == (m.F(end, alphas[i]) > end) {
				continue
			}
			x := start
			alpha, err := numeric.Root(func(alpha float64) float64 {
				if x = nearest(m.tangents(alpha, grid), start); x == math.MaxFloat64 {
					return math.NaN()
				}
				return m.F(x, alpha) - x
			}, alphas[i-1], alphas[i], 0)
			if err != nil || math.Abs(m.F(x, alpha)-x) > 1e-9*(m.XMax-m.XMin) {
				continue // a jump between two tangent points, not a crossing
			}
			push := math.Abs(derivative(func(alpha float64) float64 { return m.F(x, alpha) }, 1, alpha, low, high))
			curvature := math.Abs(m.slope(2, x, alpha))
			kPrime := math.Sqrt(2 * push * curvature)
			found = append(found, Bifurcation{alpha, x, false, math.Sqrt(2 * push / curvature), kPrime, 2 * math.Pi / kPrime})
		}
		before = after
	}
	return found
}

// Iterate returns x and its images, up to the given number of steps or the first one at or below floor.
func (m Map) Iterate(ctx context.Context, alpha, x float64, steps int, floor float64) ([]float64, error) {
	orbit := []float64{x}
	for t := 1; t <= steps && x > floor && ctx.Err() == nil; t++ {
		if x = m.F(x, alpha); !numeric.Finite(x) {
			return nil, fmt.Errorf("the map gives %g at step %d", x, t)
		}
		orbit = append(orbit, x)
	}
	return orbit, ctx.Err()
}
