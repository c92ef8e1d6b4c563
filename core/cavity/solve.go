package cavity

import (
	"context"
	"fmt"
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

	"csplua/core/model"
	"csplua/internal/numeric"
)

// FixedPoint is the limit of the 1RSB equations at m = 1 from some start.
type FixedPoint struct {
	Q1, Complexity, Lambda Estimate
	Converged              bool
	// Masses[j] is the probability that a field's log-likelihood ratio has
	// magnitude j·Step. Hard is that of a magnitude beyond the last node.
	Masses     []float64
	Step, Hard float64
}

// Fields visits the soft part of Q_+: each log-likelihood ratio in increasing order, with its probability.
func (p FixedPoint) Fields() iter.Seq2[float64, float64] {
	return func(yield func(x, mass float64) bool) {
		for j := 1 - len(p.Masses); j < len(p.Masses); j++ {
			x, mass := float64(j)*p.Step, p.Masses[max(j, -j)]
			if j != 0 {
				mass /= 1 + math.Exp(-x)
			}
			if !yield(x, mass) {
				return
			}
		}
	}
}

// Solve returns the fixed point that iteration reaches when a fraction of the
// far spins is revealed: 1 for the high-overlap start, a little for the low one.
func Solve(ctx context.Context, m model.Model, alpha, revealed float64, a Accuracy) (FixedPoint, error) {
	if err := check(m, a); err != nil {
		return FixedPoint{}, err
	}
	if err := m.CheckDensity(alpha); err != nil {
		return FixedPoint{}, err
	}
	if !(revealed >= 0 && revealed <= 1) {
		return FixedPoint{}, fmt.Errorf("revealed must be from 0 to 1, got %g", revealed)
	}
	trivial := FixedPoint{Lambda: Estimate{Value: m.TrivialLambda(alpha)}, Converged: true, Masses: []float64{1}}
	s := newSolver(ctx, m, a.survey(m.K()))
	s.h = s.grid.revealed(revealed)
	settled, rising := s.relax(alpha, 80)
	logit := s.logit(s.h)
	if revealed == 0 || (logit < 2*lowestLogit && trivial.Lambda.Value <= 1) {
		return trivial, ctx.Err()
	}
	if settled && logit > lowestLogit {
		b := &branch{solver: s, accuracy: a, converged: true}
		return b.measure(alpha, func(s *solver) {
			settled, _ := s.relax(alpha, 2000)
			s.stalled = !settled
		})
	}
	// Iteration is slow near a bifurcation, but by now it has shed its fast
	// modes and creeps along the branch, to the next stable crossing of α.
	b, err := surveyBranch(ctx, m, a, math.Inf(1))
	if err != nil {
		return FixedPoint{}, err
	}
	from, to, err := b.destination(alpha, logit, rising)
	if err != nil || from == to {
		return trivial, err
	}
	return b.crossing(alpha, from, to)
}

// relax iterates at a fixed density until q1 settles, and says which way q1 last moved.
func (s *solver) relax(alpha float64, steps int) (settled, rising bool) {
	for calm := 0; steps > 0 && calm < 2 && s.ctx.Err() == nil; steps-- {
		before := floats.Dot(s.h, s.grid.tanh2)
		s.h = s.iterate(s.h, alpha)
		change := floats.Dot(s.h, s.grid.tanh2) - before
		if calm++; math.Abs(change) > 1e-9*before {
			calm = 0
		}
		settled, rising = calm == 2, change > 0
	}
	return settled, rising
}

// destination returns the logits that bound the rising stretch of the branch on
// which an iteration from start ends. They are equal if it ends at the trivial solution.
func (b *branch) destination(alpha, start float64, rising bool) (from, to float64, err error) {
	ends := []knot{{logit: math.Inf(-1), alpha: b.model.KestenStigum()}}
	for _, i := range b.allTurns() {
		logit, turn := b.roughFold(i)
		if math.Abs(turn/alpha-1) < 0.01 {
			fold, err := b.fold(i)
			if err != nil {
				return 0, 0, err
			}
			logit, turn = fold.logit, fold.Alpha.Value
		}
		ends = append(ends, knot{logit: logit, alpha: turn})
	}
	ends = append(ends, knot{logit: 2 * highestLogit, alpha: math.Inf(1)})
	i := 0
	for i < len(ends)-2 && start > ends[i+1].logit {
		i++
	}
	if (alpha > ends[i].alpha) == (alpha > ends[i+1].alpha) {
		rising = alpha > ends[i].alpha // no crossing here, so the direction is certain
	}
	for i >= 0 && len(b.knots) > 0 {
		if ends[i].alpha < alpha && alpha <= ends[i+1].alpha {
			return ends[i].logit, ends[i+1].logit, nil
		}
		if rising {
			i++
		} else {
			i--
		}
	}
	return 0, 0, nil
}

