package plot

import (
	"math"
	"slices"

	"csplua/internal/numeric"
)

// spaced returns n + 1 evenly spaced values, on a linear or a logarithmic axis.
func spaced(from, to float64, n int, log bool) []float64 {
	values := make([]float64, n+1)
	for i := range values {
		t := float64(i) / float64(n)
		if values[i] = from + t*(to-from); log && from > 0 {
			values[i] = from * math.Pow(to/from, t)
		}
	}
	values[n] = to
	return values
}

func extent(values []float64, log bool) (low, high float64, ok bool) {
	usable := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !numeric.Finite(v) || (log && v <= 0) })
	if len(usable) == 0 {
		return 0, 1, false
	}
	return slices.Min(usable), slices.Max(usable), true
}

// Extent is the range of x that the panel's series cover.
func (p Panel) Extent() (low, high float64, ok bool) {
	var xs []float64
	for _, s := range p.Series {
		if s.Mark != HorizontalRule {
			xs = append(xs, s.X...)
		}
	}
	return extent(xs, p.X.Log)
}

// Curve samples a function.
func Curve(f func(float64) float64, from, to float64, log bool) Series {
	s := Series{X: spaced(from, to, 240, log)}
	for _, x := range s.X {
		s.Y = append(s.Y, f(x))
	}
	return s
}

// Band is the region between two curves, over the points at which both are finite.
func Band(x, y, x2, y2 []float64) Series {
	s, back := Series{Mark: Region}, Series{}
	for i := range x {
		if numeric.Finite(x[i] + y[i] + x2[i] + y2[i]) {
			s.X, s.Y = append(s.X, x[i]), append(s.Y, y[i])
			back.X, back.Y = append(back.X, x2[i]), append(back.Y, y2[i])
		}
	}
	slices.Reverse(back.X)
	slices.Reverse(back.Y)
	s.X, s.Y = append(s.X, back.X...), append(s.Y, back.Y...)
	return s
}

// Histogram is the outline of the counts of values, or of their weights, in bins that cover a span.
func Histogram(values, weights, span []float64, bins int, log bool) Series {
	low, high, _ := extent(span, log)
	if low == high {
		low, high = low-max(math.Abs(low), 1)/2, high+max(math.Abs(high), 1)/2
	}
	edges, counts := spaced(low, high, bins, log), make([]float64, bins)
	for i, v := range values {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		if bin, onEdge := slices.BinarySearch(edges, v); v >= low && v <= high && numeric.Finite(weight) {
			if !onEdge {
				bin--
			}
			counts[min(bin, bins-1)] += weight
		}
	}
	s := Series{X: []float64{low}, Y: []float64{0}}
	for i, count := range counts {
		s.X, s.Y = append(s.X, edges[i], edges[i+1]), append(s.Y, count, count)
	}
	s.X, s.Y = append(s.X, high), append(s.Y, 0)
	return s
}
