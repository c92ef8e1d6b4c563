package decay

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/fit"
)

// Density holds the runs at one α that anneal the same graphs at every τ.
type Density struct {
	Alpha float64
	// Graphs has, for each graph, the means of [Energies] against τ over its replicas.
	Graphs []fit.Data
}

// SharedThreshold is a [Threshold] from runs whose times share graphs.
type SharedThreshold struct {
	Threshold
	// Means and Decays have, for each density, the energies of its complete graphs together, and their fit.
	Means  []fit.Data
	Decays []Decay
	// Spread is the standard deviation of the α at which the ensemble behaves as one graph does.
	Spread float64
}

// The spread is measured around a parabola in α, and takes two graphs more than that has parameters.
const leastGraphs = 5

// ThresholdOverGraphs is [AlgorithmicThreshold] for runs whose times share graphs.
//
// A graph is a little harder or easier than the ensemble, at all τ alike, as if it had another α. The scatter of its
// replicas does not show that. So the spread of this shift is measured, and the mean of G graphs is placed at
// α ± Spread/√G. A graph that lacks a τ of its density counts only towards the spread.
//
// The densities must increase.
func ThresholdOverGraphs(densities []Density) (SharedThreshold, error) {
	var t SharedThreshold
	var err error
	if t.Spread, err = graphSpread(densities); err != nil {
		return t, err
	}
	var alphas, alphaErrs []float64
	for _, density := range densities {
		complete := completeGraphs(density.Graphs)
		means, d, err := fitTogether(complete)
		if err != nil {
			return t, fmt.Errorf("at alpha = %g: %w", density.Alpha, err)
		}
		t.Means = append(t.Means, means)
		t.Decays = append(t.Decays, d)
		alphas = append(alphas, density.Alpha)
		alphaErrs = append(alphaErrs, t.Spread/math.Sqrt(float64(len(complete))))
	}
	t.Threshold, err = locate(alphas, alphaErrs, t.Decays)
	return t, err
}

// completeGraphs returns the graphs that have every τ that any of them has.
func completeGraphs(graphs []fit.Data) []fit.Data {
	times := len(groupByX(pool(graphs)))
	return slices.DeleteFunc(slices.Clone(graphs), func(g fit.Data) bool { return len(g.X) < times })
}

// fitTogether averages the energies of some graphs, with the errors of their replicas, and fits the decay.
func fitTogether(graphs []fit.Data) (fit.Data, Decay, error) {
	if len(graphs) == 0 {
		return fit.Data{}, Decay{}, errors.New("no graph was annealed at every tau")
	}
	all := pool(graphs)
	for _, g := range graphs {
		all.Err = append(all.Err, g.Err...)
	}
	means, err := Energies(all, 0)
	if err != nil {
		return means, Decay{}, err
	}
	d, err := Fit(means)
	return means, d, err
}

// graphSpread fits a parabola u(α) to the energies of the graphs at the shortest τ, where they are known best.
// A graph with the error e lies off it by r, with ⟨r²⟩ = e² + u′(α)²·Spread².
func graphSpread(densities []Density) (float64, error) {
	energies, err := shortestEnergies(densities)
	if err != nil {
		return 0, err
	}
	parabola, err := fit.Polynomial(fit.Data{X: energies.X, Y: energies.Y}, 2)
	if err != nil {
		return 0, fmt.Errorf("the spread between graphs: %w", err)
	}
	// The fit itself takes up a share of the scatter.
	unabsorbed := float64(parabola.DOF) / float64(len(energies.X))
	var excess, squaredSlopes float64
	for i, alpha := range energies.X {
		residual := parabola.Residuals[i]
		excess += residual*residual/unabsorbed - energies.Err[i]*energies.Err[i]
		slope := parabola.Params[1] + 2*parabola.Params[2]*alpha
		squaredSlopes += slope * slope
	}
	if squaredSlopes == 0 {
		return 0, errors.New("the energy at the shortest tau does not depend on alpha; add a shorter tau")
	}
	return math.Sqrt(max(excess, 0) / squaredSlopes), nil
}

// shortestEnergies returns the energy of each graph against α, at the shortest τ, which all must have.
func shortestEnergies(densities []Density) (fit.Data, error) {
	var energies fit.Data
	var times []float64
	for _, density := range densities {
		for _, g := range density.Graphs {
			if len(g.X) == 0 || len(g.Y) != len(g.X) || len(g.Err) != len(g.X) {
				return energies, fmt.Errorf("at alpha = %g: each graph needs energies with errors", density.Alpha)
			}
			addPoint(&energies, density.Alpha, g.Y[0], g.Err[0])
			times = append(times, g.X[0])
		}
	}
	if len(densities) < leastDensities || len(times) < leastGraphs {
		return energies, fmt.Errorf("the spread between graphs takes %d graphs at %d densities, and there are %d at %d",
			leastGraphs, leastDensities, len(times), len(densities))
	}
	if shortest := slices.Min(times); shortest != slices.Max(times) {
		return energies, fmt.Errorf("every graph must be annealed at the shortest tau, %g", shortest)
	}
	return energies, nil
}
