package cavity

import (
	"context"
	"math"
	"slices"

	"csplua/core/model"
	"csplua/internal/numeric"
)

// The survey runs over logits of q1 in these steps, and no further than these ends.
const (
	surveyStep   = 0.2
	lowestLogit  = -5.0
	highestLogit = 16.0
)

// knot is one fixed point of the survey.
type knot struct {
	logit, alpha float64
	h            law
}

// branch is the curve α(q1) of non-trivial fixed points, surveyed coarsely.
type branch struct {
	*solver
	accuracy  Accuracy
	knots     []knot // by increasing overlap; empty if the model has no such curve
	converged bool   // every refinement so far converged
}

// surveyBranch follows the branch from a high overlap down. It stops early once
// α exceeds reach times its least value so far.
func surveyBranch(ctx context.Context, m model.Model, a Accuracy, reach float64) (*branch, error) {
	if err := check(m, a); err != nil {
		return nil, err
	}
	b := &branch{solver: newSolver(ctx, m, a.survey(m.K())), accuracy: a, converged: true}
	least := math.Inf(1)
	// At the rigidity fold the logit is about ln k + ln ln k, and the soft fold lies near it.
	top := math.Round((math.Log(float64(m.K()))+3)/surveyStep) * surveyStep
	for logit := top; logit > lowestLogit-surveyStep/2; logit -= surveyStep {
		alpha := b.pin(logit)
		if math.IsInf(alpha, 1) || alpha > reach*least {
			break
		}
		least = min(least, alpha)
		b.knots = append(b.knots, knot{logit, alpha, b.h})
	}
	slices.Reverse(b.knots)
	for n := len(b.knots); n > 1 && b.knots[n-1].alpha < b.knots[n-2].alpha && b.extend(); n++ {
	}
	return b, ctx.Err()
}

// extend adds a knot at the high end, and reports whether there was room.
func (b *branch) extend() bool {
	last := b.knots[len(b.knots)-1]
	if last.logit >= highestLogit || b.ctx.Err() != nil {
		return false
	}
	b.h = last.h
	alpha := b.pin(last.logit + surveyStep)
	b.knots = append(b.knots, knot{last.logit + surveyStep, alpha, b.h})
	return true
}

// turns lists the knots at which α has a local minimum (sign +1) or maximum (−1).
// A turn shallower than the ripple of the survey's lattice is not one.
func (b *branch) turns(sign float64) []int {
	const ripple = 3e-5
	rises := func(from, step int) bool {
		for j := from + step; j >= 0 && j < len(b.knots); j += step {
			if rise := sign * (b.knots[j].alpha/b.knots[from].alpha - 1); rise < 0 || rise > ripple {
				return rise > 0
			}
		}
		return false
	}
	var found []int
	for i := range b.knots {
		if rises(i, -1) && rises(i, 1) {
			found = append(found, i)
		}
	}
	return found
}

// allTurns lists the minima and the maxima, by increasing overlap.
func (b *branch) allTurns() []int {
	return slices.Sorted(slices.Values(slices.Concat(b.turns(+1), b.turns(-1))))
}

// Fold is a turning point of the branch: a spinodal.
type Fold struct {
	Alpha, Q1 Estimate
	logit     float64
}

// locateFold moves to the turning point that is nearest to a logit, at the solver's resolution.
func (s *solver) locateFold(logit float64) (vertex, alpha float64) {
	const step = 0.08
	for range 12 {
		p := numeric.Through(s.pin, logit, step)
		if vertex = p.Vertex(); math.Abs(vertex-logit) <= step {
			return vertex, p.At(vertex)
		}
		if math.IsNaN(vertex) {
			break
		}
		logit = min(max(vertex, logit-2*step), logit+2*step)
	}
	s.stalled = true
	return logit, s.pin(logit)
}

// roughFold interpolates the turn at a knot, and moves the survey there.
func (b *branch) roughFold(i int) (logit, alpha float64) {
	b.h = b.knots[i].h
	p := numeric.Through(func(offset float64) float64 { return b.knots[i+int(offset)].alpha }, 0, 1)
	return b.knots[i].logit + surveyStep*p.Vertex(), p.At(p.Vertex())
}

// fold refines the turn at a knot.
func (b *branch) fold(i int) (*Fold, error) {
	rough, _ := b.roughFold(i)
	values, err := b.refine(func(s *solver) []float64 {
		logit, alpha := s.locateFold(rough)
		return []float64{alpha, overlapAt(logit), logit}
	})
	if err != nil {
		return nil, err
	}
	q1 := overlapAt(rough)
	return &Fold{
		Alpha: combine(values[0], 3e-6*values[0][0]),
		Q1:    combine(values[1], 2e-3*q1*(1-q1)),
		logit: combine(values[2], 0).Value,
	}, nil
}

// BranchPoint is one fixed point on the curve α(q1).
type BranchPoint struct {
	Q1                float64
	Alpha, Complexity Estimate
	Stable            bool // α rises with q1, so that plain iteration converges here
	Converged         bool
}

// Branch returns the fixed points of the given overlaps, which must lie strictly between 0 and 1;
// nil stands for a spread over the whole curve. It returns none for a model whose constraints carry no information.
func Branch(ctx context.Context, m model.Model, overlaps []float64, a Accuracy) ([]BranchPoint, error) {
	b, err := surveyBranch(ctx, m, a, math.Inf(1))
	if err != nil || len(b.knots) == 0 {
		return nil, err
	}
	if overlaps == nil {
		for i := range 49 {
			overlaps = append(overlaps, overlapAt(lowestLogit*(1-float64(i)/24)))
		}
	}
	var points []BranchPoint
	for _, q1 := range overlaps {
		logit := math.Log(q1 / (1 - q1))
		b.converged = true
		stable := true
		for _, i := range b.allTurns() {
			if turn, _ := b.roughFold(i); turn > logit {
				stable = !stable
			}
		}
		b.moveTo(logit)
		values, err := b.refine(func(s *solver) []float64 {
			alpha := s.pin(logit)
			return []float64{alpha, s.complexity(alpha)}
		})
		if err != nil {
			return nil, err
		}
		if numeric.Finite(values[0][0]) {
			points = append(points, BranchPoint{q1, combine(values[0], 1e-6*values[0][0]), combine(values[1], 1e-8), stable, b.converged})
		}
	}
	return points, nil
}

// moveTo loads the law of the knot nearest to a logit, as a warm start.
func (b *branch) moveTo(logit float64) {
	i := int(math.Round((logit - b.knots[0].logit) / surveyStep))
	b.h = b.knots[min(max(i, 0), len(b.knots)-1)].h
}
