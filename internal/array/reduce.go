package array

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// compensated is a running sum with Neumaier's compensation, whose rounding error does not grow with the length.
type compensated struct{ sum, lost float64 }

func (c *compensated) add(x float64) {
	large, small := c.sum, x
	if math.Abs(large) < math.Abs(small) {
		large, small = small, large
	}
	c.sum += x
	c.lost += (large - c.sum) + small
}

func (c *compensated) value() float64 {
	if math.IsInf(c.sum, 0) {
		return c.sum
	}
	return c.sum + c.lost
}

// total is Σ term(x), or Σ x without a term. Blocks are summed plainly, and their sums with compensation.
func total(ctx context.Context, numbers []float64, term func(x float64) float64) (float64, error) {
	var running compensated
	err := inBlocks(ctx, len(numbers), func(from, to int) error {
		part := 0.0
		for _, x := range numbers[from:to] {
			if term != nil {
				x = term(x)
			}
			part += x
		}
		running.add(part)
		return nil
	})
	if err == nil && math.IsNaN(running.sum) {
		return 0, errors.New("the result would be NaN, from inf − inf")
	}
	return running.value(), err
}

// CumulativeSum has, for each element, the sum up to and including it.
func CumulativeSum(ctx context.Context, numbers []float64) ([]float64, error) {
	var running compensated
	return generate(ctx, len(numbers), func(block []float64, from int) error {
		for i := range block {
			running.add(numbers[from+i])
			block[i] = running.value()
		}
		if i := firstNaN(block); i >= 0 {
			return fmt.Errorf("element %d would be NaN, from inf − inf", from+i+1)
		}
		return nil
	})
}

// Sum is Σ x, and 0 for no numbers.
func Sum(ctx context.Context, numbers []float64) (float64, error) {
	return total(ctx, numbers, nil)
}

// Mean is Σ x / n.
func Mean(ctx context.Context, numbers []float64) (float64, error) {
	if len(numbers) == 0 {
		return 0, errEmpty
	}
	n := float64(len(numbers))
	sum, err := Sum(ctx, numbers)
	if err != nil || math.IsInf(sum, 0) {
		// The sum may have overflowed where the mean does not.
		return total(ctx, numbers, func(x float64) float64 { return x / n })
	}
	return sum / n, nil
}

// Variance is Σ (x − mean)² / (n − 1).
func Variance(ctx context.Context, numbers []float64) (float64, error) {
	if len(numbers) < 2 {
		return 0, errors.New("a variance needs at least two elements")
	}
	mean, err := Mean(ctx, numbers)
	if err != nil {
		return 0, err
	}
	squares, err := total(ctx, numbers, func(x float64) float64 { return (x - mean) * (x - mean) })
	return squares / float64(len(numbers)-1), err
}

// Deviation is the square root of the Variance.
func Deviation(ctx context.Context, numbers []float64) (float64, error) {
	variance, err := Variance(ctx, numbers)
	return math.Sqrt(variance), err
}

// Min is the least element.
func Min(ctx context.Context, numbers []float64) (float64, error) {
	least, _, err := extremes(ctx, numbers)
	return least, err
}

// Max is the greatest element.
func Max(ctx context.Context, numbers []float64) (float64, error) {
	_, greatest, err := extremes(ctx, numbers)
	return greatest, err
}

func extremes(ctx context.Context, numbers []float64) (least, greatest float64, err error) {
	if len(numbers) == 0 {
		return 0, 0, errEmpty
	}
	least, greatest = numbers[0], numbers[0]
	err = inBlocks(ctx, len(numbers), func(from, to int) error {
		least = min(least, slices.Min(numbers[from:to]))
		greatest = max(greatest, slices.Max(numbers[from:to]))
		return nil
	})
	return least, greatest, err
}
