package model

import (
	"math"
	"math/big"
)

// At large k the closed forms are differences of sums that agree to k bits, so
// the sums are taken in this precision.
const precision = 2*MaxK + 128

func wide(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func narrow(x *big.Float) float64 {
	f, _ := x.Float64()
	return f
}

// binomialMean is the mean of terms[p] for p ~ Binomial(len(terms)−1, 1/2).
func binomialMean(terms []float64) *big.Float {
	n := len(terms) - 1
	sum, choose := wide(0), wide(1)
	for p, term := range terms {
		sum.Add(sum, wide(0).Mul(choose, wide(term)))
		choose.Mul(choose, wide(float64(n-p))).Quo(choose, wide(float64(p+1)))
	}
	return sum.SetMantExp(sum, -n)
}

// FreeEntropy is Φ^RS = ln 2 + α ln(2^−k Σ C(k,p) ω_p).
func (m Model) FreeEntropy(alpha float64) float64 {
	mean := binomialMean(m.weights)
	if z := narrow(mean); z < 0.5 {
		return math.Ln2 + alpha*math.Log(z)
	}
	return math.Ln2 + alpha*math.Log1p(narrow(mean.Sub(mean, wide(1))))
}

// Entropy is the Shannon entropy per variable of the RS solution.
func (m Model) Entropy(alpha float64) float64 { return math.Ln2 - alpha*m.entropyCost() }

// ZeroEntropy is the density at which Entropy vanishes, or +Inf.
func (m Model) ZeroEntropy() float64 { return math.Ln2 / m.entropyCost() }

// entropyCost is the Kullback–Leibler divergence of a constraint's spins from
// uniform, summed as terms r ln r − r + 1 ≥ 0 so that nothing cancels.
func (m Model) entropyCost() float64 {
	mean := binomialMean(m.weights)
	terms := make([]float64, len(m.weights))
	for p, w := range m.weights {
		excess := wide(w)
		d := narrow(excess.Sub(excess, mean).Quo(excess, mean))
		switch {
		case d <= -1:
			terms[p] = 1
		case math.Abs(d) < 1e-3:
			terms[p] = d * d * (1.0/2 - d*(1.0/6-d*(1.0/12-d/20)))
		default:
			terms[p] = (1+d)*math.Log1p(d) - d
		}
	}
	return narrow(binomialMean(terms))
}

// Theta is the correlation of two spins of one constraint.
func (m Model) Theta() float64 {
	k := m.K()
	// By symmetry, both spins plus and both minus weigh the same.
	aligned := binomialMean(m.weights[:k-1])
	opposed := binomialMean(m.weights[1:k])
	return narrow(wide(0).Quo(wide(0).Sub(aligned, opposed), wide(0).Add(aligned, opposed)))
}

// KestenStigum is the density at which the trivial 1RSB solution turns unstable, or +Inf.
func (m Model) KestenStigum() float64 {
	theta := m.Theta()
	return m.Density(1 / (float64(m.K()-1) * theta * theta))
}

// TrivialLambda is the stability parameter of the trivial solution: αk(k−1)θ² for Poisson degrees.
func (m Model) TrivialLambda(alpha float64) float64 {
	theta := m.Theta()
	return m.Branching(alpha) * float64(m.K()-1) * theta * theta
}

// Ferromagnetic reports whether the trivial RS solution is unstable to a
// magnetisation at α, in which case results that build on it are not physical.
func (m Model) Ferromagnetic(alpha float64) bool {
	return m.Branching(alpha)*float64(m.K()-1)*m.Theta() > 1
}
