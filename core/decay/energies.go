// Package decay fits the energies that annealing reaches.
//
// The data are runs that end with u0 violated constraints per variable. Below the
// algorithmic threshold u0 falls to 0 faster than any power of the annealing time τ.
// Above it u0 levels off, and at the threshold it is a power law.
//
// energies.go turns runs into means with errors, which the other files fit.
// decay.go measures how ln u0 curves against ln τ, threshold.go finds the density
// at which that curvature vanishes, and bias.go the bias ε that gives the least u0.
// graphs.go finds the threshold where the same graphs are annealed at every τ.
package decay

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"csplua/core/fit"
	"csplua/internal/numeric"
)

// Energies averages the energies Y that share a value of X, and returns the means in order of X.
//
// The runs must be independent. The error of a mean of n runs with sample variance s²
// is s/√n. If Err is given, the rows are means already, and the error is √(Σ Err²)/n.
//
// A mean of 0 is kept as a measurement. So that it gets a finite weight in a fit, no
// error is less than resolution/n, which one violated constraint in one run would add:
// resolution is that energy, 1/N. If it is 0, the least positive energy or error stands
// in. Where the resolution is 0 or Err is given, only an error of 0 is raised.
func Energies(runs fit.Data, resolution float64) (fit.Data, error) {
	if err := checkRuns(runs); err != nil {
		return runs, err
	}
	quantum := min(cmp.Or(resolution, leastPositive(runs)), 1)
	raisesEveryError := resolution != 0 && runs.Err == nil

	var means fit.Data
	groups := groupByX(runs)
	for _, x := range slices.Sorted(maps.Keys(groups)) {
		group := groups[x]
		if group.Err == nil && len(group.Y) == 1 {
			return means, fmt.Errorf("there is only one run at %g: errors need two, or a column u0_err", x)
		}
		meanErr := errorOfMean(group)
		if meanErr == 0 || raisesEveryError {
			meanErr = max(meanErr, quantum/float64(len(group.Y)))
		}
		addPoint(&means, x, stat.Mean(group.Y, nil), meanErr)
	}
	return means, nil
}

func checkRuns(runs fit.Data) error {
	if len(runs.X) != len(runs.Y) || (runs.Err != nil && len(runs.Err) != len(runs.Y)) {
		return runs.Check(0)
	}
	for i, u := range runs.Y {
		soundValue := numeric.Finite(runs.X[i]+u) && u >= 0
		soundError := runs.Err == nil || runs.Err[i] >= 0
		if !soundValue || !soundError {
			return fmt.Errorf("row %d is missing a value, or has a negative or infinite one", i+1)
		}
	}
	return nil
}

// leastPositive is the least of the energies and errors above 0, or +Inf if there is none.
func leastPositive(runs fit.Data) float64 {
	least := math.Inf(1)
	for i, u := range runs.Y {
		if u > 0 {
			least = min(least, u)
		}
		if runs.Err != nil && runs.Err[i] > 0 {
			least = min(least, runs.Err[i])
		}
	}
	return least
}

// groupByX returns the energies at each X, with their errors if there are any.
func groupByX(runs fit.Data) map[float64]fit.Data {
	groups := map[float64]fit.Data{}
	for i, u := range runs.Y {
		group := groups[runs.X[i]]
		group.Y = append(group.Y, u)
		if runs.Err != nil {
			group.Err = append(group.Err, runs.Err[i])
		}
		groups[runs.X[i]] = group
	}
	return groups
}

// errorOfMean is the root of varianceOfMean. It works in a power of two as the unit, in which no square vanishes.
func errorOfMean(group fit.Data) float64 {
	scattering := group.Y
	if group.Err != nil {
		scattering = group.Err
	}
	_, unit := math.Frexp(slices.Max(scattering))
	var reduced fit.Data
	for i, u := range group.Y {
		reduced.Y = append(reduced.Y, math.Ldexp(u, -unit))
		if group.Err != nil {
			reduced.Err = append(reduced.Err, math.Ldexp(group.Err[i], -unit))
		}
	}
	return math.Ldexp(math.Sqrt(varianceOfMean(reduced)), unit)
}

// varianceOfMean is s²/n, or Σ Err²/n² if the rows have errors.
func varianceOfMean(group fit.Data) float64 {
	n := float64(len(group.Y))
	if group.Err == nil {
		return stat.Variance(group.Y, nil) / n
	}
	variance := 0.0
	for _, rowErr := range group.Err {
		variance += rowErr * rowErr / (n * n)
	}
	return variance
}

func addPoint(d *fit.Data, x, y, yErr float64) {
	d.X = append(d.X, x)
	d.Y = append(d.Y, y)
	d.Err = append(d.Err, yErr)
}
