package cavity

import (
	"math"
	"math/big"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// lattice is the rank-1 rule whose i-th point is i·generator modulo size.
type lattice struct {
	size      int
	generator []int
}

var lattices sync.Map // [2]int{points, dimensions} → func() lattice

// latticeFor returns a rule with at least the given number of points.
func latticeFor(points, dimensions int) lattice {
	build, _ := lattices.LoadOrStore([2]int{points, dimensions}, sync.OnceValue(func() lattice {
		return buildLattice(smoothPrime(points), dimensions)
	}))
	return build.(func() lattice)()
}

var smallPrimes = []int{2, 3, 5}

// smoothPrime is the first prime p ≥ n for which a transform of length p−1 is fast.
func smoothPrime(n int) int {
	for p := n; ; p++ {
		rest := p - 1
		for _, factor := range smallPrimes {
			for rest%factor == 0 {
				rest /= factor
			}
		}
		if rest == 1 && big.NewInt(int64(p)).ProbablyPrime(0) {
			return p
		}
	}
}

// cyclicOrder lists 1 … p−1 as the powers of a primitive root.
func cyclicOrder(p int) []int {
	powers := make([]int, 0, p-1)
	for root := 2; len(powers) < p-1; root++ {
		powers = append(powers[:0], 1)
		for x := root; x != 1; x = x * root % p {
			powers = append(powers, x)
		}
	}
	return powers
}

// buildLattice is Nuyens and Cools' fast component-by-component construction.
// In cyclic order, the worst-case errors of all candidates are one correlation.
func buildLattice(size, dimensions int) lattice {
	order := cyclicOrder(size)
	n := len(order)
	kernel, product := make([]float64, n), make([]float64, n)
	for i, point := range order {
		x := float64(point) / float64(size)
		kernel[i], product[i] = 2*math.Pi*math.Pi*(x*x-x+1.0/6), 1
	}
	// A small weight favours the projections on two and three coordinates.
	weight := 0.25 / float64(dimensions)
	fft := fourier.NewFFT(n)
	kernelModes := fft.Coefficients(nil, kernel)
	modes, score := make([]complex128, len(kernelModes)), make([]float64, n)
	rule := lattice{size: size}
	for range dimensions {
		fft.Coefficients(modes, product)
		for i, mode := range modes {
			modes[i] = kernelModes[i] * complex(real(mode), -imag(mode))
		}
		modes[0] = 0
		fft.Sequence(score, modes)
		best := 0
		for i := range n / 2 { // z and −z are the same rule
			// The margin settles ties the same way on every CPU.
			if len(rule.generator) > 0 && score[i] < score[best]-1e-13*float64(n)*float64(n)*weight/16 {
				best = i
			}
		}
		rule.generator = append(rule.generator, order[best])
		for i := range product {
			product[i] *= 1 + weight*kernel[(i+best)%n]
		}
	}
	return rule
}
