package numeric

import (
	"errors"
	"math"
	"testing"
)

func TestRoot(t *testing.T) {
	for _, c := range []float64{1e-9, 0.3, 2, 900} {
		x, err := Root(func(x float64) float64 { return x*x*x - c }, 0, 10, 0)
		if err != nil || math.Abs(x/math.Cbrt(c)-1) > 1e-14 {
			t.Errorf("cube root of %g: %g, %v", c, x, err)
		}
	}
	if _, err := Root(math.Exp, 0, 1, 0); !errors.Is(err, ErrNoBracket) {
		t.Errorf("no sign change: %v", err)
	}
	if _, err := Root(math.Sqrt, -1, 1, 0); !errors.Is(err, ErrNaN) {
		t.Errorf("NaN: %v", err)
	}
}

func TestMinimum(t *testing.T) {
	if x, _ := Minimum(math.Cos, 0.1, 6, 1e-7); math.Abs(x-math.Pi) > 1e-6 {
		t.Errorf("minimum of cos at %g", x)
	}
}
