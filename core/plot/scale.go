package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/internal/numeric"
)

// The ends of an axis are settled in its coordinate u, in which it is evenly spaced:
// u = v on a linear axis, and u = log₁₀ v on a logarithmic one.
const (
	marginShare = 0.04  // of the span of the data, left free at each end
	flatSpan    = 1e-12 // data are constant if their margin is no more than this share of their size
	flatMargin  = 0.5   // the least margin around constant data

	// An error bar stretches a log axis by no more than this many decades below the
	// lowest point. One that nearly reaches 0 would squeeze all else.
	barReach = 0.5

	// A log axis with values ≤ 0 is extended downwards, to set them apart from the rest.
	floorMargins = 3    // by this many margins,
	floorDecades = 0.2  // and by at least this many decades
	floorHeight  = 0.02 // they are drawn this share of the way up the axis

	// The margins of a log axis end where the positive floats do.
	lowestDecade  = -323.3
	highestDecade = 308.2547
)

// scale is an axis with its ends settled. Its numbers are values, not coordinates.
type scale struct {
	log       bool
	low, high float64
	floor     float64 // where a log axis shows the values that it cannot: those ≤ 0
	whole     bool    // the axis counts something, and has no ticks at fractions
}

// floors reports whether a value is shown at the floor, and not in its own place.
func (s scale) floors(v float64) bool { return s.log && v <= 0 }

// fraction is the position of v along the axis, from 0 at low to 1 at high:
//
//	(v − low) / (high − low)       on a linear axis
//	ln(v / low) / ln(high / low)   on a log axis
func (s scale) fraction(v float64) float64 {
	if !s.log {
		return (v - s.low) / (s.high - s.low)
	}
	if s.floors(v) {
		v = s.floor
	}
	return logRatio(v, s.low) / logRatio(s.high, s.low)
}

// logRatio is ln(a/b), also where the quotient would overflow or underflow.
func logRatio(a, b float64) float64 {
	if isNormal(a / b) {
		return math.Log(a / b)
	}
	return numeric.Log(a) - numeric.Log(b)
}

// isNormal reports whether x is positive and finite, and has all the digits of a float.
func isNormal(x float64) bool { return 0x1p-1022 <= x && x <= math.MaxFloat64 }

// log10 is right for subnormal numbers too.
func log10(x float64) float64 { return numeric.Log(x) * (1 / math.Ln10) }

// scales settles both axes of a panel.
func (p Panel) scales() (x, y scale, err error) {
	var xs, ys axisData
	drawable := false
	for index, s := range p.Series {
		if err := s.check(); err != nil {
			return x, y, fmt.Errorf("series %d: %w", index+1, err)
		}
		switch s.Mark {
		case HorizontalRule:
			ys.values = append(ys.values, s.Y...)
		case VerticalRule:
			xs.values = append(xs.values, s.X...)
		case HeatMap, Contours:
			g, err := p.gridOf(s)
			if err != nil {
				return x, y, err
			}
			xs.edges = append(xs.edges, g.x.covered(s.Mark)...)
			ys.edges = append(ys.edges, g.y.covered(s.Mark)...)
			drawable = true
		default:
			for i := range s.X {
				if s.finite(i) {
					xs.addPoint(s.X, s.XErr, i)
					ys.addPoint(s.Y, s.YErr, i)
					drawable = true
				}
			}
		}
	}
	if !drawable {
		return x, y, errors.New("there is no finite point to draw")
	}

	x, err = p.X.settle("x", xs)
	if err != nil {
		return x, y, err
	}
	y, err = p.Y.settle("y", ys)
	return x, y, err
}

// axisData is all that one axis should have room for.
type axisData struct {
	values  []float64
	barEnds []float64
	edges   []float64 // of grids, which get no margin
}

// addPoint takes in values[i], and its error bar unless errs is nil.
func (d *axisData) addPoint(values, errs []float64, i int) {
	d.values = append(d.values, values[i])
	if errs != nil {
		d.barEnds = append(d.barEnds, values[i]-errs[i], values[i]+errs[i])
	}
}

