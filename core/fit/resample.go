package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"csplua/core/rng"
	"csplua/internal/numeric"
)

// Resampled is a statistic with what resampling says of it.
type Resampled struct {
	Value, Err float64
	Bias       float64 // to subtract from Value
	Values     []float64
}

func resample[T any](items []T, statistic func([]T) float64, count int, draw func(i int) []T) (r Resampled, err error) {
	if len(items) < 2 {
		return r, fmt.Errorf("too few points: resampling needs 2, got %d", len(items))
	}
	if r.Value = statistic(items); !numeric.Finite(r.Value) {
		return r, fmt.Errorf("the statistic of the data is %g", r.Value)
	}
	for i := range count {
		if r.Values = append(r.Values, statistic(draw(i))); !numeric.Finite(r.Values[i]) {
			return r, fmt.Errorf("the statistic of resample %d is %g", i+1, r.Values[i])
		}
	}
	mean, deviation := stat.MeanStdDev(r.Values, nil)
	r.Err, r.Bias = deviation, mean-r.Value
	return r, nil
}

// Bootstrap evaluates a statistic on count ≥ 2 samples of independent items, drawn with replacement.
func Bootstrap[T any](items []T, statistic func([]T) float64, count int, seed uint64) (Resampled, error) {
	random := rng.New(seed)
	return resample(items, statistic, count, func(int) []T {
		drawn := make([]T, len(items))
		for i := range drawn {
			drawn[i] = items[random.Below(len(items))]
		}
		return drawn
	})
}

// Jackknife evaluates a smooth statistic with each independent item left out in turn.
func Jackknife[T any](items []T, statistic func([]T) float64) (Resampled, error) {
	r, err := resample(items, statistic, len(items), func(i int) []T { return slices.Concat(items[:i], items[i+1:]) })
	n := float64(len(items))
	r.Err, r.Bias = r.Err*(n-1)/math.Sqrt(n), r.Bias*(n-1)
	return r, err
}
