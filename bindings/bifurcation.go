package bindings

import (
	"cmp"
	"math"
	"slices"

	"csplua/core/bifurcation"
	"csplua/core/model"
	"csplua/core/population"
	"csplua/core/value"
)

const exampleMap = "local function f(x, alpha) return 1 - math.exp(-alpha * x ^ 2) end\n"

// scalar declares a function of a map that is written in Lua.
func scalar(f *function, body func(*call, bifurcation.Map) (any, error)) *function {
	f.name, f.version, f.example = "csp.bifurcation."+f.name, 1, exampleMap+f.example
	f.options = append([]param{callback("map", "fun(x: number, alpha: number): number", "the smooth map x → f(x, alpha)").must()}, f.options...)
	f.run = func(c *call) (any, error) {
		var failure error
		fn := c.numeric(c.raw("map"), &failure)
		outcome, err := body(c, bifurcation.Map{F: func(x, alpha float64) float64 { return fn(x, alpha) }, XMin: c.number("x_min"), XMax: c.number("x_max")})
		return outcome, cmp.Or(failure, err)
	}
	return f
}

func scalarFunctions() []*function {
	alpha, start := anyNumber("alpha", "the parameter").must(), anyNumber("x0", "the first value").or(1.0)
	window := []param{anyNumber("x_min", "the least x to look at").or(0.0), anyNumber("x_max", "the greatest").or(1.0)}
	return []*function{
		scalar(&function{
			name: "fixed_points", summary: "The fixed points of a scalar map, with their stability.", options: append([]param{alpha}, window...), rows: true,
			results: []param{result("x", "number", "the fixed point"), result("lambda", "number", "∂f/∂x there"), result("stable", "boolean", "whether |lambda| < 1")},
			example: "csp.print(csp.bifurcation.fixed_points{map = f, alpha = 3})",
		}, func(c *call, m bifurcation.Map) (any, error) {
			points, err := m.FixedPoints(c.number("alpha"))
			var rows []value.Record
			for _, p := range points {
				rows = append(rows, value.Row("x", p.X, "lambda", p.Lambda, "stable", math.Abs(p.Lambda) < 1))
			}
			return rows, err
		}),
		scalar(&function{
			name: "find", rows: true,
			summary: "The folds of a scalar map, and the continuous bifurcations of its fixed points that do not move with alpha, by increasing alpha.",
			options: append([]param{anyNumber("alpha_min", "the least alpha to look at").or(0.0), anyNumber("alpha_max", "the greatest").or(10.0)}, window...),
			results: []param{
				result("alpha_d", "number", "the bifurcation"), result("x", "number", "the fixed point there"), result("kind", `"continuous"|"discontinuous"`, "discontinuous is a fold"),
				result("K", "number?", "x − x_d is ±K √(α − α_d) at a fold, and K (α − α_d) otherwise; nil at a pitchfork"),
				result("K_prime", "number", "1 − λ is K′ √(α − α_d) at a fold, and K′ (α − α_d) otherwise"),
				result("K_double_prime", "number?", "before a fold, the plateau lasts K″/√(α_d − α), with K″ = 2π/K′"),
			},
			example: "csp.print(csp.bifurcation.find{map = f})",
		}, func(c *call, m bifurcation.Map) (any, error) {
			found, err := m.Bifurcations(c.number("alpha_min"), c.number("alpha_max"))
			var rows []value.Record
			for _, b := range found {
				row := value.Row("alpha_d", b.Alpha, "x", b.X, "kind", "continuous", "K", finiteOrNil(b.K), "K_prime", b.KPrime)
				if !b.Continuous {
					row = row.With("kind", "discontinuous").With("K_double_prime", b.KDoublePrime)
				}
				rows = append(rows, row)
			}
			return rows, err
		}),
		scalar(&function{
			name: "iterate", summary: "The iterates of a scalar map.", rows: true,
			options: []param{alpha, start, integer("steps", 0, 1e6, "their number").or(100)},
			results: []param{result("t", "integer", "the step, from 0"), result("x", "number", "the value")},
			example: "csp.print(csp.bifurcation.iterate{map = f, alpha = 2.4, steps = 3})",
		}, func(c *call, m bifurcation.Map) (any, error) {
			orbit, err := m.Iterate(c.ctx, c.number("alpha"), c.number("x0"), c.integer("steps"), math.Inf(-1))
			var rows []value.Record
			for t, x := range orbit {
				rows = append(rows, value.Row("t", t, "x", x))
			}
			return rows, err
		}),
		scalar(&function{
			name: "plateau_time", summary: "The first step at which the iterates of a scalar map are at or below a threshold.",
			options: []param{alpha, start, anyNumber("threshold", "of x").or(0.4), integer("max_steps", 1, maxSteps, "after which it gives up").or(1000000)},
			results: []param{result("t_star", "integer?", "nil if they stay above")},
			example: "print(csp.bifurcation.plateau_time{map = f, alpha = 2.455}.t_star)",
		}, func(c *call, m bifurcation.Map) (any, error) {
			orbit, err := m.Iterate(c.ctx, c.number("alpha"), c.number("x0"), c.integer("max_steps"), c.number("threshold"))
			if err != nil || orbit[len(orbit)-1] > c.number("threshold") {
				return value.Record{}, err
			}
			return value.Row("t_star", len(orbit)-1), nil
		}),
	}
}

