package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"csplua/internal/numeric"
)

const (
	// maxCells bounds a grid, each of whose cells is a rectangle in a file.
	maxCells = 1_000_000
	// sameNode is the relative difference within which two values, such as 0.3 and 3 × 0.1, are one.
	sameNode = 1e-12
)

// grid has the values of a heat map or of contours, with NaN at the nodes that no point gave.
type grid struct {
	x, y gridLines
	z    []float64 // row by row, from the bottom left
}

// gridLines are the distinct values along one axis, in increasing order.
type gridLines struct {
	axis   Axis
	values []float64
}

func (g grid) at(column, row int) float64 { return g.z[row*len(g.x.values)+column] }

// corners are the values around a square, anticlockwise from its bottom left.
func (g grid) corners(column, row int) [4]float64 {
	return [4]float64{g.at(column, row), g.at(column+1, row), g.at(column+1, row+1), g.at(column, row+1)}
}

// gridOf arranges the points of a series, which may come in any order and be unevenly spaced.
func (p Panel) gridOf(s Series) (grid, error) {
	g := grid{x: linesThrough(s.X, p.X), y: linesThrough(s.Y, p.Y)}
	columns, rows := len(g.x.values), len(g.y.values)
	switch {
	case columns == 0 || rows == 0 || !slices.ContainsFunc(s.Z, numeric.Finite):
		return g, errors.New("there is no finite point to draw")
	case (p.X.Log && g.x.values[0] <= 0) || (p.Y.Log && g.y.values[0] <= 0):
		return g, errors.New("on a log axis, a grid needs positive x and y")
	case columns*rows > maxCells:
		return g, fmt.Errorf("x and y make a grid of %d by %d cells, and the limit is %d", columns, rows, maxCells)
	case s.Mark == Contours && min(columns, rows) < 2:
		return g, errors.New("contours need at least two values of x and two of y")
	}
	g.z = slices.Repeat([]float64{math.NaN()}, columns*rows)
	for i, z := range s.Z {
		if !s.finite(i) || !numeric.Finite(z) {
			continue
		}
		node := g.y.index(s.Y[i])*columns + g.x.index(s.X[i])
		if !math.IsNaN(g.z[node]) && g.z[node] != z {
			return g, fmt.Errorf("z has two values at x = %v, y = %v; select or average them first", s.X[i], s.Y[i])
		}
		g.z[node] = z
	}
	return g, nil
}

func linesThrough(values []float64, axis Axis) gridLines {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !numeric.Finite(v) })
	slices.Sort(sorted)
	same := func(a, b float64) bool { return math.Abs(a-b) <= sameNode*math.Abs(a) }
	return gridLines{axis: axis, values: slices.CompactFunc(sorted, same)}
}

// index is that of the last line at or below v.
func (l gridLines) index(v float64) int {
	return sort.Search(len(l.values), func(i int) bool { return l.values[i] > v }) - 1
}

// between is the value a share t of the way from line i to the next, as the axis measures.
func (l gridLines) between(i int, t float64) float64 {
	from, to := l.axis.coordinate(l.values[i]), l.axis.coordinate(l.values[i+1])
	return l.axis.value(from + t*(to-from))
}

// edges are the borders of the cells: halfway between the lines, and as far beyond the outer ones.
func (l gridLines) edges() []float64 {
	last := len(l.values) - 1
	if last == 0 {
		u := l.axis.coordinate(l.values[0])
		reach := max(math.Abs(u)/10, flatMargin)
		return []float64{l.axis.value(u - reach), l.axis.value(u + reach)}
	}
	edges := []float64{l.between(0, -0.5)}
	for i := range last {
		edges = append(edges, l.between(i, 0.5))
	}
	return append(edges, l.between(last-1, 1.5))
}

// covered is what an axis must span: the cells of a heat map, or the nodes of contours.
func (l gridLines) covered(mark Mark) []float64 {
	if mark == HeatMap {
		return l.edges()
	}
	return l.values
}
