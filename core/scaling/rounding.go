package scaling

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// Rounding is the relative difference up to which two sizes, or two x, are one number that was computed in two ways.
const Rounding = 1e-14

// unify gives one value to the coordinates of points that differ by rounding alone, as 0.1 + 0.2 and 0.3 do. The value
// is that with the fewest digits. Near 0, rounding is relative to the median magnitude, since there terms cancel.
func unify(points []Point, coordinate func(p *Point) *float64) {
	values := make([]float64, len(points))
	for i := range points {
		values[i] = *coordinate(&points[i])
	}
	slices.Sort(values)
	values = slices.Compact(values)
	byMagnitude := slices.SortedFunc(slices.Values(values), func(a, b float64) int {
		return cmp.Compare(math.Abs(a), math.Abs(b))
	})
	typical := math.Abs(byMagnitude[len(values)/2])

	alike := func(a, b float64) bool { return b-a <= Rounding*max(math.Abs(a), typical) }
	digits := func(x float64) int { return len(strconv.FormatFloat(x, 'e', -1, 64)) }
	standIns := map[float64]float64{}
	for _, same := range runs(values, alike) {
		if len(same) == 1 {
			continue
		}
		shortest := slices.MinFunc(same, func(a, b float64) int { return digits(a) - digits(b) })
		for _, x := range same {
			standIns[x] = shortest
		}
	}
	for i := range points {
		x := coordinate(&points[i])
		if standIn, has := standIns[*x]; has {
			*x = standIn
		}
	}
}
