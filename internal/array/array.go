// Package array computes with whole slices of numbers, so that a script can write a population dynamics
// without a loop over the members.
//
// No function changes its inputs, and none returns a NaN: an operation that would make one fails, and says from what.
// Infinities are ordinary values. Every function checks the memory before it takes any, and stops with its context.
//
// elementwise.go has the arithmetic, select.go the selection, random.go, poisson.go and weighted.go the draws,
// members.go and rounds.go the sums and products of random members, reduce.go and order.go the statistics, and
// loops.go the innermost loops.
package array

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"csplua/internal/system"
)

const (
	// blockLength is the number of elements that are handled at a time. A few blocks fit in the first cache.
	blockLength = 512
	// pollEvery is the number of elementary steps between two looks at the context.
	pollEvery      = 1 << 16
	bytesPerNumber = 8
	ballastBytes   = 16 << 20
)

var (
	errEmpty     = errors.New("the array is empty")
	errNoMembers = errors.New("an empty array has no members to draw")
)

// ballast makes the collector wait for some more garbage. Arrays are made and dropped at a great rate, and with a
// small heap it would otherwise run every few operations. Its pages are never touched, and so take no memory.
var ballast = sync.OnceValue(func() []byte { return make([]byte, ballastBytes) })

// reserve is called before memory is taken for some numbers.
func reserve(numbers float64) error {
	ballast()
	return system.CheckMemory("the result", bytesPerNumber*numbers)
}

// pacer looks at a context now and then.
type pacer struct {
	ctx   context.Context
	steps int
}

// advance counts some steps of work, and returns the cause if the context has ended.
func (p *pacer) advance(steps int) error {
	p.steps += steps
	if p.steps < pollEvery {
		return nil
	}
	p.steps = 0
	return context.Cause(p.ctx)
}

// inBlocks calls work on successive ranges that cover 0 … n − 1.
func inBlocks(ctx context.Context, n int, work func(from, to int) error) error {
	pace := pacer{ctx: ctx}
	for from := 0; from < n; from += blockLength {
		if err := pace.advance(blockLength); err != nil {
			return err
		}
		if err := work(from, min(from+blockLength, n)); err != nil {
			return err
		}
	}
	return nil
}

// generate makes an array of n elements, block by block.
func generate(ctx context.Context, n int, fill func(block []float64, from int) error) ([]float64, error) {
	if err := reserve(float64(n)); err != nil {
		return nil, err
	}
	out := make([]float64, n)
	return out, inBlocks(ctx, n, func(from, to int) error { return fill(out[from:to], from) })
}

func mismatch(a, b int) error {
	return fmt.Errorf("the arrays have different lengths, %d and %d", a, b)
}
