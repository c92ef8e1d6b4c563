package bifurcation

import (
	"math"
	"math/rand/v2"
	"testing"

	"csplua/core/fit"
	"csplua/core/model"
	"csplua/internal/expect"
)

var quadratic = Map{func(x, alpha float64) float64 { return 1 - math.Exp(-alpha*x*x) }, 0, 1}

func only(t *testing.T, m Map, low, high float64) Bifurcation {
	t.Helper()
	found, err := m.Bifurcations(low, high)
	if err != nil || len(found) != 1 {
		t.Fatalf("%+v, %v", found, err)
	}
	return found[0]
}

func TestFold(t *testing.T) {
	b := only(t, quadratic, 0, 10)
	q, gamma := model.RigidityConstants(3)
	expect.Within(t, "alpha", b.Alpha, 2.45541, 5e-6)
	expect.Within(t, "alpha", b.Alpha, gamma, 1e-10)
	expect.Within(t, "x", b.X, q, 1e-8)
	const distance = 1e-7
	points, _ := quadratic.FixedPoints(b.Alpha + distance)
	if len(points) != 3 || b.Continuous {
		t.Fatalf("%+v, %+v", b, points)
	}
	expect.Within(t, "K", (points[2].X-b.X)/math.Sqrt(distance), b.K, 1e-3)
	expect.Within(t, "K′", (1-points[2].Lambda)/math.Sqrt(distance), b.KPrime, 1e-3)
	orbit, _ := quadratic.Iterate(t.Context(), b.Alpha-distance, 1, 1e6, 0.4)
	expect.Within(t, "K″", float64(len(orbit))*math.Sqrt(distance), b.KDoublePrime, 1e-2)
}

func TestContinuous(t *testing.T) {
	b := only(t, Map{func(x, alpha float64) float64 { return 1 - math.Exp(-alpha*x) }, 0, 1}, 0, 5)
	expect.Within(t, "alpha", b.Alpha, 1, 1e-10)
	expect.Within(t, "K", b.K, 2, 1e-6)
	expect.Within(t, "K′", b.KPrime, 1, 1e-6)
	pitchfork := only(t, Map{func(x, alpha float64) float64 { return math.Tanh(alpha * x) }, -1, 1}, 0.3, 3)
	expect.Within(t, "K′ of a pitchfork", pitchfork.KPrime, 2, 1e-6)
}

func TestExtrapolationErrorsCoverTheTruth(t *testing.T) {
	_, truth := model.RigidityConstants(3)
	var lambdas, times fit.Data
	for i := 1.0; i <= 9; i++ {
		points, _ := quadratic.FixedPoints(truth + 0.005*i)
		orbit, _ := quadratic.Iterate(t.Context(), truth-0.0005*i, 1, 1e6, 0.4)
		lambdas.X, lambdas.Y, lambdas.Err = append(lambdas.X, truth+0.005*i), append(lambdas.Y, points[2].Lambda), append(lambdas.Err, 0.002)
		times.X, times.Y = append(times.X, truth-0.0005*i), append(times.Y, float64(len(orbit)-1))
	}
	timed, err := Extrapolate(PlateauTime, times, Options{})
	if expect.Within(t, "alpha_d from t*", timed.Alpha, truth, min(3*timed.Err, 1e-4)); err != nil {
		t.Error(err)
	}
	random, squares := rand.New(rand.NewPCG(2, 2)), 0.0
	for range 200 {
		noisy := fit.Data{X: lambdas.X, Err: lambdas.Err}
		for _, lambda := range lambdas.Y {
			noisy.Y = append(noisy.Y, lambda+0.002*random.NormFloat64())
		}
		e, _ := Extrapolate(Fold, noisy, Options{})
		pull := (e.Alpha - truth) / e.Err
		squares += pull * pull / 200
	}
	expect.Within(t, "rms pull", math.Sqrt(squares), 1, 0.3)
	set, _ := Extrapolate(Fold, lambdas, Options{Window: []float64{2, truth + 0.021}})
	expect.Within(t, "points in a set window", float64(set.Used), 4, 0)
}

func TestThresholdFromPopulations(t *testing.T) {
	m, _ := model.Biased(5, 0, 0)
	e, _, err := Threshold(t.Context(), Campaign{Model: m, Size: 20000, Points: 8, Law: PlateauTime})
	if expect.Within(t, "alpha_d", e.Alpha, 9.4637, min(4*e.Err, 0.05)); err != nil {
		t.Error(err)
	}
}
