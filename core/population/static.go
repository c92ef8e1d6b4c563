package population

import (
	"context"
	"math"

	"csplua/core/rng"
)

// Static is the thermodynamic 1RSB solution.
type Static struct {
	M           Estimate // m_s: 1 unless the measure is condensed
	FreeEntropy Estimate // Φ^1RSB = Φ_1(m_s)/m_s; −Inf where there is no solution to the constraints
	Converged   bool
}

// SolveStatic finds the largest m ≤ 1 at which the complexity is not negative. It ignores p.M.
func SolveStatic(ctx context.Context, p Parisi) (static Static, err error) {
	collapsed := false
	at := func(m float64) (solution Potential) {
		if p.M, p.Seed = m, rng.Derive(p.Seed, 1); err == nil {
			solution, err = SolveParisi(ctx, p)
		}
		collapsed = collapsed || solution.Collapsed
		return solution
	}
	high := at(1)
	if high.Q1.Value < 1e-3 || high.Complexity.Value >= 0 {
		return Static{Estimate{Value: 1}, Estimate{Value: p.Model.FreeEntropy(p.Alpha)}, !collapsed}, err
	}
	const stride = 0.25
	for m := 1 - stride; m >= 0 && err == nil; m -= stride {
		low := at(m)
		if low.Complexity.Value < 0 {
			high = low
			continue
		}
		// Σ′(m) = −mΦ_1″(m), so Σ is close to linear in m². One more run near the root corrects what is left.
		slope := (high.Complexity.Value - low.Complexity.Value) / ((m+stride)*(m+stride) - m*m)
		guess := math.Sqrt(m*m - low.Complexity.Value/slope)
		near := at(max(guess, 0.02))
		square := min(max(p.M*p.M-near.Complexity.Value/slope, 1e-6), 1)
		root := math.Sqrt(square)
		spread := math.Hypot(near.Complexity.Err/slope, (square-p.M*p.M)/5)
		// Φ_1(m)/m is stationary at m_s, so the run near it gives Φ^1RSB.
		free := Estimate{near.Potential.Value / p.M, near.Potential.Err / p.M}
		return Static{Estimate{root, math.Sqrt(square+spread) - root}, free, !collapsed && low.Q1.Value > 1e-3}, err
	}
	unsatisfiable := high.Hard.Value > 0 && high.Complexity.Value < -2*high.Complexity.Err
	return Static{FreeEntropy: Estimate{Value: math.Inf(-1)}, Converged: unsatisfiable}, err
}
