package bindings

import (
	"cmp"
	"fmt"
	"slices"

	"csplua/core/anneal"
	"csplua/core/fit"
	"csplua/core/value"
)

// energies averages the column u0 of some rows by another column.
func (c *call) energies(rows dataRows, by string) (fit.Data, error) {
	errs := ""
	if rows.have("u0_err") {
		errs = "u0_err"
	}
	columns, err := rows.columns(by, "u0", errs)
	if err != nil {
		return fit.Data{}, err
	}
	resolution := 0.0
	if n := cell(rows[0], "n"); c.has("n") {
		resolution = 1 / float64(c.integer("n"))
	} else if n > 0 {
		resolution = 1 / n
	}
	return anneal.Energies(fit.Data{X: columns[0], Y: columns[1], Err: columns[2]}, resolution)
}

func meanRows(by string, means fit.Data) (rows []value.Record) {
	for i, x := range means.X {
		rows = append(rows, append(value.Row(by, x), withError("u0", means.Y[i], means.Err[i])...))
	}
	return rows
}

func (c *call) decay(rows dataRows) (anneal.Decay, value.Record, error) {
	means, err := c.energies(rows, "tau")
	if err != nil {
		return anneal.Decay{}, nil, err
	}
	d, err := anneal.FitDecay(means)
	return d, slices.Concat(value.Row("class", d.Class()), withError("curvature", d.Curvature, d.CurvatureErr), withError("exponent", d.Exponent, d.ExponentErr),
		value.Row("converged", d.Fit.Converged, "points", meanRows("tau", means))), err
}

func analysis(f *function, columns string, body func(*call, dataRows) (any, error)) *function {
	data := dataOption.must()
	data.doc = "rows or a query with " + columns + " and u0: independent runs, or means with u0_err"
	f.name, f.version = "csp.anneal."+f.name, 1
	f.options = append([]param{data, integer("n", 1, unbounded, "the size, which sets the error of a zero energy; by default the column n, or else the least positive energy stands for 1/n")}, f.options...)
	f.run = func(c *call) (any, error) {
		rows, err := c.dataRows()
		if err != nil {
			return nil, err
		}
		return body(c, rows)
	}
	return f
}

func analysisFunctions() []*function {
	runs := func(over, fixed string) string {
		return "local rows = csp.sweep{over = {" + over + "}, samples = 4,\n  fixed = {k = 4, n = 2000, " + fixed + "keep_spins = false}, run = csp.anneal.run}\n"
	}
	means := result("points", "table[]", "the mean energies, as rows with u0 and u0_err")
	return []*function{
		analysis(&function{
			name: "decay", summary: "Classes u0 against tau by its curvature in a log–log plot. It fits u0 itself, so that zero energies count.",
			results: slices.Concat([]param{result("class", `"faster"|"slower"|"power law"`, "than a power law, beyond two errors; or like one")},
				measured("curvature", "d² ln u0/d(ln τ)²; −math.huge if u0 reaches 0 before three points can measure it"), measured("exponent", "the slope in the middle"), []param{convergedResult, means}),
			example: runs("tau = {10, 30, 100, 300}", "alpha = 5, ") + "print(csp.anneal.decay{data = rows}.class)",
		}, "tau", func(c *call, rows dataRows) (any, error) {
			_, row, err := c.decay(rows)
			return row, err
		}),
		analysis(&function{
			name: "threshold", summary: "The algorithmic threshold: the density at which the curvature of csp.anneal.decay changes sign. It drifts with the range of tau.",
			results: append(measured("alpha_algo", "the threshold"), result("bracketed", "boolean", "false if it lies outside the densities given"),
				result("decays", "table[]", "for each alpha, the result of csp.anneal.decay")),
			example: runs("alpha = {4, 4.5, 5}, tau = {10, 30, 100, 300}", "") + "print(csp.anneal.threshold{data = rows}.alpha_algo)",
		}, "alpha, tau", algorithmicThreshold),
		analysis(&function{
			name: "optimal_bias", summary: "The bias ε_SA that gives the least energy, from a parabola through u0 against eps.",
			results: slices.Concat(measured("eps_sa", "the position of the minimum"), measured("u0", "the energy there"),
				[]param{result("bracketed", "boolean", "false if it lies outside the biases given"), means, result("curve", "table[]", "rows of eps and u0 along the parabola")}),
			example: runs("eps = csp.range(-0.2, 0.5, 0.1)", "alpha = 4.8, tau = 100, ") + "print(csp.anneal.optimal_bias{data = rows}.eps_sa)",
			options: []param{text("graphs", "the column that names each row's graph, if the biases share graphs; the errors then come from leaving out one graph at a time")},
		}, "eps", annealingBias),
	}
}

func annealingBias(c *call, rows dataRows) (any, error) {
	means, err := c.energies(rows, "eps")
	if err != nil {
		return nil, err
	}
	v, err := anneal.BestBias(means)
	if c.has("graphs") {
		groups, missing := rows.groups([]string{c.text("graphs")})
		graphs := make([]fit.Data, len(groups))
		for i, g := range groups {
			graphs[i] = fit.Data{X: g.numbers("eps"), Y: g.numbers("u0")}
		}
		v, err = anneal.BestBiasOverGraphs(graphs)
		err = cmp.Or(missing, err)
	}
	if err != nil {
		return nil, err
	}
	return slices.Concat(withError("eps_sa", v.X, v.XErr), withError("u0", v.Y, v.YErr), value.Row("bracketed", v.X >= slices.Min(means.X) && v.X <= slices.Max(means.X),
		"points", meanRows("eps", means), "curve", curveRows("eps", "u0", v.Fit.Model, means.X, false))), nil
}

func algorithmicThreshold(c *call, rows dataRows) (any, error) {
	groups, err := rows.groups([]string{"alpha"})
	if err != nil {
		return nil, err
	}
	var alphas []float64
	var decays []anneal.Decay
	var details []value.Record
	for _, g := range groups {
		d, row, err := c.decay(g.dataRows)
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", g.name, err)
		}
		alpha := cell(g.dataRows[0], "alpha")
		alphas, decays, details = append(alphas, alpha), append(decays, d), append(details, append(value.Row("alpha", alpha), row...))
	}
	t, err := anneal.AlgorithmicThreshold(alphas, decays)
	return append(withError("alpha_algo", t.Alpha, t.Err), value.Row("bracketed", t.Bracketed, "decays", details)...), err
}
