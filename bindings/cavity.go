package bindings

import (
	"math"
	"slices"

	"csplua/core/cavity"
	"csplua/core/model"
	"csplua/core/value"
)

// gridVersion is the numerical version of all the solvers of the m = 1 equations on a grid.
const gridVersion = 1

var (
	accuracies     = []string{"low", "normal", "high", "highest"}
	accuracyOption = choice("accuracy", "each level costs about four times the one before", accuracies...).or("normal")
	revealedOption = number("revealed", 0, 1, "the fraction of far spins known at the start: 1 for the high-overlap solution, 0.01 for the low").or(1.0)
	familyOptions  = slices.Concat([]param{kOption(4, cavity.MaxK).must()}, temperatureOptions, []param{ensembleOption, accuracyOption})
)

func gridOptions(more ...param) []param {
	return modelOptions(3, cavity.MaxK, append(more, accuracyOption)...)
}

func (c *call) accuracy() cavity.Accuracy {
	return cavity.Low + cavity.Accuracy(slices.Index(accuracies, c.text("accuracy")))
}

// withError is the fields name and name_err.
func withError(name string, x, err float64) value.Record { return value.Row(name, x, name+"_err", err) }

// bounded is withError for an estimate of the grid solver. A threshold at infinity has no fields.
func bounded(name string, e cavity.Estimate) value.Record {
	if math.IsInf(e.Value, 1) {
		return nil
	}
	return withError(name, e.Value, e.Err)
}

func transitionKind(alpha cavity.Estimate, continuous bool) value.Record {
	switch {
	case math.IsInf(alpha.Value, 1):
		return nil
	case continuous:
		return value.Row("kind", "continuous")
	}
	return value.Row("kind", "discontinuous")
}

func verdict(m model.Model, alpha float64, converged bool) value.Record {
	return value.Row("converged", converged, "ferromagnetic", m.Ferromagnetic(alpha))
}

func onFamily(solve func(c *call, f cavity.Family) (any, error)) func(*call) (any, error) {
	return func(c *call) (any, error) {
		w0, err := c.w0()
		if err != nil {
			return nil, err
		}
		return solve(c, cavity.Family{K: c.integer("k"), W0: w0, Regular: c.text("ensemble") == "regular"})
	}
}

