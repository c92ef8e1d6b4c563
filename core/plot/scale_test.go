package plot

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"csplua/internal/expect"
)

func TestAxesEncloseTheirDataAndTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 1000 {
		size := math.Pow10(random.IntN(21) - 10)
		values := make([]float64, 1+random.IntN(5))
		for i := range values {
			values[i] = size * random.NormFloat64()
		}
		axis := Axis{Log: trial%2 == 1}
		s := expect.Must(axis.settle("x", axisData{values: values}))

		for _, v := range values {
			if f := s.fraction(v); !(f > 0 && f < 1) {
				t.Fatalf("%v lies at %v of %+v", v, f, s)
			}
		}
		ticks := s.ticks()
		if len(ticks) == 0 {
			t.Fatalf("%+v has no ticks", s)
		}
		for _, tick := range ticks {
			expect.Within(t, "the position of a tick", s.fraction(tick.Value), 0.5, 0.5+1e-9)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for want, s := range map[string]scale{
		"0 0.1 0.2 0.3 0.4 0.5":                {low: -0.01, high: 0.55},
		"-10 -5 0 5 10":                        {low: -12, high: 12},
		"2 3 4 5 6":                            {log: true, low: 1.5, high: 6.5},
		"10^{0} 2·10^{0} 5·10^{0} 10^{1}":      {log: true, low: 0.9, high: 11},
		"10^{-4} 10^{-2} 10^{0} 10^{2} 10^{4}": {log: true, low: 2e-5, high: 5e4},
		"10^{-200} 10^{-100} 10^{0} 10^{100}":  {log: true, low: 1e-290, high: 1e190},
	} {
		var labels []string
		for _, tick := range s.ticks() {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has the labels %s, want %s", s, got, want)
		}
	}
}

func TestAnAxisThatCountsHasWholeTicks(t *testing.T) {
	for want, values := range map[string][]float64{
		"6 7 8":               {6, 7, 8},
		"6 6.5 7 7.5 8":       {6, 7.1, 8},
		"0 0.2 0.4 0.6 0.8 1": {0, 1, 1},
		"0 20 40 60 80 100":   {0, 3, 100},
	} {
		var labels []string
		for _, tick := range expect.Must(Axis{}.settle("x", axisData{values: values})).ticks() {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v have the labels %s, want %s", values, got, want)
		}
	}
}

func TestErrorBarNearZeroDoesNotStretchALogAxis(t *testing.T) {
	axis := Axis{Log: true}
	values := []float64{1, 10}
	without := expect.Must(axis.settle("x", axisData{values: values}))
	with := expect.Must(axis.settle("x", axisData{values: values, barEnds: []float64{1e-9, 2}}))
	if with != without {
		t.Errorf("the bar turned %+v into %+v", without, with)
	}
}

func TestBandSkipsPointsThatEitherCurveLacks(t *testing.T) {
	x := []float64{1, 2, 3}
	band := Band(x, []float64{4, 5, 6}, x, []float64{7, math.NaN(), 9})
	if !slices.Equal(band.X, []float64{1, 3, 3, 1}) || !slices.Equal(band.Y, []float64{4, 6, 9, 7}) {
		t.Errorf("got the outline %v, %v", band.X, band.Y)
	}
}

func TestCurveIsEvenOnALogAxis(t *testing.T) {
	curve := Curve(math.Log10, 1, 1e6, true)
	for i, y := range curve.Y {
		expect.Within(t, "log₁₀ x", y, 6*float64(i)/float64(len(curve.Y)-1), 1e-12)
	}
}
