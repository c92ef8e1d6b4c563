package bp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"csplua/core/graph"
	"csplua/core/model"
)

// tree attaches each new constraint to one old variable.
func tree(random *rand.Rand, kind graph.Kind, size func() int) *graph.Builder {
	b := &graph.Builder{Kind: kind}
	for n := 1; n < 11; {
		constraint := []graph.Literal{graph.NewLiteral(1 + random.IntN(n))}
		for range size() - 1 {
			n++
			constraint = append(constraint, graph.NewLiteral(n))
		}
		for j := 0; j < len(constraint) && kind != graph.Bicoloring; j++ {
			constraint[j] ^= graph.Literal(random.IntN(2))
		}
		_ = b.Add(constraint)
	}
	return b
}

func TestExactOnTrees(t *testing.T) {
	random, contradictions := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 150 {
		kind, o := graph.Kind(trial%3), Options{Tolerance: 1e-14, MaxSweeps: 500, Damping: 0.3 * float64(trial%2)}
		o.Measure = graph.Measure{Eps: 1.5*random.Float64() - 0.8, W0: max(random.Float64()-0.5, 0)}
		size := func() int { return 1 + random.IntN(5) }
		if kind == graph.SAT && trial%2 == 0 {
			o.Measure, size = graph.Measure{Weights: []float64{0, 3, 0, random.Float64()}}, func() int { return 3 }
		}
		g := tree(random, kind, size).Graph(0)
		exact, _ := g.Enumerate(t.Context(), o.Measure)
		got, err := Run(t.Context(), g, o)
		if err != nil || got.Contradiction != (exact.Magnetisations == nil) {
			t.Fatalf("trial %d: %+v, %v; want %+v", trial, got, err, exact)
		}
		if got.Contradiction {
			contradictions++
			continue
		}
		if !got.Converged || math.Abs(got.LogZ-exact.LogZ) > 1e-10 || !floats.EqualApprox(got.Magnetisations, exact.Magnetisations, 1e-10) {
			t.Fatalf("trial %d: %+v; want %+v", trial, got, exact)
		}
		// Clamping a spin leaves its share of Z.
		o.Fixed = make([]int8, g.N())
		o.Fixed[2] = -1
		clamped, _ := Run(t.Context(), g, o)
		if share := math.Exp(clamped.LogZ - exact.LogZ); math.Abs(share-(1-exact.Magnetisations[2])/2) > 1e-10 {
			t.Fatalf("trial %d: the clamped share is %g", trial, share)
		}
	}
	if contradictions == 0 || contradictions > 100 {
		t.Errorf("%d contradictions", contradictions)
	}
}

func TestRandomInstanceBelowAndAboveKestenStigum(t *testing.T) {
	m, _ := model.Biased(4, 0, 0)
	for alpha, converges := range map[float64]bool{3: true, 4.8: false} {
		g, _ := graph.Random(t.Context(), graph.Ensemble{N: 2000, M: int(2000 * alpha), K: 4}, 1)
		o := Options{Tolerance: 1e-8, MaxSweeps: 150, Start: make([]float64, 2000)}
		for i := range o.Start {
			o.Start[i] = 0.5 * math.Sin(float64(i))
		}
		r, _ := Run(t.Context(), g, o)
		if r.Converged != converges || (converges && math.Abs(r.LogZ/2000-m.FreeEntropy(alpha)) > 1e-9) {
			t.Errorf("at %g: converged %t, ln Z/n = %g", alpha, r.Converged, r.LogZ/2000)
		}
	}
}

func TestDecimationSolvesEasyAndNotImpossibleInstances(t *testing.T) {
	for alpha, solvable := range map[int]bool{3: true, 6: false} {
		for _, greedy := range []bool{false, true} {
			g, _ := graph.Random(t.Context(), graph.Ensemble{N: 200, M: 200 * alpha, K: 4}, 2)
			d, err := Decimate(t.Context(), g, Options{Tolerance: 1e-3, MaxSweeps: 20, Measure: graph.Measure{Eps: 0.1}}, 0.02, greedy)
			if err != nil || (d.Violated == 0) != solvable {
				t.Errorf("at %d: %d violated, %v", alpha, d.Violated, err)
			}
		}
	}
}