func cavityFunctions() []*function {
	verdicts := []param{convergedResult, ferromagneticResult}
	kind := result("kind", `"continuous"|"discontinuous"`, "continuous means at the Kesten–Stigum threshold")
	cusp := result("cusp", "boolean", "true where the fold meets the Kesten–Stigum line, false at a smooth maximum")
	return []*function{{
		name: "csp.cavity.solve", version: gridVersion,
		summary: "The fixed point of the 1RSB equations at m = 1 that iteration reaches, without sampling noise.",
		options: gridOptions(alphaOption, revealedOption, boolean("fields", "also returns the law of the fields").or(false)),
		results: slices.Concat(
			measured("q1", "the overlap; 0 for the trivial solution"), measured("complexity", "Σ(m = 1)"), measured("lambda", "the stability parameter"),
			[]param{
				result("hard_fraction", "number", "the weight of log-likelihood ratios beyond 32"),
				result("fields", "table[]?", "rows of x (the log-likelihood ratio), h = tanh(x/2) and mass, under Q_+ and without the hard fields"),
			}, verdicts),
		solve:   onModel(solveFixedPoint),
		example: "print(csp.cavity.solve{k = 6, eps = 0.08, w0 = 0.005, alpha = 19.6}.q1)",
	}, {
		name: "csp.cavity.branch", version: gridVersion, rows: true,
		summary: "The curve α(q1) of all non-trivial fixed points, the unstable ones included.",
		options: gridOptions(oneOrMore[float64](number("overlaps", 1e-4, 1-1e-7, "the values of q1; by default 49 of them, from 0.007 to 0.993"))),
		results: slices.Concat([]param{result("q1", "number", "the overlap")}, measured("alpha", "its density"), measured("complexity", "Σ(m = 1)"),
			[]param{result("stable", "boolean", "whether α rises with q1"), convergedResult}),
		solve:   onModel(traceBranch),
		example: `csp.print(csp.cavity.branch{k = 5, overlaps = {0.1, 0.5, 0.9}, accuracy = "low"})`,
	}, {
		name: "csp.cavity.dynamic_threshold", version: gridVersion,
		summary: "The dynamic (clustering) threshold: the least density with a non-trivial fixed point.",
		options: gridOptions(),
		results: slices.Concat(measured("alpha_d", "the threshold; nil if there is none"), []param{kind}, measured("q1", "the overlap there"), verdicts),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			t, err := cavity.DynamicThreshold(c.ctx, m, c.accuracy())
			row := slices.Concat(bounded("alpha_d", t.Alpha), transitionKind(t.Alpha, t.Continuous))
			if row != nil {
				row = append(row, bounded("q1", t.Q1)...)
			}
			return append(row, verdict(m, t.Alpha.Value, t.Converged)...), err
		}),
		example: "print(csp.cavity.dynamic_threshold{k = 5}.alpha_d)",
	}, {
		name: "csp.cavity.spinodals", version: gridVersion,
		summary: "The limits of the two non-trivial solutions. One that the model lacks is nil.",
		options: gridOptions(),
		results: slices.Concat(measured("alpha_high", "the high-overlap solution exists above it"), measured("q1_high", "the overlap there"),
			measured("alpha_low", "the low-overlap solution exists below it"), measured("q1_low", "the overlap there"), verdicts),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			s, err := cavity.FindSpinodals(c.ctx, m, c.accuracy())
			var row value.Record
			largest := 0.0
			for i, fold := range []*cavity.Fold{s.High, s.Low} {
				if side := []string{"high", "low"}[i]; fold != nil {
					row, largest = slices.Concat(row, bounded("alpha_"+side, fold.Alpha), bounded("q1_"+side, fold.Q1)), fold.Alpha.Value
				}
			}
			return append(row, verdict(m, largest, s.Converged)...), err
		}),
		example: "print(csp.cavity.spinodals{k = 5, eps = 0.06}.alpha_low)",
	}, {
		name: "csp.cavity.condensation_threshold", version: gridVersion,
		summary: "The least density at which a stable fixed point has a negative complexity.",
		options: gridOptions(),
		results: slices.Concat(measured("alpha_c", "the threshold; nil if there is none"), []param{kind},
			measured("alpha_zero", "where the complexity of the high-overlap solution vanishes; nil if it is never positive"), verdicts),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			t, err := cavity.CondensationThreshold(c.ctx, m, c.accuracy())
			row := slices.Concat(bounded("alpha_c", t.Alpha), transitionKind(t.Alpha, t.Continuous))
			if t.HighZero != nil {
				row = append(row, bounded("alpha_zero", *t.HighZero)...)
			}
			return append(row, verdict(m, t.Alpha.Value, t.Converged)...), err
		}),
		example: "print(csp.cavity.condensation_threshold{k = 5}.alpha_c)",
	}, {
		name: "csp.cavity.phase", version: gridVersion,
		summary: "The phase at a point, from the fixed points that the high- and the low-overlap start reach.",
		options: gridOptions(alphaOption, number("revealed", 0, 1, "the fraction revealed in the low-overlap start").or(0.01)),
		results: slices.Concat([]param{result("phase", `"RS"|"RS+HO"|"LO+HO"|"HO/LO"`, "as the paper names them")},
			measured("q1_high", "from the high start"), measured("complexity_high", "from the high start"),
			measured("q1_low", "from the low start"), measured("complexity_low", "from the low start"), verdicts),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			p, err := cavity.FindPhase(c.ctx, m, c.number("alpha"), c.number("revealed"), c.accuracy())
			return slices.Concat(value.Row("phase", p.Name), bounded("q1_high", p.High.Q1), bounded("complexity_high", p.High.Complexity),
				bounded("q1_low", p.Low.Q1), bounded("complexity_low", p.Low.Complexity), verdict(m, c.number("alpha"), p.High.Converged && p.Low.Converged)), err
		}),
		example: `print(csp.cavity.phase{k = 5, eps = 0.08, alpha = 9.7, accuracy = "low"}.phase)`,
	}, {
		name: "csp.cavity.optimal_bias", version: gridVersion,
		summary: "The bias that delays the dynamic transition most: the maximum of α_d(eps) that is reached by climbing from eps = 0.",
		options: familyOptions,
		results: slices.Concat(measured("alpha_opt", "the largest α_d"), measured("eps_opt", "its bias"), []param{cusp, convergedResult}),
		solve: onFamily(func(c *call, f cavity.Family) (any, error) {
			best, err := cavity.OptimalBias(c.ctx, f, c.accuracy())
			return slices.Concat(bounded("alpha_opt", best.Alpha), bounded("eps_opt", best.Eps), value.Row("cusp", best.Cusp, "converged", best.Converged)), err
		}),
		example: `print(csp.cavity.optimal_bias{k = 6, accuracy = "low"}.eps_opt)`,
	}, {
		name: "csp.cavity.optimal_weights", version: gridVersion,
		summary: "Maximises α_d over all the weights between ω_0 and ω_k, locally, starting from the optimal bias.",
		options: familyOptions,
		results: append(measured("alpha_opt", "α_d at the weights found"), result("weights", "number[]", "ω_0 … ω_k, the middle one being 1"), cusp, convergedResult),
		solve: onFamily(func(c *call, f cavity.Family) (any, error) {
			best, err := cavity.OptimalWeights(c.ctx, f, c.accuracy())
			return append(bounded("alpha_opt", best.Alpha), value.Row("weights", best.Weights, "cusp", best.Cusp, "converged", best.Converged)...), err
		}),
		example: `csp.show(csp.cavity.optimal_weights{k = 6, accuracy = "low"}.weights)`,
	}, {
		name: "csp.cavity.tricritical_point", version: gridVersion,
		summary: "Where the two spinodals merge, in the plane of α and eps. The results are nil if they do not.",
		options: familyOptions,
		results: slices.Concat(measured("alpha_t", "the density"), measured("eps_t", "the bias"), measured("q1", "the overlap"), []param{convergedResult}),
		solve: onFamily(func(c *call, f cavity.Family) (any, error) {
			t, err := cavity.TricriticalPoint(c.ctx, f, c.accuracy())
			if t == nil {
				return value.Row("converged", true), err
			}
			return slices.Concat(bounded("alpha_t", t.Alpha), bounded("eps_t", t.Eps), bounded("q1", t.Q1), value.Row("converged", t.Converged)), err
		}),
		example: `print(csp.cavity.tricritical_point{k = 4, accuracy = "low"}.eps_t)`,
	}}
}

func solveFixedPoint(c *call, m model.Model) (any, error) {
	p, err := cavity.Solve(c.ctx, m, c.number("alpha"), c.number("revealed"), c.accuracy())
	row := slices.Concat(bounded("q1", p.Q1), bounded("complexity", p.Complexity), bounded("lambda", p.Lambda),
		value.Row("hard_fraction", p.Hard), verdict(m, c.number("alpha"), p.Converged))
	if c.boolean("fields") {
		var fields []value.Record
		for x, mass := range p.Fields() {
			fields = append(fields, value.Row("x", x, "h", math.Tanh(x/2), "mass", mass))
		}
		row = row.With("fields", fields)
	}
	return row, err
}

func traceBranch(c *call, m model.Model) (any, error) {
	points, err := cavity.Branch(c.ctx, m, c.numbers("overlaps"), c.accuracy())
	var rows []value.Record
	for _, p := range points {
		rows = append(rows, slices.Concat(value.Row("q1", p.Q1), bounded("alpha", p.Alpha), bounded("complexity", p.Complexity),
			value.Row("stable", p.Stable, "converged", p.Converged)))
	}
	return rows, err
}
