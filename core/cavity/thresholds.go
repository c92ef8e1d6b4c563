package cavity

import (
	"context"
	"math"

	"csplua/core/model"
	"csplua/internal/numeric"
)

// Transition is the dynamic threshold. Alpha is +Inf for a model that has none.
type Transition struct {
	Alpha, Q1  Estimate
	Continuous bool
	Converged  bool
}

// barrier is how far above its least value the survey for α_d follows α(q1).
const barrier = 2

// DynamicThreshold returns α_d, the infimum of α over the non-trivial fixed points.
func DynamicThreshold(ctx context.Context, m model.Model, a Accuracy) (Transition, error) {
	b, err := surveyBranch(ctx, m, a, barrier)
	if err != nil {
		return Transition{}, err
	}
	ks := m.KestenStigum()
	t := Transition{Alpha: Estimate{Value: ks}, Continuous: true, Converged: true}
	i := b.lowestTurn()
	if i < 0 {
		// A branch that runs below α_KS without turning has its infimum out of reach.
		for _, knot := range b.knots {
			t.Converged = t.Converged && knot.alpha > ks*0.999
		}
		return t, nil
	}
	if _, rough := b.roughFold(i); rough > 1.02*ks {
		return t, nil
	}
	fold, err := b.fold(i)
	if err != nil {
		return t, err
	}
	if fold.Alpha.Value < ks {
		return Transition{Alpha: fold.Alpha, Q1: fold.Q1, Converged: b.converged}, nil
	}
	t.Alpha.Err = max(ks-(fold.Alpha.Value-fold.Alpha.Err), 0)
	return t, nil
}

// lowestTurn is the knot of the lowest local minimum, or −1.
func (b *branch) lowestTurn() int {
	best := -1
	for _, i := range b.turns(+1) {
		if best < 0 || b.knots[i].alpha < b.knots[best].alpha {
			best = i
		}
	}
	return best
}

// Spinodals are the limits of the two non-trivial solutions; nil where there is none.
type Spinodals struct {
	High      *Fold // the high-overlap solution exists above it
	Low       *Fold // the low-overlap solution exists from α_KS up to it
	Converged bool
}

// FindSpinodals locates both turning points of the branch.
func FindSpinodals(ctx context.Context, m model.Model, a Accuracy) (Spinodals, error) {
	var s Spinodals
	b, err := surveyBranch(ctx, m, a, math.Inf(1))
	if err != nil {
		return s, err
	}
	if i := b.lowestTurn(); i >= 0 {
		if s.High, err = b.fold(i); err != nil {
			return s, err
		}
	}
	if maxima := b.turns(-1); len(maxima) > 0 && b.knots[maxima[0]].alpha > m.KestenStigum() {
		s.Low, err = b.fold(maxima[0])
	}
	s.Converged = b.converged
	return s, err
}

// Condensation is the least density with a stable solution of negative
// complexity. Alpha is +Inf for a model that has none.
type Condensation struct {
	Alpha      Estimate
	Continuous bool      // it happens at α_KS, on the low-overlap solution
	HighZero   *Estimate // where the complexity of the high-overlap solution vanishes, if it does
	Converged  bool
}

// CondensationThreshold returns α_c.
func CondensationThreshold(ctx context.Context, m model.Model, a Accuracy) (Condensation, error) {
	c := Condensation{Alpha: Estimate{Value: m.KestenStigum()}, Continuous: true}
	b, err := surveyBranch(ctx, m, a, barrier)
	if err != nil {
		return c, err
	}
	if i := b.lowestTurn(); i >= 0 {
		if c.HighZero, err = b.complexityZero(i); err != nil {
			return c, err
		}
	}
	if c.HighZero != nil && c.HighZero.Value < c.Alpha.Value {
		c.Alpha, c.Continuous = *c.HighZero, false
	}
	c.Converged = b.converged
	return c, ctx.Err()
}

// complexityZero follows the branch up from the fold at a knot until Σ changes
// sign. It returns nil if Σ is already negative at the fold.
func (b *branch) complexityZero(fold int) (*Estimate, error) {
	complexity := func(logit float64) float64 { return b.complexity(b.pin(logit)) }
	low, _ := b.roughFold(fold)
	if complexity(low) <= 0 {
		return nil, nil
	}
	high := low + 0.5
	for ; complexity(high) > 0; high += 0.5 {
		if low = high; high > 2*highestLogit {
			b.converged = false
			return nil, nil
		}
	}
	logit, err := numeric.Root(complexity, low, high, 1e-4)
	if err != nil {
		b.converged = false
		return nil, nil
	}
	values, err := b.refine(func(s *solver) []float64 {
		// Σ is all but linear in α, so one secant step finishes the search.
		step := 0.02
		below := s.pin(logit - step)
		sigmaBelow := s.complexity(below)
		above := s.pin(logit + step)
		return []float64{below + (above-below)*sigmaBelow/(sigmaBelow-s.complexity(above))}
	})
	if err != nil {
		return nil, err
	}
	zero := combine(values[0], 3e-6*values[0][0])
	return &zero, nil
}
