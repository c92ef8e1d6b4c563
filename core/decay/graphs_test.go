package decay

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"csplua/core/fit"
	"csplua/internal/expect"
)

// madeUpGraph has the curvature 0.2·(α − trueThreshold), and energies with a relative error.
func madeUpGraph(random *rand.Rand, alpha, noise float64) fit.Data {
	var means fit.Data
	for _, tau := range []float64{1e3, 1e4, 1e5} {
		s := math.Log(tau / 1e3)
		distance := alpha - trueThreshold
		energy := 0.01 * (1 + distance) * math.Exp(trueExponent*s+0.2*distance*s*s/2)
		addPoint(&means, tau, energy*(1+noise*random.NormFloat64()), energy*noise)
	}
	return means
}

// madeUpDensities have graphs that each behave as the ensemble does at another α.
func madeUpDensities(random *rand.Rand, graphs int, spread, noise float64) []Density {
	var densities []Density
	for _, alpha := range []float64{9.1, 9.3, 9.5, 9.7, 9.9, 10.1} {
		density := Density{Alpha: alpha}
		for range graphs {
			density.Graphs = append(density.Graphs, madeUpGraph(random, alpha+spread*random.NormFloat64(), noise))
		}
		densities = append(densities, density)
	}
	return densities
}

func TestTheErrorOverGraphsIsTheScatter(t *testing.T) {
	const repeats = 300
	for name, c := range map[string]struct {
		graphs        int
		spread, noise float64
	}{
		"graphs matter most":   {graphs: 2, spread: 0.05, noise: 0.003},
		"replicas matter most": {graphs: 2, spread: 0.02, noise: 0.03},
		"one graph each":       {graphs: 1, spread: 0.04, noise: 0.01},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		var misses, errs, spreads float64 // mean squares
		for range repeats {
			got := expect.Must(ThresholdOverGraphs(madeUpDensities(random, c.graphs, c.spread, c.noise)))
			miss := got.Alpha - trueThreshold
			misses += miss * miss / repeats
			errs += got.Err * got.Err / repeats
			spreads += got.Spread * got.Spread / repeats
		}
		// Errors are widened by a large χ² and never narrowed by a small one, which adds about 15%.
		expect.Within(t, name+": stated over true error", math.Sqrt(errs/misses), 1.1, 0.2)
		expect.Within(t, name+": the spread", math.Sqrt(spreads), c.spread, 0.15*c.spread)
	}
}

func TestAGraphWithoutTheLongestTimeStaysOutOfTheDecay(t *testing.T) {
	densities := madeUpDensities(rand.New(rand.NewPCG(3, 4)), 2, 0.05, 0.01)
	whole := expect.Must(ThresholdOverGraphs(densities))
	cut := &densities[2].Graphs[1]
	*cut = fit.Data{X: cut.X[:2], Y: cut.Y[:2], Err: cut.Err[:2]}

	got := expect.Must(ThresholdOverGraphs(densities))
	alone := expect.Must(Fit(densities[2].Graphs[0]))
	expect.Within(t, "the curvature", got.Decays[2].Curvature, alone.Curvature, 1e-12)
	expect.Within(t, "the spread", got.Spread, whole.Spread, 0)
}

func TestThresholdOverGraphsRefusesWhatItCannotMeasure(t *testing.T) {
	for message, spoil := range map[string]func([]Density) []Density{
		"there are 4 at 2": func(d []Density) []Density { return d[:2] },
		"energies with errors": func(d []Density) []Density {
			d[0].Graphs[0].Err = nil
			return d
		},
		"at the shortest tau, 1000": func(d []Density) []Density {
			d[0].Graphs[0].X[0] = 2000
			return d
		},
		"at alpha = 9.1: no graph was annealed at every tau": func(d []Density) []Density {
			d[0].Graphs[0].X[2] = 2e5
			return d
		},
	} {
		_, err := ThresholdOverGraphs(spoil(madeUpDensities(rand.New(rand.NewPCG(5, 6)), 2, 0.05, 0.01)))
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got the error %v, want one with %q", err, message)
		}
	}
}
