package graph

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func build(kind Kind, n int, constraints ...[]int) *Graph {
	b := Builder{Kind: kind}
	for _, constraint := range constraints {
		var literals []Literal
		for _, signed := range constraint {
			literals = append(literals, NewLiteral(signed))
		}
		_ = b.Add(literals)
	}
	return b.Graph(n)
}

func TestRepeatsTautologiesAndEmptyConstraints(t *testing.T) {
	g := build(SAT, 4, []int{1, 1, -2}, []int{3, -3}, []int{})
	violated, freezing := g.Count([]int8{1, 1, 1, 1})
	if g.M() != 2 || g.K() != 0 || g.Tautologies != 1 || violated != 1 || freezing != 1 || !slices.Equal(g.Degrees(), []int{1, 1, 0, 0}) {
		t.Errorf("%+v: %d violated, %d freezing", g, violated, freezing)
	}
}

func TestEnsembles(t *testing.T) {
	for _, e := range []Ensemble{
		{N: 3000, M: 9000, K: 4}, {N: 3000, M: 9000, K: 4, Regular: true, Kind: NAE}, {N: 5, M: 20, K: 5, Regular: true},
		{N: 3000, M: 9000, K: 4, Plant: &Measure{Eps: 0.5}}, {N: 3000, M: 9000, K: 4, Kind: SAT, Plant: &Measure{Eps: 0.5}}, {N: 3, M: 9, K: 3, Plant: &Measure{}},
	} {
		g, err := Random(t.Context(), e, 1)
		if err != nil {
			t.Fatal(err)
		}
		for a := range g.M() {
			if variables := slices.Sorted(slices.Values(g.Constraint(a))); len(slices.CompactFunc(variables, func(a, b Literal) bool { return a>>1 == b>>1 })) != e.K {
				t.Fatalf("%+v repeats a variable", e)
			}
		}
		var degrees []float64
		for _, d := range g.Degrees() {
			degrees = append(degrees, float64(d))
		}
		if spread := stat.Variance(degrees, nil); (e.Regular && spread != 0) || (!e.Regular && e.N > 100 && math.Abs(spread-12) > 1.2) {
			t.Errorf("%+v: the degrees have variance %g", e, spread)
		}
		if g.Signed() != (e.Kind != Bicoloring) {
			t.Errorf("%+v: wrong signs", e)
		}
		if e.Plant != nil {
			share := map[Kind]float64{Bicoloring: 4.0 / 10, SAT: 2.0 / 13}[e.Kind]
			if violated, freezing := g.Count(g.Planted); violated > 0 || (e.N > 100 && math.Abs(float64(freezing)/9000-share) > 0.02) {
				t.Errorf("%+v: %d violated, %d freezing", e, violated, freezing)
			}
		}
	}
	if _, err := Random(t.Context(), Ensemble{N: 1e11, M: 1e12, K: 6}, 0); err == nil || !strings.Contains(err.Error(), "GB") {
		t.Errorf("a huge instance: %v", err)
	}
}

func TestEnumerateAgainstADirectSum(t *testing.T) {
	for kind := range Kind(3) {
		g, _ := Random(t.Context(), Ensemble{N: 9, M: 14, K: 4, Kind: kind}, 2)
		m := Measure{Eps: -0.7, W0: 0.2}
		z, first, solutions := 0.0, 0.0, 0
		for code := range 1 << 9 {
			spins := make([]int8, 9)
			for i := range spins {
				spins[i] = int8(1 - 2*(code>>i&1))
			}
			violated, freezing := g.Count(spins)
			weight := math.Pow(0.2, float64(violated)) * math.Pow(1.7, float64(freezing))
			z, first, solutions = z+weight, first+weight*float64(spins[0]), solutions+max(1-violated, 0)
		}
		exact, err := g.Enumerate(t.Context(), m)
		if err != nil || math.Abs(exact.LogZ-math.Log(z)) > 1e-12 || math.Abs(exact.Magnetisations[0]-first/z) > 1e-12 || exact.Solutions != solutions {
			t.Errorf("%+v, %v", exact, err)
		}
	}
}

// Planted solutions are typical, so they freeze at the rigidity threshold: 5.41 for k = 4.
func TestWhiteningFindsTheHardFields(t *testing.T) {
	for alpha, want := range map[int]float64{5: 0, 6: 0.9422} {
		g, _ := Random(t.Context(), Ensemble{N: 50000, M: 50000 * alpha, K: 4, Plant: &Measure{}}, 3)
		w, err := g.Whiten(g.Planted)
		if frozen := float64(w.Remaining[len(w.Remaining)-1]) / 50000; err != nil || math.Abs(frozen-want) > 0.01 {
			t.Errorf("at %d, %g is frozen, %v", alpha, frozen, err)
		}
	}
}
