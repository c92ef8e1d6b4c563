package scaling

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"csplua/internal/expect"
	"csplua/internal/warn"
)

// exact has a function at evenly spaced x for each size, with one error and no noise.
func exact(f func(x, size float64) float64, sizes []float64, from, to float64, count int, err float64) []Point {
	var points []Point
	for _, size := range sizes {
		for _, x := range floats.Span(make([]float64, count), from, to) {
			points = append(points, Point{Size: size, X: x, Y: f(x, size), Err: err})
		}
	}
	return points
}

func withNoise(points []Point, seed uint64) []Point {
	random := rand.New(rand.NewPCG(seed, 3))
	noisy := slices.Clone(points)
	for i, p := range points {
		noisy[i].Y += p.Err * random.NormFloat64()
	}
	return noisy
}

// asShares draws so many trials with the probability Y.
func asShares(points []Point, trials int, seed uint64) []Point {
	random := rand.New(rand.NewPCG(seed, 3))
	shares := slices.Clone(points)
	for i, p := range points {
		shares[i].Y = shareOf(trials, func(int) bool { return random.Float64() < p.Y })
		shares[i].Trials = float64(trials)
	}
	return shares
}

// logistic falls at x = 1, with ν = 2.
func logistic(x, size float64) float64 { return 1 / (1 + math.Exp((x-1)*math.Sqrt(size))) }

var threeSizes = []float64{100, 400, 1600}

func parabola(x, size float64) float64 { return (x*x - 1) * math.Log(size) }

// binder is a cumulant with x_c = 2.269 and a dip, in which the sizes cross again.
func binder(x, size float64) float64 {
	u := (x - 2.269) * size
	return 2/(3+3*math.Exp(u-2)) - 0.3*math.Exp(-(u-4)*(u-4)/4)
}

func TestSeveralCrossingsAreAllNamed(t *testing.T) {
	sine := func(x, size float64) float64 { return math.Sin(math.Pi*x) * math.Log(size) }
	for name, c := range map[string]struct {
		points []Point
		want   []float64
	}{
		"one":       {exact(parabola, threeSizes, 0, 2.5, 11, 0.01), []float64{1}},
		"symmetric": {exact(parabola, threeSizes, -1.5, 1.5, 13, 0.01), []float64{-1, 1}},
		"lopsided":  {exact(parabola, threeSizes[:2], -2, 2.5, 19, 0.01), []float64{-1, 1}},
		"sine":      {withNoise(exact(sine, threeSizes, 0.5, 3.5, 22, 0.05), 1), []float64{1, 2, 3}},
		// The trend of three sizes in steps of 2 is the difference of the outer two, which is 0 again at 2.6177.
		"dip": {exact(binder, []float64{8, 16, 32}, 2, 2.8, 41, 0.002), []float64{2.269, 2.6177}},
	} {
		r := expect.Must(Cross(t.Context(), c.points, Bootstrap{Resamples: 10}))
		several := len(c.want) > 1
		asksToNarrow := strings.Contains(r.Reason, "narrow x")
		if len(r.Each) != len(c.want) || r.All.Reliable == several || asksToNarrow != several {
			t.Fatalf("%s: %+v", name, r)
		}
		for i, crossing := range r.Each {
			expect.Within(t, name, crossing.X.Value, c.want[i], 3*min(crossing.X.Err, 0.05))
			if crossing.X.Err > 0.1 {
				t.Errorf("%s: the resamples jump between crossings: %v", name, crossing.X)
			}
		}
	}
}

func TestAPairThatCrossesAgainKeepsToTheCommonCrossing(t *testing.T) {
	var warnings []string
	ctx := warn.To(t.Context(), func(message string) { warnings = append(warnings, message) })
	points := exact(binder, []float64{8, 16, 32}, 2, 2.6, 31, 0.002)
	for i := range points {
		points[i].X *= -1 // so that the common crossing is not the pair's first
	}
	r := expect.Must(Cross(ctx, points, Bootstrap{Resamples: 10}))
	expect.Within(t, "the pair's crossing", r.Pairs[1].X.Value, -2.269, 0.002)
	if !r.All.Reliable || r.Pairs[1].Reliable || len(warnings) != 1 || !strings.Contains(warnings[0], "16 and 32") {
		t.Errorf("%+v warns %q", r, warnings)
	}
}

// mergedTails are curves that cross once, and coincide over most of their range.
var mergedTails = map[string]func(seed uint64) []Point{
	"normal": func(seed uint64) []Point { return withNoise(exact(logistic, threeSizes, 0.3, 1.7, 29, 0.01), seed) },
	"shares": func(seed uint64) []Point { return asShares(exact(logistic, threeSizes, 0.4, 1.6, 49, 0), 100, seed) },
	"so precise that the splines swing": func(seed uint64) []Point {
		return withNoise(exact(logistic, threeSizes, 0.02, 2.02, 21, 1e-4), seed)
	},
	"on a bend, with other x for each size": func(seed uint64) []Point {
		bent := func(x, size float64) float64 { return logistic(x, size) + 3*x*x }
		small := exact(bent, []float64{100}, 0, 2, 21, 0.003)
		large := exact(bent, []float64{400}, 0.02, 2.02, 31, 0.003)
		return withNoise(append(small, large...), seed)
	},
}

func TestMergedTailsAreNoFurtherCrossings(t *testing.T) {
	expect.Slow(t)
	seeds := uint64(5)
	if *long {
		seeds = 50
	}
	for name, measure := range mergedTails {
		for seed := range seeds {
			curves := expect.Must(smoothEach(t.Context(), measure(seed)))
			if count := len(newTrend(curves).clearWindows()); count != 1 {
				t.Errorf("%s, seed %d: %d crossings", name, seed, count)
			}
		}
	}
}

