package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/fit"
	"csplua/core/plot"
	"csplua/core/value"
)

var dataOption = raw("data", "table[]|string", "rows, or a SQL query", lua.LTTable, lua.LTString)

// columnOption names a column of `data`, or is a list of numbers itself.
func columnOption(name, doc string) param {
	return raw(name, "string|number[]", doc+": a column of data, or a list", lua.LTString, lua.LTTable)
}

// column reads such an option. Without it, the fallback column serves, if data has it.
func (c *call) column(option, fallback string, required bool) ([]float64, error) {
	if list, ok := c.raw(option).(*lua.LTable); ok {
		items, isList := listItems(list)
		numbers := make([]float64, len(items))
		for i, item := range items {
			x, isNumber := item.(lua.LNumber)
			numbers[i], isList = float64(x), isList && isNumber
		}
		if !isList {
			return nil, fmt.Errorf("%s must be a list of numbers without holes, got %s", option, describe(list))
		}
		return numbers, nil
	}
	if name, named := c.raw(option).(lua.LString); named {
		fallback, required = string(name), true
	}
	if !c.has("data") && required {
		return nil, fmt.Errorf("give data, or %s as a list of numbers", option)
	} else if !c.has("data") {
		return nil, nil
	}
	rows, err := c.dataRows()
	if err != nil || (!required && !rows.have(fallback)) {
		return nil, err
	}
	columns, err := rows.columns(fallback)
	if err != nil {
		return nil, err
	}
	return columns[0], nil
}

// points reads the options that give x, y and the errors, whose column is by default y's with _err.
func (c *call) points(x, y, errs string) (d fit.Data, err error) {
	var failures [3]error
	d.X, failures[0] = c.column(x, x, true)
	d.Y, failures[1] = c.column(y, y, true)
	if name, ok := c.raw(y).(lua.LString); ok {
		y = string(name)
	}
	d.Err, failures[2] = c.column(errs, y+"_err", false)
	if err = cmp.Or(failures[:]...); err == nil && (len(d.X) != len(d.Y) || (d.Err != nil && len(d.Err) != len(d.Y))) {
		err = d.Check(0)
	}
	return d, err
}

func curveRows(x, y string, f func(float64) float64, over []float64, log bool) (rows []value.Record) {
	curve := plot.Curve(f, slices.Min(over), slices.Max(over), log)
	for i := 0; i < len(curve.X); i += 4 {
		rows = append(rows, value.Row(x, curve.X[i], y, curve.Y[i]))
	}
	return rows
}

var fitResults = []param{
	result("params", "number[]|table<string, number>", "the parameters"), result("errors", "number[]|table<string, number>", "their standard errors"),
	result("covariance", "number[][]", "in the order of the parameters, or of their sorted names"),
	result("chi2", "number", "χ²"), result("dof", "integer", "its degrees of freedom"), result("p_value", "number?", "its probability; nil if no errors were given"),
	result("residuals", "number[]", "y less the fit"), result("curve", "table[]", "rows of x and y along the fit, to plot"), convergedResult,
}

func fitRow(d fit.Data, r fit.Result) value.Record {
	var covariance []any
	for _, row := range r.Covariance {
		covariance = append(covariance, row)
	}
	row := value.Row("params", r.Params, "errors", r.Errs, "covariance", covariance, "chi2", r.Chi2, "dof", r.DOF)
	if d.Err != nil {
		row = row.With("p_value", r.PValue())
	}
	wide := slices.Min(d.X) > 0 && slices.Max(d.X) > 30*slices.Min(d.X)
	return append(row, value.Row("residuals", r.Residuals, "curve", curveRows("x", "y", r.Model, d.X, wide), "converged", r.Converged)...)
}

// fitter declares a fit. named gives the first parameters results of their own.
func fitter(f *function, named []param, body func(*call, fit.Data) (fit.Result, value.Record, error)) *function {
	f.name, f.version, f.results = "csp.fit."+f.name, 1, slices.Concat(named, fitResults)
	f.options = append([]param{dataOption, columnOption("x", "the abscissae"), columnOption("y", "the values"),
		columnOption("err", "the standard errors of y (by default its column with _err; without any, errors come from the scatter)")}, f.options...)
	f.run = func(c *call) (any, error) {
		d, err := c.points("x", "y", "err")
		if err != nil {
			return nil, err
		}
		r, more, err := body(c, d)
		if err != nil {
			return nil, err
		}
		row := fitRow(d, r)
		for _, field := range more {
			row = row.With(field.Name, field.Value)
		}
		return row, nil
	}
	return f
}

