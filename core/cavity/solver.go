// Package cavity solves the 1RSB cavity equations at Parisi parameter m = 1
// without sampling noise. docs/methods.md derives the method.
//
// Every error is a bound meant to cover the distance to the exact value: three
// standard errors over shifted lattices, plus the change from a coarser run.
package cavity

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"csplua/core/model"
	"csplua/core/rng"
)

// MaxK is the largest constraint size that the solver takes.
const MaxK = 20

// Accuracy trades time for digits. Each level has four times the lattice points of the one below.
type Accuracy int

// The levels of Accuracy. The zero value is the default.
const (
	Low Accuracy = iota - 1
	Normal
	High
	Highest
)

// resolution is one discretisation of the equations.
type resolution struct {
	points  int // in the lattice
	perUnit int // grid nodes per unit of log-likelihood ratio
	shift   int // names the shift of the lattice
}

// shifts is the number of shifted lattices that are averaged.
const shifts = 4

// resolutions lists the shifted lattices, and last a coarser run that exposes their common bias.
func (a Accuracy) resolutions(k int) []resolution {
	points := 1 << (15 + 2*int(a) + min(max(k-6, 0)/2, 2))
	perUnit := 32 << min(max(int(a), 0), 1)
	var all []resolution
	for shift := range shifts {
		all = append(all, resolution{points, perUnit, shift})
	}
	return append(all, resolution{points / 4, perUnit / 2, shifts})
}

// survey is the cheap resolution at which the shape of the branch is found.
func (a Accuracy) survey(k int) resolution {
	return resolution{max(a, Normal).resolutions(k)[0].points / 8, 16, 0}
}

func check(m model.Model, a Accuracy) error {
	if k := m.K(); k < 3 || k > MaxK {
		return fmt.Errorf("k must be from 3 to %d for the cavity solver, got %d", MaxK, k)
	}
	if a < Low || a > Highest {
		return fmt.Errorf("unknown accuracy %d", a)
	}
	return nil
}

// solver iterates the equations at one resolution. It serves one goroutine.
// Once its context ends it returns quickly with meaningless numbers, so every
// exported function checks the context before it returns.
type solver struct {
	ctx        context.Context
	model      model.Model
	weights    []float64
	logScale   float64
	resolution resolution
	grid       *grid
	lattice    lattice
	shift      []int

	h       law  // the current law of the cavity field
	stalled bool // some iteration did not converge

	cells   []float64
	bins    []bin
	partial [][]row
	scratch []row
	fft     *fourier.FFT
	signal  []float64
	modes   []complex128
}

func newSolver(ctx context.Context, m model.Model, r resolution) *solver {
	n := m.K() - 1
	s := &solver{ctx: ctx, resolution: r, grid: gridFor(r.perUnit), lattice: latticeFor(r.points, n)}
	random := rng.New(uint64(r.shift))
	for range n {
		s.shift = append(s.shift, random.Below(s.lattice.size))
	}
	for j := range n + 1 {
		s.partial = append(s.partial, make([]row, j+2))
	}
	s.scratch = make([]row, n+2)
	s.cells = make([]float64, s.lattice.size)
	s.bins = make([]bin, s.grid.nodes+1)
	s.fft = fourier.NewFFT(s.grid.period())
	s.signal, s.modes = make([]float64, s.grid.period()), make([]complex128, s.grid.period()/2+1)
	s.h = s.grid.revealed(1)
	s.setModel(m)
	return s
}

// setModel changes the weights and keeps the law, as a warm start. k must stay the same.
func (s *solver) setModel(m model.Model) {
	s.model = m
	s.weights, s.logScale = m.Normalised()
	for p, w := range s.weights {
		for i := range lanes {
			s.partial[m.K()-1][p][i] = w
		}
	}
}

// stopped polls the context now and then in a loop over lattice points.
func (s *solver) stopped(point int) bool { return point%(256*lanes) == 0 && s.ctx.Err() != nil }

// iterate applies the 1RSB equations once at a fixed density.
func (s *solver) iterate(h law, alpha float64) law {
	u, _ := s.constraintStep(h, false)
	return s.variableStep(s.transform(u), s.model.Branching(alpha), false)
}

// The branch is parametrised by the logit of q1, which resolves both of its ends.
func overlapAt(logit float64) float64 { return 1 / (1 + math.Exp(-logit)) }

func (s *solver) logit(h law) float64 {
	return math.Log(floats.Dot(h, s.grid.tanh2) / floats.Dot(h, s.grid.sech2))
}

// pin finds the fixed point of a given overlap, and returns its density.
// Choosing α at each step removes the slow mode, so this converges quickly at
// a fold and on the unstable part of the branch too.
func (s *solver) pin(logit float64) float64 {
	previous, calm := 0.0, 0
	for range 400 {
		u, _ := s.constraintStep(s.h, false)
		deficit := s.transform(u)
		branching := s.branchingFor(deficit, overlapAt(-logit))
		if math.IsInf(branching, 1) {
			return branching
		}
		s.h = s.variableStep(deficit, branching, false)
		// Two quiet steps in a row, as one may be a turning point.
		if math.Abs(branching-previous) > 1e-7*branching {
			calm = 0
		} else if calm++; calm == 2 {
			return s.model.Density(branching)
		}
		previous = branching
	}
	s.stalled = true
	return s.model.Density(previous)
}

// complexity is Σ(m = 1) of the current law, which must be a fixed point at alpha.
func (s *solver) complexity(alpha float64) float64 {
	u, logZ := s.constraintStep(s.h, true)
	deficit, branching := s.transform(u), s.model.Branching(alpha)
	cavity := floats.Dot(s.variableStep(deficit, branching, false), s.grid.entropy)
	joined := floats.Dot(s.variableStep(deficit, branching, true), s.grid.entropy)
	site := cavity
	if s.model.Regular {
		site = joined
	}
	return s.model.FreeEntropy(alpha) - (site + alpha*logZ - alpha*float64(s.model.K()-1)*(joined-cavity))
}
