package scaling

import (
	"math"
	"slices"
)

// window is the indices of a trend's grid from first to last.
type window struct{ first, last int }

// whole is the window of all the grid.
func (t trend) whole() window { return window{0, len(t.xs) - 1} }

// clearWindows returns a window for each crossing that stands out of the noise, in the order of x. A lobe is a
// stretch in which the trend keeps its sign. A window reaches over the clear lobes of one sign before the crossing,
// and over those of the other sign after it.
func (t trend) clearWindows() []window {
	// Noise picks the ends of a lobe, and merged tails have many. So a lobe needs more errors than one number would.
	const leastErrors = 4
	var sides []window
	for _, lobe := range t.lobes() {
		if !(t.clarity(lobe) > leastErrors) {
			continue
		}
		if n := len(sides); n > 0 && t.sameSign(sides[n-1].last, lobe.first) {
			sides[n-1].last = lobe.last
		} else {
			sides = append(sides, lobe)
		}
	}
	var windows []window
	for i := 1; i < len(sides); i++ {
		windows = append(windows, window{sides[i-1].first, sides[i].last})
	}
	return windows
}

func (t trend) sameSign(i, j int) bool { return (t.ys[i] < 0) == (t.ys[j] < 0) }

func (t trend) lobes() (lobes []window) {
	for i := range t.ys {
		if i == 0 || !t.sameSign(i-1, i) {
			lobes = append(lobes, window{first: i})
		}
		lobes[len(lobes)-1].last = i
	}
	return lobes
}

// clarity is the number of errors by which a lobe differs from 0. The splines may swing between precise points, so
// it asks the points themselves: their trend, with straight lines between them, is summed with the lobe as weights.
// Straight lines in turn cut the bends of a curve, so the sum counts for no more than that of the splines.
func (t trend) clarity(lobe window) float64 {
	height := 0.0 // keeps the squares within range
	for _, y := range t.ys[lobe.first : lobe.last+1] {
		height = max(height, math.Abs(y))
	}
	var ofPoints, ofSplines, variance float64
	for i := lobe.first; i <= lobe.last; i++ {
		ofSplines += t.ys[i] * (t.ys[i] / height)
	}
	for k, c := range t.curves {
		nodes := averaged(c.points)
		weights := make([]float64, len(nodes))
		for i := lobe.first; i <= lobe.last; i++ {
			spreadOver(weights, nodes, t.xs[i], t.logs[k]*t.ys[i]/height)
		}
		for j, p := range nodes {
			ofPoints += weights[j] * p.Y
			err := weights[j] * p.Err
			variance += err * err
		}
	}
	return min(ofPoints, ofSplines) / math.Sqrt(variance)
}

// spreadOver divides a weight at x between the two nodes around it, as a straight line does.
func spreadOver(weights []float64, nodes []Point, x, weight float64) {
	next, _ := slices.BinarySearchFunc(nodes, Point{X: x}, compareX)
	j := min(max(next-1, 0), len(nodes)-2)
	position := (x - nodes[j].X) / (nodes[j+1].X - nodes[j].X)
	weights[j] += weight * (1 - position)
	weights[j+1] += weight * position
}

// averaged has one point for each x of a curve: the weighted mean of those there.
func averaged(points []Point) (nodes []Point) {
	for _, same := range runs(points, func(a, b Point) bool { return a.X == b.X }) {
		var sum, weights float64
		for _, p := range same {
			ratio := same[0].Err / p.Err
			weight := ratio * ratio
			sum += weight * p.Y
			weights += weight
		}
		nodes = append(nodes, Point{X: same[0].X, Y: sum / weights, Err: same[0].Err / math.Sqrt(weights)})
	}
	return nodes
}
