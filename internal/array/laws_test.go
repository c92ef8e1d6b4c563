package array

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"csplua/internal/expect"
)

// expectLaw holds draws of integers to a cumulative law, by Kolmogorov's distance.
// A true law passes 2/√n with a probability under 10⁻³.
func expectLaw(t *testing.T, what string, draws []float64, cumulative func(float64) float64) {
	t.Helper()
	slices.Sort(draws)
	n := float64(len(draws))
	distance := 0.0
	for x := draws[0] - 1; x <= draws[len(draws)-1]; x++ {
		upTo, _ := slices.BinarySearch(draws, x+0.5)
		distance = max(distance, math.Abs(float64(upTo)/n-cumulative(x)))
	}
	expect.Within(t, what, distance, 0, 2/math.Sqrt(n))
}

func TestEachPoissonNumberHasTheLawOfItsMean(t *testing.T) {
	const each = 10000
	lambdas := []float64{0.02, 0.9, 1, 4.2, 30, 900.5}
	draws := expect.Must(Poissons(t.Context(), each*len(lambdas), Of(slices.Repeat(lambdas, each)), 1))
	for j, lambda := range lambdas {
		var own []float64
		for i := j; i < len(draws); i += len(lambdas) {
			own = append(own, draws[i])
		}
		expectMoments(t, "Poisson", own, lambda, lambda)
		expectLaw(t, "Poisson", own, distuv.Poisson{Lambda: lambda}.CDF)
	}
	largest := expect.Must(Poissons(t.Context(), 2000, Of(slices.Repeat([]float64{LargestMean}, 2000)), 1))
	expectMoments(t, "the largest mean", largest, LargestMean, LargestMean)
	if got := expect.Must(Poissons(t.Context(), 2, Of([]float64{0, 5e-324}), 1)); slices.Max(got) != 0 {
		t.Error(got)
	}
}

// A sum of a Poisson number of members has the mean λ⟨x⟩ and the variance λ⟨x²⟩.
func TestSumsWithAMeanForEach(t *testing.T) {
	const half = 10000
	means := slices.Concat(slices.Repeat([]float64{0.5}, half), slices.Repeat([]float64{6}, half))
	counts := expect.Must(PoissonCountsOf(t.Context(), 2*half, Of(means), 1))
	sums := expect.Must(Combine(t.Context(), Sums, [][]float64{{1, 3}}, 2*half, counts, 1))[0]
	expectMoments(t, "few", sums[:half], 0.5*2, 0.5*5)
	expectMoments(t, "many", sums[half:], 6*2, 6*5)
}

func TestResamplingFollowsTheWeights(t *testing.T) {
	shape := []float64{0, 0, 1, 30, 0, 2, 2, 15, 0} // of sum 50
	members := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8}
	cumulative := func(x float64) float64 { return expect.Must(Sum(t.Context(), shape[:int(x)+1])) / 50 }
	for _, scale := range []float64{1, 5e-324, 5e306} {
		weights := expect.Must(Map(t.Context(), Multiply, Of(shape), Scalar(scale)))
		drawn := expect.Must(Resample(t.Context(), [][]float64{members, shape}, weights, 20000, 1))
		for i, member := range drawn[0] {
			if drawn[1][i] != shape[int(member)] || drawn[1][i] == 0 {
				t.Fatalf("member %g came with the weight %g", member, drawn[1][i])
			}
		}
		expectLaw(t, "members", drawn[0], cumulative)
	}
}

// Weights e^(hx) shift a normal law by h. The population's own error is √(e^(h²)(1 + h²)/n) = 0.006.
func TestReweightingShiftsANormalLaw(t *testing.T) {
	const n, h = 50000, 0.5
	x := expect.Must(Draw(t.Context(), n, Normal, 1))
	weights := expect.Must(Map(t.Context(), Unary(func(x float64) float64 { return math.Exp(h * x) }), Of(x)))
	drawn := expect.Must(Resample(t.Context(), [][]float64{x}, weights, n, 2))[0]
	expect.Within(t, "mean", expect.Must(Mean(t.Context(), drawn)), h, 0.03)
}

func TestSortingInPieces(t *testing.T) {
	for _, n := range []int{0, 1, 2*pollEvery + 3} {
		numbers := expect.Must(Draw(t.Context(), n, Integers(-300, 300), 1))
		if !slices.Equal(expect.Must(Sorted(t.Context(), numbers)), slices.Sorted(slices.Values(numbers))) {
			t.Errorf("%d numbers are not sorted", n)
		}
	}
}

func TestCumulativeSumsLoseNothing(t *testing.T) {
	got := expect.Must(CumulativeSum(t.Context(), []float64{1, 1e100, 1, -1e100, math.Inf(1), 1}))
	if !slices.Equal(got, []float64{1, 1e100, 1e100, 2, math.Inf(1), math.Inf(1)}) {
		t.Error(got)
	}
}

func TestLongDrawsAndSortsEndWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, ofDraws := Poissons(ctx, 100, Of(slices.Repeat([]float64{LargestMean}, 100)), 1)
	_, ofMembers := Resample(ctx, [][]float64{{1}}, []float64{1}, 2*pollEvery, 1)
	for _, err := range []error{ofDraws, ofMembers, sortInPieces(ctx, make([]float64, 2*pollEvery))} {
		if !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
	}
}
