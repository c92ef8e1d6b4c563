// Package plot draws figures, on gonum/plot for files and with Braille dots for a terminal.
package plot

import (
	"errors"
	"fmt"
	"math"

	"csplua/internal/numeric"
)

// Mark is a way to draw a series.
type Mark int

// The marks.
const (
	Lines Mark = iota
	Points
	LinesAndPoints
	Region         // the polygon of the points, filled
	HorizontalRule // at Y[0], across the panel
	VerticalRule   // at X[0]
)

// Series is one curve. A value that is not finite leaves a gap.
type Series struct {
	Mark       Mark
	Label      string // series of one label share an entry of the legend
	X, Y       []float64
	XErr, YErr []float64 // nil, or one for each point
	Colour     int       // an index into the palette; Grey for none
	Dash       int       // 0 is solid
}

// Grey is the colour of guides and backgrounds.
const Grey = -1

// Axis describes one direction of a panel. In text, _{…} and ^{…} lower and raise.
type Axis struct {
	Label string
	Log   bool
	Range []float64 // nil, or the two ends
}

// Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Figure is a grid of panels.
type Figure struct {
	Panels        []Panel
	Columns       int
	Width, Height float64 // of each panel, in centimetres
}

// scale is an axis with its ends settled.
type scale struct {
	log      bool
	low, top float64
	floor    float64 // where a log axis shows the values that it cannot: those ≤ 0
}

// place moves a value ≤ 0 on a log axis to the floor.
func (s scale) place(v float64) float64 {
	if s.log && v <= 0 {
		return s.floor
	}
	return v
}

func (s scale) fraction(v float64) float64 {
	if s.log {
		return math.Log(s.place(v)/s.low) / math.Log(s.top/s.low)
	}
	return (v - s.low) / (s.top - s.low)
}

func settle(axis Axis, values, bars []float64) (scale, error) {
	to, from := func(v float64) float64 { return v }, func(v float64) float64 { return v }
	if axis.Log {
		to, from = math.Log10, func(v float64) float64 { return math.Pow(10, v) }
	}
	low, top, floored := math.Inf(1), math.Inf(-1), false
	for _, v := range values {
		if floored = floored || (axis.Log && v <= 0); numeric.Finite(to(v)) {
			low, top = min(low, to(v)), max(top, to(v))
		}
	}
	lowest := low
	for _, v := range bars {
		// A bar that nearly reaches 0 must not stretch a log axis.
		if numeric.Finite(to(v)) && (!axis.Log || to(v) > lowest-0.5) {
			low, top = min(low, to(v)), max(top, to(v))
		}
	}
	if low > top {
		low, top = 0, 0
	}
	margin := 0.04 * (top - low)
	if margin <= 1e-12*math.Abs(top) {
		margin = max(math.Abs(top)/10, 0.5)
	}
	if floored {
		low -= max(3*margin, 0.2)
	}
	low, top = low-margin, top+margin
	if axis.Range != nil {
		if len(axis.Range) != 2 || !(to(axis.Range[0]) < to(axis.Range[1])) {
			return scale{}, fmt.Errorf("a range must be two increasing numbers, positive on a log axis; got %v", axis.Range)
		}
		low, top = to(axis.Range[0]), to(axis.Range[1])
	}
	s := scale{axis.Log, from(low), from(top), from(low + (top-low)*0.02)}
	if !numeric.Finite(s.top-s.low) || (s.log && s.low == 0) {
		return s, errors.New("the values span more than an axis can show")
	}
	return s, nil
}

func (p Panel) scales() (x, y scale, err error) {
	var xs, ys, xBars, yBars []float64
	drawable := false
	for _, s := range p.Series {
		switch s.Mark {
		case HorizontalRule:
			ys = append(ys, s.Y...)
		case VerticalRule:
			xs = append(xs, s.X...)
		default:
			for i := range s.X {
				if !s.finite(i) {
					continue
				}
				xs, ys, drawable = append(xs, s.X[i]), append(ys, s.Y[i]), true
				if s.XErr != nil {
					xBars = append(xBars, s.X[i]-s.XErr[i], s.X[i]+s.XErr[i])
				}
				if s.YErr != nil {
					yBars = append(yBars, s.Y[i]-s.YErr[i], s.Y[i]+s.YErr[i])
				}
			}
		}
	}
	if !drawable {
		return x, y, errors.New("there is no finite point to draw")
	}
	if x, err = settle(p.X, xs, xBars); err != nil {
		return x, y, err
	}
	y, err = settle(p.Y, ys, yBars)
	return x, y, err
}

func (s Series) finite(i int) bool { return numeric.Finite(s.X[i]) && numeric.Finite(s.Y[i]) }

// spanning turns a rule into a line across the panel.
func (s Series) spanning(x, y scale) Series {
	switch s.Mark {
	case HorizontalRule:
		s.Mark, s.X, s.Y = Lines, []float64{x.low, x.top}, []float64{s.Y[0], s.Y[0]}
	case VerticalRule:
		s.Mark, s.X, s.Y = Lines, []float64{s.X[0], s.X[0]}, []float64{y.low, y.top}
	}
	return s
}

func (s Series) hasLine() bool   { return s.Mark != Points && s.Mark != Region }
func (s Series) hasPoints() bool { return s.Mark == Points || s.Mark == LinesAndPoints }

// legend groups the labelled series by label, in order.
func (p Panel) legend() (entries [][]Series) {
	index := map[string]int{"": -1}
	for _, s := range p.Series {
		if _, seen := index[s.Label]; !seen {
			index[s.Label], entries = len(entries), append(entries, nil)
		}
		if i := index[s.Label]; i >= 0 {
			entries[i] = append(entries[i], s)
		}
	}
	return entries
}
