package array

import (
	"context"
	"fmt"
	"math"

	"csplua/core/rng"
	"csplua/core/value"
	"csplua/internal/numeric"
)

// negligible is a probability far below what a uniform number resolves.
const negligible = 1e-20

// Poissons returns n independent Poisson numbers. Their mean is one for all, or one for each, up to LargestMean.
func Poissons(ctx context.Context, n int, mean Operand, seed uint64) ([]float64, error) {
	if mean.isScalar {
		return Draw(ctx, n, Poisson(mean.numbers[0]), seed)
	}
	if mean.Len() != n {
		return nil, fmt.Errorf("there are %d means for %d draws", mean.Len(), n)
	}
	random := rng.New(seed)
	pace := pacer{ctx: ctx}
	return generate(ctx, n, func(block []float64, from int) error {
		for i, lambda := range mean.numbers[from : from+len(block)] {
			if lambda < 0 || lambda > LargestMean {
				return fmt.Errorf("mean %d is %s, not from 0 to %s",
					from+i+1, value.FormatNumber(lambda), value.FormatNumber(LargestMean))
			}
			block[i] = drawPoisson(lambda, &random)
			if err := pace.advance(int(math.Sqrt(lambda))); err != nil {
				return err
			}
		}
		return nil
	})
}

// drawPoisson needs no table. It inverts the law from its mode outwards, in about √λ steps, by
// P(j)/P(j − 1) = λ/j. A uniform number that rounding leaves without a value is drawn again.
func drawPoisson(lambda float64, random *rng.Source) float64 {
	if lambda == 0 {
		return 0
	}
	mode := math.Floor(lambda)
	logFactorial, _ := math.Lgamma(mode + 1)
	peak := numeric.Exp(float64(mode*numeric.Log(lambda)) - lambda - logFactorial)
	for {
		rest := random.Float64() - peak
		if rest < 0 {
			return mode
		}
		above, below := peak, peak
		for step := 1.0; above+below > negligible; step++ {
			above = above * lambda / (mode + step)
			below = below * max(mode-step+1, 0) / lambda
			if rest < above {
				return mode + step
			}
			rest -= above
			if rest < below {
				return mode - step
			}
			rest -= below
		}
	}
}
