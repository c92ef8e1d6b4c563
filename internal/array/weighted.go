package array

import (
	"context"
	"errors"
	"fmt"
	"math"

	"csplua/core/rng"
	"csplua/core/value"
)

// Resample returns, for each of some arrays of one length, n members that are drawn with replacement and with
// probabilities in proportion to the weights. A result takes the same member from every array.
func Resample(ctx context.Context, arrays [][]float64, weights []float64, n int, seed uint64) ([][]float64, error) {
	if len(weights) != len(arrays[0]) {
		return nil, fmt.Errorf("there are %d weights for %d members", len(weights), len(arrays[0]))
	}
	results, err := allocateLike(arrays, n)
	if err != nil || n == 0 {
		return results, err
	}
	urn, err := newUrn(ctx, weights)
	if err != nil {
		return nil, err
	}
	random := rng.New(seed)
	return results, inBlocks(ctx, n, func(from, to int) error {
		for i := from; i < to; i++ {
			pick := urn.draw(&random)
			for j, members := range arrays {
				results[j][i] = members[pick]
			}
		}
		return nil
	})
}

// urn draws one of n members by inverting their cumulative law. They share the interval [0, n) by their weights, and
// a guide says where each unit of it starts. So a draw takes about one step, however uneven the weights are.
type urn struct {
	ends  []float64 // where the share of each member ends
	guide []int     // the member whose share holds each integer
}

func newUrn(ctx context.Context, weights []float64) (*urn, error) {
	n := len(weights)
	if n == 0 {
		return nil, errNoMembers
	}
	if err := reserve(2 * float64(n)); err != nil {
		return nil, err
	}
	largest, err := largestWeight(ctx, weights)
	if err != nil {
		return nil, err
	}
	u := &urn{ends: make([]float64, n), guide: make([]int, 0, n)}
	sum := 0.0
	err = inBlocks(ctx, n, func(from, to int) error {
		for i := from; i < to; i++ {
			sum += weights[i] / largest // which neither overflows nor vanishes
			u.ends[i] = sum
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return u, inBlocks(ctx, n, func(from, to int) error {
		for i := from; i < to; i++ {
			u.ends[i] = u.ends[i] / sum * float64(n) // exactly n for the last member that has a weight
			for float64(len(u.guide)) < u.ends[i] {
				u.guide = append(u.guide, i)
			}
		}
		return nil
	})
}

// largestWeight also checks that the weights make a law.
func largestWeight(ctx context.Context, weights []float64) (float64, error) {
	largest := 0.0
	err := inBlocks(ctx, len(weights), func(from, to int) error {
		for i, weight := range weights[from:to] {
			if weight < 0 || math.IsInf(weight, 0) {
				return fmt.Errorf("weight %d is %s, not a finite number ≥ 0", from+i+1, value.FormatNumber(weight))
			}
			largest = max(largest, weight)
		}
		return nil
	})
	if err == nil && largest == 0 {
		return 0, errors.New("all the weights are 0")
	}
	return largest, err
}

func (u *urn) draw(random *rng.Source) int {
	place := random.Float64() * float64(len(u.ends))
	member := u.guide[int(place)]
	for u.ends[member] <= place {
		member++
	}
	return member
}
