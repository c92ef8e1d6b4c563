package cavity

import (
	"math"

	"csplua/internal/numeric"
)

// transform returns φ − 1, where φ is the Fourier transform of the tilted law
// e^(−x/2) Q̂_+(x). Leaving out the atom at 0 keeps the digits of φ − 1 at large k.
func (s *solver) transform(u law) []float64 {
	clear(s.signal)
	informative := u[s.grid.nodes]
	for j := 1; j < s.grid.nodes; j++ {
		s.signal[j] = u[j] * s.grid.tilt[j]
		s.signal[len(s.signal)-j] = s.signal[j]
		informative += u[j]
	}
	s.fft.Coefficients(s.modes, s.signal)
	deficit := make([]float64, len(s.modes))
	for i, mode := range s.modes {
		deficit[i] = real(mode) - informative
	}
	return deficit
}

// compound is the transform of a sum of messages, from one message's φ − 1.
// A regular degree that is not whole is the real part of the continued power.
func (s *solver) compound(deficit, branching float64) float64 {
	switch {
	case !s.model.Regular:
		return math.Exp(branching * deficit)
	case deficit > -1:
		return math.Exp(branching * math.Log1p(deficit))
	}
	return math.Pow(-1-deficit, branching) * math.Cos(math.Pi*branching)
}

// variableStep returns the law of the sum of `branching` messages, and of one
// more if extra is set. What is missing from the grid is the hard atom.
func (s *solver) variableStep(deficit []float64, branching float64, extra bool) law {
	for i, d := range deficit {
		mode := s.compound(d, branching)
		if extra {
			mode *= 1 + d
		}
		s.modes[i] = complex(mode, 0)
	}
	s.fft.Sequence(s.signal, s.modes)
	h := make(law, s.grid.nodes+1)
	rest := 1.0
	for j := range s.grid.nodes {
		mass := s.signal[j] / (float64(len(s.signal)) * s.grid.tilt[j])
		if j == 0 {
			mass /= 2
		}
		// Untilting magnifies rounding noise in the far tail, where only the total matters.
		h[j] = min(max(mass, 0), rest)
		rest -= h[j]
	}
	h[s.grid.nodes] = rest
	return h
}

// branchingFor returns the number of messages whose sum has 1 − q1 = doubt, or
// +Inf if they carry no information.
func (s *solver) branchingFor(deficit []float64, doubt float64) float64 {
	if !(deficit[0] < 0) {
		return math.Inf(1)
	}
	gap := func(branching float64) float64 {
		sum := 0.0
		for i, weight := range s.grid.doubtModes {
			sum += weight * s.compound(deficit[i], branching)
		}
		return math.Log(max(sum, 1e-300) / doubt)
	}
	// The Bhattacharyya bound 1 − q1 ≤ φ(0)^branching gives the upper end.
	branching, err := numeric.Root(gap, 0, 1.01*math.Log(doubt)/deficit[0], 0)
	if err != nil {
		return math.Inf(1)
	}
	return branching
}
