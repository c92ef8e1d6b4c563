// Package model defines the biased measures of Budzynski, Ricci-Tersenghi and
// Semerjian, "Biased landscapes for random Constraint Satisfaction Problems",
// and what is known of them in closed form.
package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxK is the largest constraint size; beyond it α_KS ~ 4^k overflows a float64.
const MaxK = 500

// Model is a random ensemble of constraints on k spins with symmetric weights.
// The zero value is not usable: call New or Biased.
type Model struct {
	weights []float64
	// Regular selects the ensemble where every variable has degree αk, in
	// place of Poisson degrees of that mean.
	Regular bool
}

// CheckWeights reports whether ω_0 … ω_k are finite, non-negative and not all zero.
func CheckWeights(weights []float64) error {
	if len(weights) < 2 {
		return fmt.Errorf("weights must list ω_0 … ω_k, got %d numbers", len(weights))
	}
	for p, w := range weights {
		if !(w >= 0) || math.IsInf(w, 0) {
			return fmt.Errorf("weights must be finite and ≥ 0, but ω_%d is %g", p, w)
		}
	}
	if slices.Max(weights) == 0 {
		return errors.New("weights must not all be 0")
	}
	return nil
}

// New returns the model in which a constraint with p minus spins weighs weights[p].
func New(weights []float64) (Model, error) {
	if err := CheckWeights(weights); err != nil {
		return Model{}, err
	}
	k := len(weights) - 1
	if k < 2 || k > MaxK {
		return Model{}, fmt.Errorf("weights must list ω_0 … ω_k for k from 2 to %d, got %d numbers", MaxK, k+1)
	}
	own := slices.Clone(weights)
	for p := range k/2 + 1 {
		// Weights that come from a formula may differ by rounding.
		if math.Abs(own[p]-own[k-p]) > 1e-13*own[p] {
			return Model{}, fmt.Errorf("weights must be symmetric, but ω_%d is %g and ω_%d is %g", p, own[p], k-p, own[k-p])
		}
		own[k-p] = own[p]
	}
	return Model{weights: own}, nil
}

// Biased returns the paper's family: ω_0 = ω_k = w0, ω_1 = ω_(k−1) = 1 − eps, and 1 between.
func Biased(k int, eps, w0 float64) (Model, error) {
	if k < 2 || k > MaxK {
		return Model{}, fmt.Errorf("k must be from 2 to %d, got %d", MaxK, k)
	}
	weights := slices.Repeat([]float64{1}, k+1)
	weights[1], weights[k-1] = 1-eps, 1-eps
	weights[0], weights[k] = w0, w0
	return New(weights)
}

// K is the number of spins in a constraint.
func (m Model) K() int { return len(m.weights) - 1 }

// Weights returns a copy of ω_0 … ω_k.
func (m Model) Weights() []float64 { return slices.Clone(m.weights) }

// Normalised returns the weights divided by the largest, and the logarithm of
// that largest. The measure is the same, and products cannot overflow.
func (m Model) Normalised() (weights []float64, logScale float64) {
	weights, scale := m.Weights(), slices.Max(m.weights)
	for p := range weights {
		weights[p] /= scale
	}
	return weights, math.Log(scale)
}

// Branching is the mean number of further constraints met on reaching a variable.
func (m Model) Branching(alpha float64) float64 {
	if m.Regular {
		return alpha*float64(m.K()) - 1
	}
	return alpha * float64(m.K())
}

// Density is the α at which Branching has the given value.
func (m Model) Density(branching float64) float64 {
	if m.Regular {
		branching++
	}
	return branching / float64(m.K())
}

// CheckDensity reports whether the ensemble exists at α.
func (m Model) CheckDensity(alpha float64) error {
	if b := m.Branching(alpha); !(b >= 0) || math.IsInf(b, 0) {
		return fmt.Errorf("alpha must be finite and ≥ %g in this ensemble, got %g", m.Density(0), alpha)
	}
	return nil
}
