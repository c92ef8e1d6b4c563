package model

import (
	"fmt"
	"math"

	"csplua/internal/numeric"
)

// UpperBound returns the largest min(α_rigidity, α_zero-entropy) over eps, which
// bounds α_opt. From k = 5 on it is the paper's (α*, ε*), where the two lines
// cross. For k = 3 and 4 it lies at eps = 0.
func UpperBound(k int) (alpha, eps float64, err error) {
	if k < 3 || k > MaxK {
		return 0, 0, fmt.Errorf("k must be from 3 to %d, got %d", MaxK, k)
	}
	lines := func(eps float64) (rigidity, zeroEntropy float64) {
		m, _ := Biased(k, eps, 0) // valid for every eps < 1
		return m.Rigidity(), m.ZeroEntropy()
	}
	if rigidity, zeroEntropy := lines(0); k == 3 || rigidity >= zeroEntropy {
		return min(rigidity, zeroEntropy), 0, nil
	}
	eps, err = numeric.Root(func(eps float64) float64 {
		rigidity, zeroEntropy := lines(eps)
		return math.Log(rigidity / zeroEntropy)
	}, 0, 0.9, 1e-15)
	alpha, _ = lines(eps)
	return alpha, eps, err
}

// Expansions are the paper's large-k forms, without their O(·) terms.
type Expansions struct {
	Gamma        float64 // ln k + ln ln k
	AlphaUniform float64 // 2^(k−1) (ln k + ln ln k)/k, for α_r and α_d at eps = 0
	EpsStar      float64 // √(2 ln 2/Γ_r)
	AlphaStar    float64 // 2^(k−1) Γ_r (1 + EpsStar)/k
	AlphaStarLog float64 // 2^(k−1) (ln k + √(2 ln 2 ln k))/k
}

// Expand evaluates the expansions at k ≥ 3.
func Expand(k int) Expansions {
	_, gamma := RigidityConstants(k)
	logK, scale := math.Log(float64(k)), math.Ldexp(1/float64(k), k-1)
	eps := math.Sqrt(2 * math.Ln2 / gamma)
	return Expansions{
		Gamma:        logK + math.Log(logK),
		AlphaUniform: scale * (logK + math.Log(logK)),
		EpsStar:      eps,
		AlphaStar:    scale * gamma * (1 + eps),
		AlphaStarLog: scale * (logK + math.Sqrt(2*math.Ln2*logK)),
	}
}
