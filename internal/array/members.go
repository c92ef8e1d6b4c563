package array

import (
	"context"
	"fmt"

	"csplua/core/rng"
	"csplua/core/value"
	"csplua/internal/discrete"
)

// largestCount is the last integer that a float64 holds without gaps.
const largestCount = 1 << 53

// Fold says how random members are combined.
type Fold int

// The folds. That of no members is 0 for Sums, and 1 for Products.
const (
	Sums Fold = iota
	Products
)

// Counts says how many members each result has.
type Counts struct {
	given Operand
	law   *discrete.Law // in its place
}

// Given is the counts of an operand.
func Given(counts Operand) Counts { return Counts{given: counts} }

// PoissonCounts is independent counts of a mean from 0 to LargestMean.
func PoissonCounts(mean float64) Counts { return Counts{law: discrete.Degree(mean, false)} }

// PoissonCountsOf is independent counts of n results, with one mean for all or one for each.
func PoissonCountsOf(ctx context.Context, n int, mean Operand, seed uint64) (Counts, error) {
	if mean.isScalar {
		return PoissonCounts(mean.numbers[0]), nil
	}
	counts, err := Poissons(ctx, n, mean, rng.Derive(seed, 1)) // Combine reads the stream of the seed itself
	return Given(Of(counts)), err
}

// read gives the counts of the block of results that starts at from.
func (c Counts) read(block []int, from int, random *rng.Source) error {
	if c.law != nil {
		for i := range block {
			block[i] = c.law.Draw(random)
		}
		return nil
	}
	for i := range block {
		count := c.given.numbers[min(from+i, c.given.Len()-1)] // a scalar has only one
		if !isWholeIn(count, 0, largestCount) {
			return fmt.Errorf("a count is %s, not an integer from 0 to 2^53", value.FormatNumber(count))
		}
		block[i] = int(count)
	}
	return nil
}

// Combine returns, for each of some arrays of one length, n sums or products of members that are drawn uniformly
// and with replacement. A result takes the same members from every array.
func Combine(
	ctx context.Context, fold Fold, arrays [][]float64, n int, counts Counts, seed uint64,
) ([][]float64, error) {
	if counts.law == nil && !counts.given.isScalar && counts.given.Len() != n {
		return nil, fmt.Errorf("there are %d counts for a size of %d", counts.given.Len(), n)
	}
	results, err := allocateLike(arrays, n)
	if err != nil {
		return nil, err
	}
	random := rng.New(seed)
	pace := pacer{ctx: ctx}
	var plan rounds
	return results, inBlocks(ctx, n, func(from, to int) error {
		// The plan of a fixed count serves every block, since equal counts keep their order.
		if from == 0 || !counts.given.isScalar {
			if err := counts.read(plan.counts[:to-from], from, &random); err != nil {
				return err
			}
			plan.arrange(to - from)
		}
		if plan.most > 0 && len(arrays[0]) == 0 {
			return errNoMembers
		}
		// Each array reads the block's stream from its start, and so meets the same members.
		picks := random.Uint64()
		for j, members := range arrays {
			block := results[j][from:to]
			if err := plan.run(block, fold, members, picks, &pace); err != nil {
				return err
			}
			if i := firstNaN(block); i >= 0 {
				cause := [...]string{Sums: "inf − inf", Products: "0 · inf"}[fold]
				return fmt.Errorf("element %d would be NaN, from %s", from+i+1, cause)
			}
		}
		return nil
	})
}

// allocateLike returns n zeros for each of some arrays, which must be of one length.
func allocateLike(arrays [][]float64, n int) ([][]float64, error) {
	for _, members := range arrays {
		if len(members) != len(arrays[0]) {
			return nil, mismatch(len(arrays[0]), len(members))
		}
	}
	if err := reserve(float64(n) * float64(len(arrays))); err != nil {
		return nil, err
	}
	results := make([][]float64, len(arrays))
	for j := range results {
		results[j] = make([]float64, n)
	}
	return results, nil
}
