package fit

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"csplua/internal/expect"
)

func TestLineHasItsTextbookErrors(t *testing.T) {
	r, err := Polynomial(Data{[]float64{1, 2, 3}, []float64{1, 3, 2}, []float64{1, 1, 1}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i, pair := range [][2]float64{
		{r.Params[0], 1}, {r.Params[1], 0.5}, {r.Covariance[0][0], 7.0 / 3}, {r.Covariance[0][1], -1}, {r.Errs[1], math.Sqrt(0.5)}, {r.Chi2, 1.5}, {r.Residuals[1], 1},
	} {
		expect.Within(t, "quantity "+string(rune('0'+i)), pair[0], pair[1], 1e-12)
	}
}

// Over many noisy data sets, each estimate misses the truth by its stated error.
func TestErrorsMatchTheSpread(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noisy := func(f func(float64) float64) (d Data) {
		for x := 1.0; x <= 12; x++ {
			d.X, d.Y, d.Err = append(d.X, x), append(d.Y, f(x)+0.01*random.NormFloat64()), append(d.Err, 0.01)
		}
		return d
	}
	pulls := map[string][]float64{}
	for range 300 {
		power, _ := PowerLaw(noisy(func(x float64) float64 { return 3 * math.Pow(x, -0.6) }))
		decay, _ := Nonlinear(noisy(func(x float64) float64 { return 2 * math.Exp(-x/4) }),
			func(x float64, p []float64) float64 { return p[0]*math.Exp(-x/p[1]) + p[2] }, []float64{1, 1, 0})
		vertex, _ := ParabolaMinimum(noisy(func(x float64) float64 { return 1 + 0.01*(x-8)*(x-8) }))
		for name, pull := range map[string]float64{
			"exponent": (power.Params[1] + 0.6) / power.Errs[1], "time": (decay.Params[1] - 4) / decay.Errs[1], "offset": decay.Params[2] / decay.Errs[2],
			"x": (vertex.X - 8) / vertex.XErr, "y": (vertex.Y - 1) / vertex.YErr,
		} {
			pulls[name] = append(pulls[name], pull)
		}
	}
	for name, values := range pulls {
		expect.Within(t, "mean pull of "+name, stat.Mean(values, nil), 0, 0.2)
		expect.Within(t, "spread of the pull of "+name, stat.StdDev(values, nil), 1, 0.15)
	}
}

func TestResamplingAMean(t *testing.T) {
	items := []float64{1, 4, 2, 8, 5, 7, 3, 9, 6, 0}
	mean := func(xs []float64) float64 { return stat.Mean(xs, nil) }
	jack, _ := Jackknife(items, mean)
	expect.Within(t, "jackknife", jack.Err, stat.StdErr(stat.StdDev(items, nil), 10), 1e-12)
	boot, _ := Bootstrap(items, mean, 4000, 1)
	expect.Within(t, "bootstrap", boot.Err, jack.Err*math.Sqrt(0.9), 0.04)
}

func TestFailuresSayWhich(t *testing.T) {
	line := Data{X: []float64{1, 2, 3, 4}, Y: []float64{1, 2, 3, 4}}
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"too few points":  failure(Polynomial(line, 3)),
		"point 2 is miss": failure(Polynomial(Data{X: line.X, Y: []float64{1, math.NaN(), 1, 1}}, 1)),
		"singular":        failure(Polynomial(Data{X: []float64{2, 2, 2, 2}, Y: line.Y}, 1)),
		"is singular":     failure(Nonlinear(line, func(x float64, p []float64) float64 { return p[0] * p[1] * x }, []float64{1, 2})),
		"starting param":  failure(Nonlinear(line, func(x float64, p []float64) float64 { return math.Log(p[0] - x) }, []float64{2})),
		"no minimum":      failure(ParabolaMinimum(line)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
