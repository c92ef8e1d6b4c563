package cavity

import (
	"context"
	"math"

	"csplua/internal/numeric"
)

// Tricritical is the point where the two spinodals merge.
type Tricritical struct {
	Alpha, Eps, Q1 Estimate
	Converged      bool
}

// TricriticalPoint finds the least eps ≥ 0 at which the branch stops folding:
// where its steepest descent becomes flat. It returns nil if there is none.
func TricriticalPoint(ctx context.Context, f Family, a Accuracy) (*Tricritical, error) {
	if err := f.check(a); err != nil {
		return nil, err
	}
	var folded *branch
	eps := 0.0
	for step := epsStep; step > 0.005 && eps+step < mostEps && eps > leastEps; {
		trial := eps + step
		if folded == nil {
			trial = eps
		}
		b, err := surveyBranch(ctx, f.at(trial), a, barrier)
		switch {
		case err != nil:
			return nil, err
		case b.lowestTurn() >= 0:
			folded, eps = b, trial
		case folded == nil:
			eps -= step
		default:
			step /= 2
		}
	}
	if folded == nil || len(folded.turns(-1)) == 0 {
		return nil, nil
	}
	logit := (folded.knots[folded.lowestTurn()].logit + folded.knots[folded.turns(-1)[0]].logit) / 2
	folded.moveTo(logit)
	values, err := folded.refine(func(s *solver) []float64 { return s.merge(f, eps, logit) })
	if err != nil {
		return nil, err
	}
	return &Tricritical{
		combine(values[0], 2e-4*values[0][0]), combine(values[1], 2e-4), combine(values[2], 2e-3), folded.converged,
	}, nil
}

// merge solves α′ = α″ = 0 for eps and the logit, by secant steps in eps. It returns α, eps and q1.
func (s *solver) merge(f Family, eps, logit float64) []float64 {
	const h = 0.15
	alpha := 0.0
	slopeAtInflection := func(eps float64) float64 {
		s.setModel(f.at(eps))
		var y [5]float64
		for i := range y {
			y[i] = s.pin(logit + float64(i-2)*h)
		}
		first := (y[0] - 8*y[1] + 8*y[3] - y[4]) / (12 * h)
		second := (-y[0] + 16*y[1] - 30*y[2] + 16*y[3] - y[4]) / (12 * h * h)
		third := (-y[0] + 2*y[1] - 2*y[3] + y[4]) / (2 * h * h * h)
		move := min(max(-second/third, -h), h)
		logit, alpha = logit+move, y[2]+move*first
		return first + move*second/2
	}
	slope, step := slopeAtInflection(eps), 0.005
	for range 12 {
		eps += step
		next := slopeAtInflection(eps)
		step, slope = min(max(step*next/(slope-next), -epsStep), epsStep), next
		if math.Abs(step) < 5e-5 || !numeric.Finite(step) || eps+step > mostEps {
			break
		}
	}
	s.stalled = s.stalled || !(math.Abs(step) < 5e-5)
	return []float64{alpha, eps, overlapAt(logit)}
}
