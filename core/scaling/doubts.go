package scaling

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"csplua/internal/warn"
)

// doubt warns of why a fit did not converge, and returns that reason.
func doubt(ctx context.Context, format string, args ...any) string {
	warn.Printf(ctx, format, args...)
	return fmt.Sprintf(format, args...)
}

const stoppedShort = "the fit stopped short of the best likelihood"

// warnOfExtrapolation is for a result that should lie among the points.
func warnOfExtrapolation(ctx context.Context, name string, x float64, points []Point) {
	low, high := rangeOf(points)
	if x < low || x > high {
		warn.Printf(ctx, "%s = %.10g lies outside the range of x, from %.10g to %.10g, so it is an extrapolation",
			name, x, low, high)
	}
}

// warnOfVagueScale is for a positive result whose error is symmetric only while it is small.
func warnOfVagueScale(ctx context.Context, name string, e Estimate) {
	if 2*e.Err > e.Value {
		warn.Printf(ctx, "%s = %s is hardly determined, and may be far larger than its error says", name, worded(e))
	}
}

// worded writes an estimate down to the second digit of its error.
func worded(e Estimate) string {
	digits := 2 + math.Floor(math.Log10(math.Abs(e.Value))) - math.Floor(math.Log10(e.Err))
	if !(digits >= 2) {
		digits = 2
	}
	return fmt.Sprintf("%.*g ± %.2g", int(min(digits, 15)), e.Value, e.Err)
}

func rangeOf(points []Point) (low, high float64) {
	return slices.MinFunc(points, compareX).X, slices.MaxFunc(points, compareX).X
}

// placesOf lists where some crossings are.
func placesOf(crossings []Crossing) string {
	places := make([]string, len(crossings))
	for i, c := range crossings {
		places[i] = "none"
		if c.Found {
			places[i] = worded(c.X)
		}
	}
	return strings.Join(places, ", ")
}

// doubtOfCollapse returns why a collapse has not converged, or "".
func doubtOfCollapse(ctx context.Context, scaled []Point, fitted, resampled bool) string {
	apart := detached(runs(scaled, sameSize))
	switch {
	case apart != nil:
		return doubt(ctx, "once scaled, the sizes %v do not overlap with the size %g, so the quality tests nothing; "+
			"measure on both sides of x_c, or check the values that are held", apart, scaled[0].Size)
	case !fitted:
		return doubt(ctx, stoppedShort)
	case !resampled:
		return doubt(ctx, "over a tenth of the resamples cannot be fitted; add points within the transition")
	}
	return ""
}

// detached returns the sizes that no chain of overlaps links to the smallest, among the scaled points of a collapse.
// F can follow such a size whatever the exponents are, so that χ² tests nothing.
func detached(sizes [][]Point) (apart []float64) {
	linked := []int{0}
	for next := 0; next < len(linked); next++ {
		for i := range sizes {
			if !slices.Contains(linked, i) && overlap(sizes[linked[next]], sizes[i]) {
				linked = append(linked, i)
			}
		}
	}
	for i, ofSize := range sizes {
		if !slices.Contains(linked, i) {
			apart = append(apart, ofSize[0].Size)
		}
	}
	return apart
}

// overlap reports whether two curves have several points in the range that they share. Ends that only touch are
// not enough, since the exponents can be chosen to join them.
func overlap(a, b []Point) bool {
	const fewest = 4
	lowA, highA := rangeOf(a)
	lowB, highB := rangeOf(b)
	shared := 0
	for _, p := range slices.Concat(a, b) {
		if p.X >= max(lowA, lowB) && p.X <= min(highA, highB) {
			shared++
		}
	}
	return shared >= min(fewest, len(a), len(b))
}