func parameter(r fit.Result, i int, name string) value.Record {
	if r.Params == nil {
		return nil
	}
	return withError(name, r.Params[i], r.Errs[i])
}

func fitFunctions() []*function {
	const lists = "x = {1, 2, 3, 4}, y = {3.9, 2.1, 1.4, 1.0}"
	return []*function{
		fitter(&function{name: "linear", summary: "Weighted least squares of y = intercept + slope·x.", example: "print(csp.fit.linear{" + lists + "}.slope)"},
			slices.Concat(measured("intercept", "y at x = 0"), measured("slope", "dy/dx")),
			func(_ *call, d fit.Data) (fit.Result, value.Record, error) {
				r, err := fit.Polynomial(d, 1)
				return r, append(parameter(r, 0, "intercept"), parameter(r, 1, "slope")...), err
			}),
		fitter(&function{
			name: "polynomial", summary: "Weighted least squares of y = params[1] + params[2]·x + ….",
			options: []param{integer("degree", 0, 20, "of the polynomial").must()}, example: "csp.show(csp.fit.polynomial{" + lists + ", degree = 2}.params)",
		}, nil, func(c *call, d fit.Data) (fit.Result, value.Record, error) {
			r, err := fit.Polynomial(d, c.integer("degree"))
			return r, nil, err
		}),
		fitter(&function{name: "power_law", summary: "Weighted least squares of y = amplitude·x^exponent, on y itself, so that zeros count.", example: "print(csp.fit.power_law{" + lists + "}.exponent)"},
			slices.Concat(measured("amplitude", "y at x = 1"), measured("exponent", "the power")),
			func(_ *call, d fit.Data) (fit.Result, value.Record, error) {
				r, err := fit.PowerLaw(d)
				return r, append(parameter(r, 0, "amplitude"), parameter(r, 1, "exponent")...), err
			}),
		fitter(&function{
			name: "nonlinear", summary: "Weighted least squares of any function, by Levenberg and Marquardt's method.",
			options: []param{callback("fn", "fun(x: number, params: table): number", "the model").must(), table("start", "number[]|table<string, number>", "the first guess: a list, or named values").must()},
			example: "local r = csp.fit.nonlinear{" + lists + ", start = {a = 1, t = 1},\n  fn = function(x, p) return p.a * math.exp(-x / p.t) end}\nprint(r.params.t, r.errors.t)",
		}, nil, fitNonlinear),
		fitter(&function{name: "parabola_minimum", summary: "Fits a parabola, and returns its minimum.", example: "print(csp.fit.parabola_minimum{" + lists + "}.x_min)"},
			slices.Concat(measured("x_min", "the position"), measured("y_min", "the value there")),
			func(_ *call, d fit.Data) (fit.Result, value.Record, error) {
				v, err := fit.ParabolaMinimum(d)
				return v.Fit, append(withError("x_min", v.X, v.XErr), withError("y_min", v.Y, v.YErr)...), err
			}),
	}
}

func fitNonlinear(c *call, d fit.Data) (r fit.Result, shaped value.Record, failure error) {
	given, err := plainData.value(c.raw("start"), 0)
	start, isList := given.([]float64)
	named, _ := given.(value.Record)
	named = named.Sorted()
	for _, field := range named {
		if x, ok := field.Value.(float64); ok {
			start = append(start, x)
		}
	}
	if err != nil || (!isList && len(start) != len(named)) {
		return r, nil, errors.New("start must hold only numbers")
	}
	shape := func(numbers []float64) any {
		if isList {
			return numbers
		}
		record := slices.Clone(named)
		for i := range record {
			record[i].Value = numbers[i]
		}
		return record
	}
	fn := c.numeric(c.raw("fn"), &failure)
	if r, err = fit.Nonlinear(d, func(x float64, params []float64) float64 { return fn(x, shape(params)) }, start); err != nil {
		return r, nil, cmp.Or(failure, err)
	}
	return r, value.Row("params", shape(r.Params), "errors", shape(r.Errs)), failure
}
