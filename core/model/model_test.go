package model

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func TestReferenceValues(t *testing.T) {
	for _, c := range []struct {
		k                                        int
		eps, ks, rigid, zero, epsStar, alphaStar float64
	}{
		{4, 0, 4.083333333, 5.405958879, 5.19089307, 0, 5.19089307},
		{5, 0.06, 9.615966536, 10.97464885, 10.67070819, 0.02757485299, 10.72570633},
		{6, 0.12, 19.87682969, 21.92138242, 21.03132486, 0.09197018027, 21.36269066},
		{20, 0, 723360153.6, 145825.3384, 363408.4024, 0.2715931819, 200195.583},
		{60, 0.3, 2.962758288e29, 9.518643858e16, 9.940465242e16, 0.3064367908, 9.606984067e16},
	} {
		m, _ := Biased(c.k, c.eps, 0)
		near(t, "alpha_ks", m.KestenStigum(), c.ks)
		near(t, "alpha_rigidity", m.Rigidity(), c.rigid)
		near(t, "alpha_zero_entropy", m.ZeroEntropy(), c.zero)
		alpha, eps, _ := UpperBound(c.k)
		near(t, "alpha_star", alpha, c.alphaStar)
		near(t, "eps_star", eps, c.epsStar)
	}
}

// At k = 200 the paper's forms without their exponentially small terms are exact.
func TestLargeK(t *testing.T) {
	const k, eps = 200, 0.25
	m, _ := Biased(k, eps, 0)
	q, gamma := RigidityConstants(k)
	half := math.Ldexp(1, k-1)
	near(t, "q_r", 1-math.Exp(-gamma*math.Pow(q, k-1)), q)
	near(t, "alpha_ks", m.KestenStigum(), half*half/((1+(k-4)*eps)*(1+(k-4)*eps)*k*(k-1)))
	near(t, "alpha_rigidity", m.Rigidity(), gamma*half/(k*(1-eps)))
	near(t, "alpha_zero_entropy", m.ZeroEntropy(), half*math.Ln2/(k*(1-eps)*math.Log(1-eps)+1+k*eps))
	near(t, "free entropy", m.FreeEntropy(half/1000), math.Ln2-(1+k*eps)/1000)
}

func TestRandomWeightsAgainstEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for k := 2; k <= 10; k++ {
		weights := make([]float64, k+1)
		for p := range k/2 + 1 {
			weights[p] = 3 * random.Float64()
			weights[k-p] = weights[p]
		}
		var z, pair, logWeight float64
		for spins := range uint(1) << k {
			w := weights[bits.OnesCount(spins)]
			z, logWeight = z+w, logWeight+w*math.Log(w)
			pair += w * float64(1-2*(bits.OnesCount(spins&3)&1))
		}
		m, _ := New(weights)
		free := math.Ln2 + 2*math.Log(math.Ldexp(z, -k))
		near(t, "theta", m.Theta(), pair/z)
		near(t, "free entropy", m.FreeEntropy(2), free)
		near(t, "entropy", m.Entropy(2), free-2*logWeight/z)
		if !math.IsInf(m.Rigidity(), 1) {
			t.Errorf("positive weights have rigidity %g", m.Rigidity())
		}
	}
}

func TestHardFields(t *testing.T) {
	m, _ := Biased(5, 0, 0)
	q := 1.0
	for range 500 {
		q = 1 - math.Exp(-11*5*math.Pow(q, 4)/15)
	}
	near(t, "hard fraction", m.HardFraction(11), q)
	near(t, "hard fraction below rigidity", m.HardFraction(10), 0)
	// Parity constraints force whenever all other spins are known.
	parity, _ := New([]float64{1, 0, 1, 0, 1})
	_, gamma := RigidityConstants(4)
	near(t, "rigidity of 4-XORSAT", parity.Rigidity(), gamma/4)
}

func TestBadWeights(t *testing.T) {
	for _, weights := range [][]float64{{}, {1, 1}, {0, 0, 0}, {0, -1, 0}, {0, 1, 2, 0}, {0, math.NaN(), 0}} {
		if _, err := New(weights); err == nil {
			t.Errorf("%v was accepted", weights)
		}
	}
}
