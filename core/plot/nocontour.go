package plot

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// absentContours says which contours of a series have no line, and why. One that cannot be drawn at all has none.
func (p Panel) absentContours(s Series) (absences []string) {
	if s.Mark != Contours || s.check() != nil {
		return nil
	}
	g, err := p.gridOf(s)
	if err != nil {
		return nil
	}
	of := ""
	if s.Label != "" {
		of = fmt.Sprintf(` of "%s"`, plainText(s.Label))
	}
	levels := s.levels(p.Z)
	if cause := g.whyNoContours(levels, p.Z); cause != "" {
		return []string{fmt.Sprintf("there are no contours%s: %s", of, cause)}
	}

	low, high, _ := extent(g.z, false)
	var beyond, hidden []string
	for _, level := range levels {
		switch {
		case low < level && level <= high && g.shows(level):
		case low < level && level < high:
			hidden = append(hidden, tickLabel(level))
		default:
			beyond = append(beyond, tickLabel(level))
		}
	}
	note := func(absent []string, cause string) {
		if absent != nil {
			at := strings.Join(absent, ", ")
			absences = append(absences, fmt.Sprintf("there is no contour%s at %s: %s", of, at, cause))
		}
	}
	note(beyond, fmt.Sprintf("z goes from %g to %g, and levels must lie between", low, high))
	note(hidden, "z passes that only beside missing nodes, or outside xrange and yrange")
	return absences
}

// whyNoContours is a cause that holds for all levels, or is empty.
func (g grid) whyNoContours(levels []float64, z Axis) string {
	low, high, _ := extent(g.z, false)
	switch {
	case !g.hasSquare():
		return fmt.Sprintf("the points form no grid, as no square of their %d values of x and %d of y has four corners",
			len(g.x.values), len(g.y.values))
	case low == high:
		return fmt.Sprintf("z is %g everywhere", low)
	case len(levels) > 0:
		return ""
	case z.Log && high <= 0:
		return "logz needs positive values of z"
	}
	return fmt.Sprintf("there are no levels; give some between %g and %g", low, high)
}

// square is the part of a grid between a node and its neighbours on the right and above.
type square struct {
	column, row int
	corners     [4]float64
}

// hasLineAt takes the highest value for a line only if that runs along a side. At a corner it is a point.
func (s square) hasLineAt(level float64) bool {
	z := s.corners
	alongSide := (z[0] == level || z[2] == level) && (z[1] == level || z[3] == level)
	return slices.Min(z[:]) < level && (level < slices.Max(z[:]) || alongSide)
}

// squares yields those that have all their corners.
func (g grid) squares() iter.Seq[square] {
	return func(yield func(square) bool) {
		for row := range len(g.y.values) - 1 {
			for column := range len(g.x.values) - 1 {
				s := square{column, row, g.corners(column, row)}
				if !slices.ContainsFunc(s.corners[:], math.IsNaN) && !yield(s) {
					return
				}
			}
		}
	}
}

func (g grid) hasSquare() bool {
	for range g.squares() {
		return true
	}
	return false
}

// shows reports whether a level has a line in some square that reaches into the ranges of the axes.
func (g grid) shows(level float64) bool {
	for s := range g.squares() {
		if s.hasLineAt(level) && g.x.inRange(s.column) && g.y.inRange(s.row) {
			return true
		}
	}
	return false
}

// inRange reports whether the axis shows any of the step from line i to the next.
func (l gridLines) inRange(i int) bool {
	ends := l.axis.Range
	return len(ends) != 2 || (l.values[i] < ends[1] && ends[0] < l.values[i+1])
}