// With a shift of 10/N, the sizes N and 4N cross at 1 − 5/N.
func TestDriftingPairsAreReported(t *testing.T) {
	shifted := func(x, size float64) float64 { return logistic(x-10/size, size) }
	r := expect.Must(Cross(t.Context(), exact(shifted, threeSizes, 0.8, 1.2, 9, 0.01), Bootstrap{Resamples: 20}))
	expect.Within(t, "the first pair", r.Pairs[0].X.Value, 0.95, 0.004)
	expect.Within(t, "the second", r.Pairs[1].X.Value, 0.9875, 0.004)
	if !r.Drifting || !r.All.Reliable {
		t.Errorf("%+v", r)
	}
}

// Three lines meet in one point, and the noisy one sets a range of x that is far wider than the others allow.
func TestANoisySizeBesidePreciseOnesIsNoDrift(t *testing.T) {
	var points []Point
	for _, size := range []struct{ n, err, offset float64 }{{100, 1e-6, 0}, {400, 1e-6, 0}, {1600, 0.03, 0.007}} {
		for x := -1.0; x <= 1; x += 0.25 {
			points = append(points, Point{Size: size.n, X: x, Y: x*math.Sqrt(size.n)/40 + size.offset, Err: size.err})
		}
	}
	if r := expect.Must(Cross(t.Context(), points, Bootstrap{Resamples: 20})); r.Drifting || !r.All.Reliable {
		t.Errorf("%+v", r)
	}
}

// At a rate of 0.5%, more than 1 alarm in 15 has a chance of 0.3%, and more than 3 in 150 one of 0.7%.
func TestPairsThatDoNotDriftAreSeldomSaidTo(t *testing.T) {
	expect.Slow(t)
	seeds, most := uint64(15), 1
	if *long {
		seeds, most = 150, 3
	}
	count := 0
	for seed := range seeds {
		if expect.Must(Cross(t.Context(), truths[2].measure(seed), Bootstrap{Resamples: 10, Seed: seed})).Drifting {
			count++
		}
	}
	if count > most {
		t.Errorf("%d of %d seeds drift", count, seeds)
	}
}

func TestACollapseNeedsItsSizesToOverlap(t *testing.T) {
	const critical = 1.0
	for name, c := range map[string]struct {
		from, to float64
		overlaps bool
	}{
		"around x_c":   {0.9, 1.1, true},
		"on one side":  {1.01, 1.2, true},
		"end to end":   {1.05, 1.101, false},
		"out of reach": {1.1, 1.15, false},
	} {
		points := exact(logistic, threeSizes, c.from, c.to, 9, 0.01)
		form := Form{Critical: new(critical), Nu: new(2.0)}
		r := expect.Must(Collapse(t.Context(), points, form, Bootstrap{Resamples: 2}))
		if r.Converged != c.overlaps || strings.Contains(r.Reason, "[400 1600] do not overlap") == c.overlaps {
			t.Errorf("%s: converged is %t: %s", name, r.Converged, r.Reason)
		}
	}
}

// The points of the largest size are precise, and few lie on its peak. Resamples that keep the knots of the first
// fit, and are drawn from its wiggles, give errors that are too small here.
func TestErrorsOfACollapseCoverOnASparsePeak(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	susceptibility := func(x, size float64) float64 {
		u := (x-2.269)*size/4 - 0.3
		return 0.1 * math.Pow(size, 1.75) / math.Pow(1+u*u, 0.875)
	}
	points := exact(susceptibility, []float64{8, 16, 32, 64}, 2.1, 2.45, 15, 1)
	found := pulls{}
	for seed := range uint64(45) {
		bootstrap := Bootstrap{Resamples: 25, Seed: seed}
		r := expect.Must(Collapse(t.Context(), withNoise(points, seed), Form{FitBeta: true}, bootstrap))
		found.add("any exponent", r.Critical, 2.269)
		found.add("any exponent", r.Nu, 1)
		found.add("any exponent", r.BetaOverNu, -1.75)
	}
	found.check(t)
}

// Half the trials of each point are given at an x and a size that are off by rounding. One x is 0.
func TestRoundingSplitsNeitherSizesNorX(t *testing.T) {
	centred := func(x, size float64) float64 { return logistic(x+1, size) }
	whole := asShares(exact(centred, threeSizes, -0.25, 0.25, 9, 0), 200, 1)
	var halves []Point
	for _, p := range whole {
		p.Trials /= 2
		halves = append(halves, p)
		p.X += 5e-17
		p.Size = math.Nextafter(p.Size, 0)
		halves = append(halves, p)
	}
	fits := func(points []Point) (Goodness, Crossings, Collapsed) {
		return expect.Must(FitSigmoid(t.Context(), points, Logistic)).Goodness,
			expect.Must(Cross(t.Context(), points, Bootstrap{Resamples: 2})),
			expect.Must(Collapse(t.Context(), points, Form{}, Bootstrap{Resamples: 2}))
	}
	wantSigmoid, wantCrossing, wantCollapse := fits(whole)
	sigmoid, crossing, collapsed := fits(halves)
	if sigmoid.DOF != wantSigmoid.DOF || collapsed.DOF != wantCollapse.DOF || crossing.All.Smallest != 100 {
		t.Errorf("%+v, %+v, %+v", sigmoid, collapsed.Goodness, crossing)
	}
	expect.Within(t, "the crossing", crossing.All.X.Value, wantCrossing.All.X.Value, 1e-6)
	expect.Within(t, "ν", collapsed.Nu.Value, wantCollapse.Nu.Value, 1e-4)
}