var (
	windowOptions = []param{
		listOf[float64](anyNumber("window", "the least and greatest alpha to fit; by default the widest run of points next to the threshold whose χ² has p ≥ 0.05, or without errors the nearest two thirds")),
		integer("terms", 1, 2, "1 fits a straight line, as the paper does; 2 adds the first correction to scaling, and is the default from five points on"),
	}
	extrapolationResults = append(measured("alpha_d", "the threshold"),
		result("method", `"plateau"|"lambda"|"continuous"`, "whether y is t*⁻², (1−λ)² or 1−λ"),
		result("window", "number[]", "the least and greatest alpha that were fitted"), result("terms", "integer", "that were fitted"),
		result("chi2", "number", "χ²"), result("dof", "integer", "its degrees of freedom"),
		result("points", "table[]", "rows of alpha, y, y_err and used"), result("curve", "table[]", "rows of alpha and y along the fit, to plot"), convergedResult)
)

func (c *call) windowOptions() bifurcation.Options {
	return bifurcation.Options{Window: c.numbers("window"), Terms: c.integer("terms")}
}

func extrapolationRow(e bifurcation.Extrapolation, law bifurcation.Law, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	var points []value.Record
	for i, alpha := range e.Points.X {
		if points = append(points, value.Row("alpha", alpha, "y", e.Points.Y[i], "used", i < e.Used)); e.Points.Err != nil {
			points[i] = points[i].With("y_err", e.Points.Err[i])
		}
	}
	return append(withError("alpha_d", e.Alpha, e.Err), value.Row(
		"method", []string{"plateau", "lambda", "continuous"}[law], "window", e.Window[:], "terms", e.Terms, "chi2", e.Fit.Chi2, "dof", e.Fit.DOF,
		"points", points, "curve", curveRows("alpha", "y", e.Fit.Model, append(e.Window[:], e.Alpha), false), "converged", e.Fit.Converged)...), nil
}

func extrapolator(f *function, column string, law func(*call) bifurcation.Law) *function {
	f.name, f.version, f.results = "csp.bifurcation."+f.name, 1, extrapolationResults
	f.options = slices.Concat([]param{dataOption, columnOption("alpha", "the densities"), columnOption(column, "the measurements"),
		columnOption("err", "their standard errors (by default their column with _err)")}, f.options, windowOptions)
	f.run = func(c *call) (any, error) {
		data, err := c.points("alpha", column, "err")
		if err != nil {
			return nil, err
		}
		e, err := bifurcation.Extrapolate(law(c), data, c.windowOptions())
		return extrapolationRow(e, law(c), err)
	}
	return f
}

func thresholdFunctions() []*function {
	return []*function{
		extrapolator(&function{
			name: "fit_plateau", summary: "α_d from plateau times below a fold, where t*⁻² vanishes linearly.",
			example: "print(csp.bifurcation.fit_plateau{alpha = {1.6, 1.9, 1.99}, t_star = {16, 32, 100}}.alpha_d)",
		}, "t_star", func(*call) bifurcation.Law { return bifurcation.PlateauTime }),
		extrapolator(&function{
			name: "fit_lambda", summary: "α_d from the stability parameter above the transition: (1−λ)² vanishes linearly at a fold, and 1−λ at a continuous transition.",
			options: []param{choice("kind", "of the transition", "discontinuous", "continuous").or("discontinuous")},
			example: "print(csp.bifurcation.fit_lambda{alpha = {2.01, 2.04, 2.09}, lambda = {0.9, 0.8, 0.7}}.alpha_d)",
		}, "lambda", func(c *call) bifurcation.Law {
			return map[string]bifurcation.Law{"discontinuous": bifurcation.Fold, "continuous": bifurcation.Continuous}[c.text("kind")]
		}),
		{
			name: "csp.bifurcation.threshold", version: populationVersion, resumable: true,
			summary: "α_d by the paper's method in one call, independently of csp.cavity: it brackets the transition with small populations, runs large ones near it, and fits.",
			options: modelOptions(3, population.MaxK, slices.Concat([]param{
				choice("method", "lambda also handles a continuous transition", "lambda", "plateau").or("lambda"), sizeOption(1000000),
				integer("points", 5, 1000, "values of alpha").or(12), integer("steps", 10, maxSteps, "measured at each, for lambda").or(300),
			}, windowOptions, []param{seedOption})...),
			results: extrapolationResults,
			solve: onModel(func(c *call, m model.Model) (any, error) {
				return extrapolationRow(bifurcation.Threshold(c.ctx, bifurcation.Campaign{
					Model: m, Size: c.integer("size"), Points: c.integer("points"), Steps: c.integer("steps"), Seed: c.seed(), Options: c.windowOptions(),
					Law: map[string]bifurcation.Law{"lambda": bifurcation.Fold, "plateau": bifurcation.PlateauTime}[c.text("method")],
				}))
			}),
			example: `print(csp.bifurcation.threshold{k = 5, method = "plateau", size = 5000, points = 6}.alpha_d)`,
		},
	}
}
