package array

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/rng"
	"csplua/core/value"
	"csplua/internal/numeric"
)

// Quantile is the element of rank p·(n − 1), counted from 0, with a straight line between two ranks.
func Quantile(ctx context.Context, numbers []float64, p float64) (float64, error) {
	if len(numbers) == 0 {
		return 0, errEmpty
	}
	scratch, err := Concatenate(ctx, [][]float64{numbers})
	if err != nil {
		return 0, err
	}
	whole, fraction := math.Modf(p * float64(len(numbers)-1))
	rank := int(whole)
	if err := placeRank(ctx, scratch, rank); err != nil || fraction == 0 {
		return scratch[rank], err
	}
	below := scratch[rank]
	above, err := Min(ctx, scratch[rank+1:])
	if err != nil || above == below {
		return below, err
	}
	between := (1-fraction)*below + fraction*above
	if math.IsNaN(between) {
		return 0, errors.New("the quantile lies between −inf and inf")
	}
	return between, nil
}

// Sorted returns the elements from the least up.
func Sorted(ctx context.Context, numbers []float64) ([]float64, error) {
	sorted, err := Concatenate(ctx, [][]float64{numbers})
	if err != nil {
		return nil, err
	}
	return sorted, sortInPieces(ctx, sorted)
}

// sortInPieces splits at the median until a piece is short enough to be sorted without a look at the context.
func sortInPieces(ctx context.Context, numbers []float64) error {
	if len(numbers) <= pollEvery {
		slices.Sort(numbers)
		return nil
	}
	middle := len(numbers) / 2
	if err := placeRank(ctx, numbers, middle); err != nil {
		return err
	}
	if err := sortInPieces(ctx, numbers[:middle]); err != nil {
		return err
	}
	return sortInPieces(ctx, numbers[middle:])
}

// placeRank reorders numbers so that one rank has its sorted place, with nothing smaller after it.
// It is Hoare's selection. The pivots change only the time, so their stream is fixed.
func placeRank(ctx context.Context, numbers []float64, rank int) error {
	random := rng.New(0)
	pace := pacer{ctx: ctx}
	for low, high := 0, len(numbers); high-low > 1; {
		// [low, less) is below the pivot, [less, next) equal to it, and [more, high) above.
		pivot := numbers[low+random.Below(high-low)]
		less, more := low, high
		for next := low; next < more; {
			switch x := numbers[next]; {
			case x < pivot:
				numbers[next], numbers[less] = numbers[less], x
				less++
				next++
			case x > pivot:
				more--
				numbers[next], numbers[more] = numbers[more], x
			default:
				next++
			}
			if err := pace.advance(1); err != nil {
				return err
			}
		}
		switch {
		case rank < less:
			high = less
		case rank >= more:
			low = more
		default:
			return nil
		}
	}
	return nil
}

// Bin is one interval of a histogram. It holds its lower edge, and the last one its upper edge too.
type Bin struct {
	Low, High float64
	Count     int
}

// Density is the bin's share s of n elements over its width w, with the error √(s(1 − s)/n)/w.
func (b Bin) Density(n int) (density, densityErr float64) {
	share := float64(b.Count) / float64(n)
	width := b.High - b.Low
	return share / width, math.Sqrt(share*(1-share)/float64(n)) / width
}

// Histogram counts the elements in equal bins from low to high, and ignores those outside. An infinite end
// stands for the least or the greatest element. If both do and those are equal, the range is one unit around them.
func Histogram(ctx context.Context, numbers []float64, count int, low, high float64) ([]Bin, error) {
	low, high, err := histogramRange(ctx, numbers, low, high)
	if err != nil {
		return nil, err
	}
	edge := func(i int) float64 { return low + (high-low)*(float64(i)/float64(count)) }
	bins := make([]Bin, count)
	for i := range bins {
		bins[i] = Bin{Low: edge(i), High: edge(i + 1)}
		if !(bins[i].Low < bins[i].High) {
			return nil, fmt.Errorf("the range from %s to %s cannot be cut into %d bins",
				value.FormatNumber(low), value.FormatNumber(high), count)
		}
	}
	bins[count-1].High = high
	return bins, inBlocks(ctx, len(numbers), func(from, to int) error {
		for _, x := range numbers[from:to] {
			if x < low || x > high {
				continue
			}
			// Rounding can put the estimate next to the bin whose edges hold x.
			i := min(int((x-low)/(high-low)*float64(count)), count-1)
			i += numeric.OneIf(i < count-1 && x >= bins[i].High) - numeric.OneIf(x < bins[i].Low)
			bins[i].Count++
		}
		return nil
	})
}

func histogramRange(ctx context.Context, numbers []float64, low, high float64) (from, to float64, err error) {
	from, to, err = extremes(ctx, numbers)
	if err != nil {
		return 0, 0, err
	}
	if from == to && math.IsInf(low, 0) && math.IsInf(high, 0) {
		from -= 0.5
		to += 0.5
	}
	if !math.IsInf(low, 0) {
		from = low
	}
	if !math.IsInf(high, 0) {
		to = high
	}
	if math.IsInf(from, 0) || math.IsInf(to, 0) {
		return 0, 0, errors.New("the array has infinite elements, so give low and high")
	}
	return from, to, nil
}
