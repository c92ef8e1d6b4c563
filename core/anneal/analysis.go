package anneal

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"csplua/core/fit"
	"csplua/internal/numeric"
)

// Energies averages the energies u0 that share a value of X. Runs must be
// independent. If Err is given, the rows are means already.
//
// A mean of 0 is kept as a measurement, and no error is less than what one
// violated constraint in one run would add. resolution is that energy, 1/N; if
// it is 0, the least positive energy stands in.
func Energies(runs fit.Data, resolution float64) (fit.Data, error) {
	groups, smallest := map[float64][]int{}, math.Inf(1)
	for i, u := range runs.Y {
		if !numeric.Finite(runs.X[i]+u) || u < 0 || (runs.Err != nil && !(runs.Err[i] >= 0)) {
			return runs, fmt.Errorf("row %d is missing a value, or has a negative or infinite one", i+1)
		}
		if groups[runs.X[i]] = append(groups[runs.X[i]], i); u > 0 {
			smallest = min(smallest, u)
		}
		if runs.Err != nil && runs.Err[i] > 0 {
			smallest = min(smallest, runs.Err[i])
		}
	}
	var means fit.Data
	for _, x := range slices.Sorted(maps.Keys(groups)) {
		var energies []float64
		variance, count := 0.0, float64(len(groups[x]))
		for _, i := range groups[x] {
			if energies = append(energies, runs.Y[i]); runs.Err != nil {
				variance += runs.Err[i] * runs.Err[i] / (count * count)
			}
		}
		if runs.Err == nil && count > 1 {
			variance = stat.Variance(energies, nil) / count
		} else if runs.Err == nil {
			return means, fmt.Errorf("there is only one run at %g: errors need two, or a column u0_err", x)
		}
		floor := min(cmp.Or(resolution, smallest), 1) / count
		if variance > 0 && (resolution == 0 || runs.Err != nil) {
			floor = 0
		}
		means.X, means.Y, means.Err = append(means.X, x), append(means.Y, stat.Mean(energies, nil)), append(means.Err, max(math.Sqrt(variance), floor))
	}
	return means, nil
}

// Decay is a fit of ln u0 = a + Exponent·s + Curvature·s²/2, where s is ln τ less its mean.
type Decay struct {
	Exponent, ExponentErr float64
	// Curvature is negative for a decay faster than a power law. It is −Inf if
	// the energy reaches 0 before three points can measure it.
	Curvature, CurvatureErr float64
	Fit                     fit.Result
}

// Class is "faster" or "slower" than a power law, or "power law" within two errors of one.
func (d Decay) Class() string {
	switch {
	case d.Curvature < -2*d.CurvatureErr:
		return "faster"
	case d.Curvature > 2*d.CurvatureErr:
		return "slower"
	}
	return "power law"
}

// scatter is the factor by which errors grow when χ² exceeds its degrees of freedom.
func scatter(r fit.Result) float64 { return math.Sqrt(max(r.Chi2/float64(max(r.DOF, 1)), 1)) }

// FitDecay fits Energies against τ. It fits u0 itself, not its logarithm, so that zeros count.
func FitDecay(means fit.Data) (Decay, error) {
	if err := means.Check(3); err != nil {
		return Decay{}, err
	} else if means.X[0] <= 0 {
		return Decay{}, errors.New("tau must be positive")
	}
	var logs fit.Data
	for i, u := range means.Y {
		if u > 0 {
			logs.X, logs.Y, logs.Err = append(logs.X, math.Log(means.X[i])), append(logs.Y, math.Log(u)), append(logs.Err, means.Err[i]/u)
		}
	}
	if len(logs.X) < 3 && means.Y[len(means.Y)-1] == 0 {
		return Decay{Exponent: math.Inf(-1), Curvature: math.Inf(-1), Fit: fit.Result{Converged: true}}, nil
	}
	centre := stat.Mean(logs.X, nil)
	guess, err := fit.Powers(logs, centre, 0, 1, 2)
	if err != nil {
		return Decay{}, err
	}
	r, err := fit.Nonlinear(means, func(tau float64, p []float64) float64 {
		s := math.Log(tau) - centre
		return math.Exp(p[0] + s*(p[1]+s*p[2]))
	}, guess.Params)
	if err != nil {
		return Decay{}, err
	}
	return Decay{r.Params[1], r.Errs[1] * scatter(r), 2 * r.Params[2], 2 * r.Errs[2] * scatter(r), r}, nil
}

