// Package expect has the helpers that the numerical tests share.
package expect

import (
	"math"
	"testing"
)

// Must returns a value, and fails loudly on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Within checks a number, and counts NaN as a failure.
func Within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}