// crossing measures the fixed point at alpha on a rising stretch of the branch.
func (b *branch) crossing(alpha, from, to float64) (FixedPoint, error) {
	ks, first := b.model.KestenStigum(), b.knots[0]
	if math.IsInf(from, -1) && alpha < first.alpha {
		// So close to α_KS the branch is a straight line, and the lattice would only add ripple.
		q1 := overlapAt(first.logit) * (alpha - ks) / (first.alpha - ks)
		b.moveTo(first.logit)
		point, err := b.measure(alpha, func(s *solver) { s.pin(math.Log(q1 / (1 - q1))) })
		point.Q1 = Estimate{q1, q1 / 10}
		point.Lambda = Estimate{2 - b.model.TrivialLambda(alpha), (alpha/ks - 1) / 10}
		return point, err
	}
	from = max(from, 2*lowestLogit)
	guess := from
	for _, knot := range b.knots {
		if knot.logit > from && knot.logit < to && knot.alpha < alpha {
			guess = knot.logit
		}
	}
	b.moveTo(guess)
	guess = b.cross(alpha, guess, surveyStep, from, to)
	return b.measure(alpha, func(s *solver) { s.cross(alpha, guess, 0.01, from, to) })
}

// cross moves to where α(q1) = alpha, searching outwards from a guess between
// two logits. At this resolution a fold may fall just short: then it stops there.
func (s *solver) cross(alpha, guess, step, from, to float64) float64 {
	known := map[float64]float64{}
	gap := func(logit float64) float64 {
		if _, ok := known[logit]; !ok {
			known[logit] = s.pin(logit) - alpha
		}
		return known[logit]
	}
	if gap(guess) > 0 {
		step = -step
	}
	for ; ; step *= 2 {
		next := min(max(guess+step, from), to)
		root, err := numeric.Root(gap, guess, next, 2e-5)
		if err != nil && next != from && next != to {
			guess = next
			continue
		}
		if err != nil {
			root = next
		}
		s.pin(root)
		return root
	}
}

// measure brings every resolution to its fixed point with settle, and measures it.
func (b *branch) measure(alpha float64, settle func(*solver)) (FixedPoint, error) {
	var point FixedPoint
	values, err := b.refine(func(s *solver) []float64 {
		settle(s)
		if s.resolution.shift == 0 {
			point.Masses, point.Step, point.Hard = s.h[:s.grid.nodes], s.grid.step, s.h[s.grid.nodes]
		}
		return []float64{floats.Dot(s.h, s.grid.tanh2), s.complexity(alpha), s.lambda(alpha)}
	})
	if err != nil {
		return point, err
	}
	point.Q1, point.Complexity, point.Lambda = combine(values[0], 2e-6), combine(values[1], 1e-8), combine(values[2], 5e-5)
	point.Converged = b.converged
	return point, nil
}

// Phase is the pair of fixed points that the paper's two starts reach.
type Phase struct {
	Name      string // "RS", "RS+HO", "LO+HO" or "HO/LO"
	High, Low FixedPoint
}

// FindPhase solves from a fully revealed start and from a slightly revealed one.
func FindPhase(ctx context.Context, m model.Model, alpha, revealed float64, a Accuracy) (p Phase, err error) {
	if p.High, err = Solve(ctx, m, alpha, 1, a); err != nil {
		return p, err
	}
	if p.Low, err = Solve(ctx, m, alpha, revealed, a); err != nil {
		return p, err
	}
	switch high, low := p.High.Q1, p.Low.Q1; {
	case high.Value == 0:
		p.Name = "RS"
	case low.Value == 0:
		p.Name = "RS+HO"
	case high.Value-low.Value > high.Err+low.Err+1e-3:
		p.Name = "LO+HO"
	default:
		p.Name = "HO/LO"
	}
	return p, nil
}
