package population

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestErrorOfANoisySlowMode(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		rho, noise float64
		steps      int
	}{{0.5, 0, 50}, {0.94, 0, 120}, {0.94, 1, 120}, {0.98, 0, 400}, {0.6, 1, 400}} {
		var means, errors []float64
		for range 1000 {
			series, mode := make([]float64, c.steps), random.NormFloat64()
			for i := range series {
				mode = c.rho*mode + math.Sqrt(1-c.rho*c.rho)*random.NormFloat64()
				series[i] = mode + c.noise*random.NormFloat64()
			}
			estimate := average(series, c.rho)
			means, errors = append(means, estimate.Value), append(errors, estimate.Err)
		}
		if ratio := stat.Mean(errors, nil) / stat.StdDev(means, nil); !(ratio > 0.85 && ratio < 1.15) {
			t.Errorf("%+v: the error is %.2f times the spread", c, ratio)
		}
	}
}