// Threshold is the density at which the decay is a power law.
type Threshold struct {
	Alpha, Err float64
	Bracketed  bool // false if it is an extrapolation
}

// AlgorithmicThreshold finds the zero of the curvature, from a line through the
// four densities around its change of sign. The densities must increase.
func AlgorithmicThreshold(alphas []float64, decays []Decay) (Threshold, error) {
	above := 0 // the first density from which no decay is faster
	for i, d := range decays {
		if d.Curvature < 0 {
			above = i + 1
		}
	}
	t := Threshold{Bracketed: above > 0 && above < len(alphas)}
	var near fit.Data
	for i := max(min(above-2, len(alphas)-3), 0); i < min(max(above+2, 3), len(alphas)); i++ {
		if d := decays[i]; numeric.Finite(d.Curvature) {
			near.X, near.Y, near.Err = append(near.X, alphas[i]), append(near.Y, d.Curvature), append(near.Err, d.CurvatureErr)
		}
	}
	line, err := fit.Polynomial(near, 1)
	if err == nil && line.Params[1] > 0 {
		t.Alpha = -line.Params[0] / line.Params[1]
		t.Err = line.Propagate([]float64{1, t.Alpha}) / line.Params[1] * scatter(line)
		if !t.Bracketed || !math.IsInf(decays[above-1].Curvature, -1) || t.Alpha >= alphas[above-1] {
			return t, nil
		}
	}
	if !t.Bracketed {
		return t, errors.New("the curvature neither changes sign nor rises with alpha; add densities or longer runs")
	}
	// Where a line cannot say more, the bracket does.
	t.Alpha, t.Err = (alphas[above-1]+alphas[above])/2, (alphas[above]-alphas[above-1])/2
	return t, nil
}

// BestBias fits a parabola to Energies against ε. Its errors grow where a parabola fits badly,
// and an energy below 0, which the parabola may dip to, is reported as 0.
func BestBias(means fit.Data) (fit.Vertex, error) {
	v, err := fit.ParabolaMinimum(means)
	v.XErr, v.Y, v.YErr = v.XErr*scatter(v.Fit), max(v.Y, 0), v.YErr*scatter(v.Fit)
	return v, err
}

// BestBiasOverGraphs is BestBias for runs whose biases share graphs, and so are not
// independent. Each element holds one graph's runs, and the errors are the jackknife's.
func BestBiasOverGraphs(graphs []fit.Data) (v fit.Vertex, err error) {
	minimum := func(graphs []fit.Data) (fit.Vertex, error) {
		var all fit.Data
		for _, g := range graphs {
			all.X, all.Y = append(all.X, g.X...), append(all.Y, g.Y...)
		}
		return BestBias(all)
	}
	if v, err = minimum(graphs); err != nil {
		return v, err
	}
	errorOf := func(quantity func(fit.Vertex) float64) float64 {
		r, failure := fit.Jackknife(graphs, func(kept []fit.Data) float64 {
			without, failure := minimum(kept)
			err = cmp.Or(err, failure)
			return quantity(without)
		})
		err = cmp.Or(err, failure)
		return r.Err
	}
	v.XErr, v.YErr = errorOf(func(v fit.Vertex) float64 { return v.X }), errorOf(func(v fit.Vertex) float64 { return v.Y })
	return v, err
}
