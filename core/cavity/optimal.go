package cavity

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/optimize"

	"csplua/core/model"
	"csplua/internal/numeric"
)

// Family is the paper's line of models with a free bias eps.
type Family struct {
	K       int
	W0      float64
	Regular bool
}

// at returns the member of bias eps ≤ 1 of a checked family.
func (f Family) at(eps float64) model.Model {
	m, _ := model.Biased(f.K, eps, f.W0)
	m.Regular = f.Regular
	return m
}

func (f Family) check(a Accuracy) error {
	if f.K < 4 {
		return fmt.Errorf("k must be at least 4 for the weights to have a free bias, got %d", f.K)
	}
	m, err := model.Biased(f.K, 0, f.W0)
	if err != nil {
		return err
	}
	return check(m, a)
}

// roughThreshold is α_d from the survey alone, with the survey moved to its fold.
func roughThreshold(ctx context.Context, m model.Model, a Accuracy) (alpha, logit float64, b *branch) {
	b, _ = surveyBranch(ctx, m, a, barrier) // callers check the model before, and the context after
	alpha, logit = m.KestenStigum(), math.NaN()
	if i := b.lowestTurn(); i >= 0 {
		var fold float64
		logit, fold = b.roughFold(i)
		alpha = min(alpha, fold)
	}
	return alpha, logit, b
}

// Optimum is the largest α_d over a family of weights.
type Optimum struct {
	Alpha, Eps Estimate
	Weights    []float64
	Cusp       bool // the fold meets the Kesten–Stigum line here; otherwise the maximum is smooth
	Converged  bool
}

// The range of eps that searches cover, and the step that they climb in.
const (
	leastEps = -3.0
	mostEps  = 0.95
	epsStep  = 0.05
)

// OptimalBias returns the local maximum of α_d(eps) that is reached by climbing from eps = 0.
func OptimalBias(ctx context.Context, f Family, a Accuracy) (Optimum, error) {
	if err := f.check(a); err != nil {
		return Optimum{}, err
	}
	cost := func(eps float64) float64 {
		alpha, _, _ := roughThreshold(ctx, f.at(eps), a)
		return -alpha
	}
	eps, step, here := 0.0, epsStep, cost(0)
	next := cost(step)
	if next > here {
		step, next = -step, cost(-step)
	}
	for next < here && ctx.Err() == nil {
		if eps += step; eps+step < leastEps || eps+step > mostEps {
			return Optimum{}, fmt.Errorf("α_d still grows at eps = %.2f, so it has no maximum to find", eps)
		}
		here, next = next, cost(eps+step)
	}
	eps, _ = numeric.Minimum(cost, eps-epsStep, eps+epsStep, 0.01)
	_, logit, b := roughThreshold(ctx, f.at(eps), a)
	if err := ctx.Err(); err != nil {
		return Optimum{}, err
	}
	if math.IsNaN(logit) {
		return Optimum{}, fmt.Errorf("α_d follows the Kesten–Stigum line near eps = %.2f and has no maximum there", eps)
	}
	values, err := b.refine(func(s *solver) []float64 { return s.peak(f, eps, logit) })
	if err != nil {
		return Optimum{}, err
	}
	best := Optimum{Alpha: combine(values[0], 1e-5*values[0][0]), Eps: combine(values[1], 1e-4), Converged: b.converged}
	best.Weights = f.at(best.Eps.Value).Weights()
	best.Cusp = f.at(best.Eps.Value).KestenStigum() < best.Alpha.Value+best.Alpha.Err
	return best, nil
}

// peak maximises min(fold, α_KS) near eps, with the fold as a local parabola. It returns α and eps.
func (s *solver) peak(f Family, eps, logit float64) []float64 {
	const step = 0.008
	fold := func(eps float64) (alpha float64) {
		s.setModel(f.at(eps))
		logit, alpha = s.locateFold(logit)
		return alpha
	}
	for attempt := 0; ; attempt++ {
		p := numeric.Through(fold, eps, step)
		best, cost := numeric.Minimum(func(eps float64) float64 {
			return -min(p.At(eps), f.at(eps).KestenStigum())
		}, eps-2*step, eps+2*step, 1e-9)
		if inside := math.Abs(best-eps) <= step; inside || attempt == 5 {
			s.stalled = s.stalled || !inside
			return []float64{-cost, best}
		}
		eps = best
	}
}

// OptimalWeights maximises α_d over all the ω_p between ω_0 and ω_k, with the
// middle one set to 1. It starts from the optimal bias. Eps is 1 − ω_1.
func OptimalWeights(ctx context.Context, f Family, a Accuracy) (Optimum, error) {
	if f.K < 6 {
		return OptimalBias(ctx, f, a) // ω_1 is the only free weight
	}
	start, err := OptimalBias(ctx, f, Low)
	if err != nil {
		return start, err
	}
	withLogs := func(logs []float64) model.Model {
		weights := f.at(0).Weights()
		for i, x := range logs {
			weights[1+i] = math.Exp(min(max(x, -20), 20))
			weights[f.K-1-i] = weights[1+i]
		}
		m, _ := model.New(weights) // positive and symmetric
		m.Regular = f.Regular
		return m
	}
	logs := make([]float64, f.K/2-1)
	logs[0] = math.Log(start.Weights[1])
	_, logit, b := roughThreshold(ctx, withLogs(logs), a)
	s := newSolver(ctx, b.model, a.resolutions(f.K)[shifts])
	s.h = s.grid.resample(b.grid, b.h)
	result, err := optimize.Minimize(optimize.Problem{
		Func: func(logs []float64) float64 {
			s.setModel(withLogs(logs))
			s.stalled = false
			vertex, alpha := s.locateFold(logit)
			if s.stalled {
				return 0
			}
			logit = vertex
			return -min(alpha, s.model.KestenStigum())
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}, logs, &optimize.Settings{
		FuncEvaluations: 200 * len(logs),
		Converger:       &optimize.FunctionConverge{Relative: 5e-7, Iterations: 10 * len(logs)},
	}, &optimize.NelderMead{SimplexSize: 0.03})
	if err != nil {
		return start, err
	}
	m := withLogs(result.X)
	t, err := DynamicThreshold(ctx, m, a)
	return Optimum{
		Alpha: t.Alpha, Eps: Estimate{Value: 1 - m.Weights()[1]}, Weights: m.Weights(),
		Cusp:      m.KestenStigum() < 1.0002*t.Alpha.Value,
		Converged: t.Converged && result.Status == optimize.FunctionConvergence,
	}, err
}
