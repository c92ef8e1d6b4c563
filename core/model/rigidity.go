package model

import (
	"math"

	"csplua/internal/numeric"
)

// RigidityConstants returns q_r and Γ_r, the fold of q = 1 − exp(−Γ q^(k−1)).
func RigidityConstants(k int) (q, gamma float64) {
	if k == 2 {
		return 0, 1
	}
	n := float64(k - 1)
	// With q = 1 − e^−w the fold solves e^w = 1 + (k−1)w, which this interval brackets.
	w, _ := numeric.Root(func(w float64) float64 { return math.Expm1(w) - n*w }, 0.5, 50, 0)
	return -math.Expm1(-w), w * math.Exp(-n*math.Log1p(-math.Exp(-w)))
}

// forcing returns the probability that a constraint forces its receiver, when
// each other spin is known with probability q. It covers any pattern of zero
// weights: seeing `minus` minus spins among `known` forces the receiver to +
// when every completion with the receiver − has weight 0.
func (m Model) forcing() func(q float64) float64 {
	n := m.K() - 1
	weights, _ := m.Normalised()
	total := narrow(binomialMean(weights[:n+1]))
	chooseKnown := numeric.Binomials(n)
	forced := make([]float64, n+1)
	for minus := range n + 1 {
		for hidden := 0; minus+hidden <= n && weights[minus+hidden+1] == 0; hidden++ {
			// Any hidden minus spin would give a zero weight, so none is.
			known := n - hidden
			forced[known] += chooseKnown[known] * numeric.Binomials(known)[minus] * math.Ldexp(weights[minus], -n) / total
		}
	}
	return func(q float64) float64 {
		sum := 0.0
		for known, f := range forced {
			if f > 0 {
				sum += f * math.Pow(q, float64(known)) * math.Pow(1-q, float64(n-known))
			}
		}
		return min(sum, 1)
	}
}

// hardBranch gives the density at which a fraction 1 − e^−w of hard fields is a
// fixed point, and the w at which that density is least.
func (m Model) hardBranch() (density func(w float64) float64, fold float64) {
	forcing := m.forcing()
	density = func(w float64) float64 {
		rate := forcing(-math.Expm1(-w))
		if m.Regular {
			rate = -math.Log1p(-rate)
		}
		return m.Density(w / rate)
	}
	const step = 0.05
	fold = step
	for w := step; w < 15; w += step {
		if density(w) < density(fold) {
			fold = w
		}
	}
	fold, _ = numeric.Minimum(density, fold-step, fold+step, 1e-12)
	return density, fold
}

// Rigidity is the density above which the m = 1 solution has hard fields, or +Inf.
func (m Model) Rigidity() float64 {
	density, fold := m.hardBranch()
	return density(fold)
}

// HardFraction is the weight of hard fields in the high-overlap solution at α.
func (m Model) HardFraction(alpha float64) float64 {
	density, fold := m.hardBranch()
	if alpha < density(fold) {
		return 0
	}
	const certain = 40 // 1 − e^−40 rounds to 1
	w, err := numeric.Root(func(w float64) float64 { return density(w) - alpha }, fold, certain, 0)
	if err != nil {
		return 1
	}
	return -math.Expm1(-w)
}