// counts reports whether the data are whole numbers. It takes a span of 2 to say so,
// as values of 0 and 1 may well be shares.
func (d axisData) counts() bool {
	isFraction := func(v float64) bool { return v != math.Trunc(v) }
	if len(d.values) == 0 || slices.ContainsFunc(d.values, isFraction) {
		return false
	}
	return slices.Max(d.values)-slices.Min(d.values) >= 2
}

// settle takes the ends of an axis from its Range, or else from the data. Errors call it x, y or z.
func (a Axis) settle(name string, data axisData) (scale, error) {
	low, high, err := a.ends(name, data)
	if err != nil {
		return scale{}, err
	}
	s := scale{
		log:   a.Log,
		low:   a.value(low),
		high:  a.value(high),
		floor: a.value(low + (high-low)*floorHeight),
		whole: a.Range == nil && data.counts(),
	}
	overflows := !numeric.Finite(s.high - s.low)
	underflows := s.log && s.low == 0
	if overflows || underflows {
		return s, fmt.Errorf("the values of %s span more than an axis can show", name)
	}
	return s, nil
}

// ends returns the coordinates of the two ends.
func (a Axis) ends(name string, data axisData) (low, high float64, err error) {
	if a.Range == nil {
		low, high = a.fitAroundGrids(data)
		return low, high, nil
	}
	if len(a.Range) == 2 {
		low, high = a.coordinate(a.Range[0]), a.coordinate(a.Range[1])
		if low < high && numeric.Finite(low) && numeric.Finite(high) {
			return low, high, nil
		}
	}
	if a.Log {
		return 0, 0, fmt.Errorf("%srange must be two increasing numbers, positive on a log axis; got %v", name, a.Range)
	}
	return 0, 0, fmt.Errorf("%srange must be two increasing numbers; got %v", name, a.Range)
}

// fitAroundGrids ends the axis where the grids end, on each side where no other data go further.
func (a Axis) fitAroundGrids(data axisData) (low, high float64) {
	first, last := a.enclose(axisData{values: data.edges})
	data.values = slices.Concat(data.values, data.edges)
	low, high = a.fit(data)
	if last-first <= flatSpan*math.Abs(last) {
		return low, high
	}
	least, greatest := a.enclose(data)
	if least == first {
		low = first
	}
	if greatest == last {
		high = last
	}
	return low, high
}

// fit returns coordinates that enclose the data with a margin.
func (a Axis) fit(data axisData) (low, high float64) {
	low, high = a.enclose(data)
	margin := marginShare * (high - low)
	if margin <= flatSpan*math.Abs(high) {
		margin = max(math.Abs(high)/10, flatMargin)
	}
	nonPositive := func(v float64) bool { return v <= 0 }
	if a.Log && slices.ContainsFunc(data.values, nonPositive) {
		low -= max(floorMargins*margin, floorDecades)
	}
	if a.Log {
		return max(low-margin, lowestDecade), min(high+margin, highestDecade)
	}
	return low - margin, high + margin
}

// enclose returns the least and the greatest finite coordinate of the data, or zeros if there is none.
func (a Axis) enclose(data axisData) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	include := func(u float64) {
		if numeric.Finite(u) {
			low = min(low, u)
			high = max(high, u)
		}
	}

	for _, v := range data.values {
		include(a.coordinate(v))
	}
	lowestPoint := low
	for _, v := range data.barEnds {
		u := a.coordinate(v)
		if !a.Log || u > lowestPoint-barReach {
			include(u)
		}
	}
	if low > high {
		return 0, 0
	}
	return low, high
}

// coordinate is u for a value v. On a log axis it is not finite for v ≤ 0.
func (a Axis) coordinate(v float64) float64 {
	if a.Log {
		return log10(v)
	}
	return v
}

// value is the inverse of coordinate.
func (a Axis) value(u float64) float64 {
	if a.Log {
		return math.Pow(10, u)
	}
	return u
}
