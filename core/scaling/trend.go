package scaling

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"csplua/internal/numeric"
)

// trend is Σ (ln N − ⟨ln N⟩)·y_N(x) over some curves. It is 0 where they cross.
type trend struct {
	curves        []curve
	logs          []float64 // ln N − ⟨ln N⟩
	xs, ys        []float64 // the trend on a grid over the range of x that the curves share, if there is one
	basis, values []float64 // scratch space
}

func newTrend(curves []curve) trend {
	const steps = 100
	t := trend{curves: curves, basis: make([]float64, mostKnots), values: make([]float64, len(curves))}
	low, high := math.Inf(-1), math.Inf(1)
	for _, c := range curves {
		low = max(low, c.points[0].X)
		high = min(high, c.points[len(c.points)-1].X)
		t.logs = append(t.logs, math.Log(c.points[0].Size))
	}
	floats.AddConst(-floats.Sum(t.logs)/float64(len(curves)), t.logs)
	if low < high {
		t.xs = floats.Span(make([]float64, steps+1), low, high)
	}
	t.ys = make([]float64, len(t.xs))
	for i, x := range t.xs {
		t.ys[i] = t.at(x)
	}
	return t
}

func (t trend) valuesAt(x float64) []float64 {
	for i, c := range t.curves {
		t.values[i] = c.shape.mean(c.points[0], c.predict(c.params, Point{X: x}, t.basis[:len(c.params)]))
	}
	return t.values
}

func (t trend) at(x float64) float64 { return floats.Dot(t.logs, t.valuesAt(x)) }

// mainZero returns the zero that best divides a window into a positive and a negative part, or NaN.
// Curves that merge in their tails cross there by chance, but enclose little area.
func (t trend) mainZero(w window) float64 {
	total := floats.Sum(t.ys[w.first : w.last+1])
	best, contrast := -1, math.Abs(total) // which a zero must improve on
	left := 0.0
	for i := w.first; i < w.last; i++ {
		left += t.ys[i]
		right := total - left
		if !t.sameSign(i, i+1) && math.Abs(left-right) > contrast {
			best, contrast = i, math.Abs(left-right)
		}
	}
	if best < 0 {
		return math.NaN()
	}
	zero, err := numeric.Root(t.at, t.xs[best], t.xs[best+1], 1e-10*(t.xs[len(t.xs)-1]-t.xs[0]))
	if err != nil {
		return math.NaN()
	}
	return zero
}

// meeting has the statistics of a crossing.
type meeting struct {
	place                 float64 // its x, or NaN
	height                float64 // the mean of the curves there
	areaBefore, areaAfter float64 // the sums of the trend on either side
}

// describe returns the meeting at a zero, with the areas of a window on either side of a divide.
func (t trend) describe(w window, zero, divide float64) meeting {
	m := meeting{place: zero, height: math.NaN()}
	if !math.IsNaN(zero) {
		m.height = floats.Sum(t.valuesAt(zero)) / float64(len(t.curves))
	}
	for i := w.first; i <= w.last; i++ {
		if t.xs[i] < divide {
			m.areaBefore += t.ys[i]
		} else {
			m.areaAfter += t.ys[i]
		}
	}
	return m
}
