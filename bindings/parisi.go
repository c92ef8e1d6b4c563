package bindings

import (
	"slices"

	"csplua/core/model"
	"csplua/core/population"
	"csplua/core/value"
)

func (c *call) schedule() population.Schedule {
	return population.Schedule{Size: c.integer("size"), BurnIn: c.integer("burn_in"), Steps: c.integer("steps"), Seed: c.seed()}
}

func scheduleOptions(size, burnIn, steps int, more ...param) []param {
	return modelOptions(2, population.MaxK, slices.Concat(more, []param{sizeOption(size)}, lengthOptions(burnIn, steps), []param{seedOption})...)
}

func (c *call) parisi(m model.Model) population.Parisi {
	return population.Parisi{Model: m, Alpha: c.number("alpha"), M: c.number("m"), Revealed: c.number("revealed"), Samples: c.integer("inner_size"), Schedule: c.schedule()}
}

func satFunctions() []*function {
	return []*function{{
		name: "csp.cavity.sat_threshold", version: 1,
		summary: "The 1RSB satisfiability threshold, where the complexity of survey propagation vanishes. The bias plays no part. It samples, so its error is a standard error.",
		options: scheduleOptions(50000, 60, 100),
		results: append(measured("alpha_sat", "the threshold; nil if no weight is 0"), convergedResult),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			alpha, converged, err := population.SatThreshold(c.ctx, m, c.schedule())
			if alpha.Value == 0 || finiteOrNil(alpha.Value) == nil {
				return value.Row("converged", converged), err
			}
			return sampled("alpha_sat", alpha).With("converged", converged), err
		}),
		example: "print(csp.cavity.sat_threshold{k = 5, size = 5000}.alpha_sat)",
	}}
}

func parisiFunctions() []*function {
	innerSize := integer("inner_size", population.MinSize, 1e7, "samples in each member, which is itself a population").or(200)
	return []*function{{
		name: "csp.population.rs", version: 1,
		summary: "The replica-symmetric equations by population dynamics, from any start.",
		options: scheduleOptions(10000, 200, 50, alphaOption,
			oneOrMore[float64](number("start", -1, 1, "magnetisations from which the first fields are drawn")).or([]float64{-0.5, 0.5})),
		results: slices.Concat(measured("free_entropy", "Bethe's"), measured("magnetization", "the mean field"), measured("q0", "the mean squared field"),
			[]param{convergedResult, result("trace", "number[]", "q0 after each step")}),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			r, err := population.SolveRS(c.ctx, m, c.number("alpha"), c.numbers("start"), c.schedule())
			return slices.Concat(sampled("free_entropy", r.FreeEntropy), sampled("magnetization", r.Magnetisation), sampled("q0", r.Overlap),
				value.Row("converged", r.Converged, "trace", r.Trace)), err
		}),
		example: "print(csp.population.rs{k = 4, alpha = 2, start = 1, size = 1000}.free_entropy)",
	}, {
		name: "csp.population.parisi", version: 1, resumable: true,
		summary: "The 1RSB equations at any Parisi parameter, with a population of populations.",
		options: scheduleOptions(1000, 40, 60, alphaOption, number("m", 0, 1, "the Parisi parameter").must(), revealedOption, innerSize),
		results: slices.Concat(measured("potential", "Φ_1(m)"), measured("internal_entropy", "dΦ_1/dm, the free entropy of a pure state"), measured("complexity", "Σ(m)"),
			measured("q1", "the overlap"), measured("hard_fraction", "the share of hard fields"), []param{collapsedResult, convergedResult, ferromagneticResult}),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			r, err := population.SolveParisi(c.ctx, c.parisi(m))
			return slices.Concat(sampled("potential", r.Potential), sampled("internal_entropy", r.Internal), sampled("complexity", r.Complexity), sampled("q1", r.Q1),
				sampled("hard_fraction", r.Hard), value.Row("collapsed", r.Collapsed), verdict(m, c.number("alpha"), r.Converged)), err
		}),
		example: "print(csp.population.parisi{k = 5, alpha = 10.4, m = 0.5, size = 100, inner_size = 50}.complexity)",
	}, {
		name: "csp.population.static", version: 1, resumable: true,
		summary: "The thermodynamic 1RSB solution: the largest m ≤ 1 at which Σ(m) is not negative. It makes up to six runs of csp.population.parisi.",
		options: scheduleOptions(2000, 30, 60, alphaOption, revealedOption, innerSize),
		results: slices.Concat(measured("m_s", "1 unless the measure is condensed"), measured("free_entropy", "Φ^1RSB; −math.huge above the satisfiability threshold"), []param{convergedResult}),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			r, err := population.SolveStatic(c.ctx, c.parisi(m))
			return slices.Concat(sampled("m_s", r.M), sampled("free_entropy", r.FreeEntropy), value.Row("converged", r.Converged)), err
		}),
		example: "print(csp.population.static{k = 5, alpha = 10.42, size = 100, inner_size = 30}.m_s)",
	}, {
		name: "csp.population.surveys", version: 1,
		summary: "Survey propagation, the 1RSB equations at m = 0, for models whose only zero weights are ω_0 and ω_k.",
		options: scheduleOptions(50000, 60, 100, alphaOption),
		results: slices.Concat(measured("complexity", "of the clusters of solutions"), measured("hard_fraction", "the probability that a variable is frozen"), []param{convergedResult}),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			r, err := population.SurveyPropagation(c.ctx, m, c.number("alpha"), c.schedule())
			return slices.Concat(sampled("complexity", r.Complexity), sampled("hard_fraction", r.Frozen), value.Row("converged", r.Converged)), err
		}),
		example: "print(csp.population.surveys{k = 5, alpha = 10, size = 5000}.complexity)",
	}}
}
