package bindings

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/fit"
	"csplua/core/scaling"
	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/lua51"
	"csplua/internal/warn"
)

var fitModule = declare.Module{
	Name: "csp.fit",
	Functions: []declare.Function{
		warningOfMisfit(fitLinear),
		warningOfMisfit(fitPolynomial),
		warningOfMisfit(warningIfUnconverged(fitPowerLaw, notAtMinimum)),
		warningOfMisfit(warningIfUnconverged(fitNonlinear, notAtMinimum)),
		warningOfMisfit(fitParabolaMinimum),
		fitShare,
		warningOfMisfit(fitSigmoid),
		warningOfMisfit(fitCrossing),
		warningOfMisfit(fitCollapse),
		fitBootstrap,
		fitJackknife,
		warningIfUnconverged(fitRoot, "the sign changes at a pole, not at a zero"),
		warningIfUnconverged(fitMinimum, "the least value lies at an end of the interval"),
	},
}

// fitContext makes each warning name the line and the function of a call, and come once for that line.
func fitContext(c *declare.Call, function string) context.Context {
	if site := lua51.CallSite(c.State, declare.StdlibPrefix); site != "" {
		function = site + ": " + function
	}
	return warn.From(c.Context(), function)
}

// inspecting shows each result of a fit to a function that may warn of it.
func inspecting(f declare.Function, inspect func(ctx context.Context, row value.Record)) declare.Function {
	run := f.Run
	f.Run = func(c *declare.Call) (any, error) {
		outcome, err := run(c)
		if row, isRow := outcome.(value.Record); isRow && err == nil {
			inspect(fitContext(c, f.Name), row)
		}
		return outcome, err
	}
	return f
}

// warningOfMisfit makes a fit warn if its χ² is far too large. A fit of points without errors has no p_value, and its
// χ² says nothing.
func warningOfMisfit(f declare.Function) declare.Function {
	return inspecting(f, func(ctx context.Context, row value.Record) {
		chi2, _ := row.Get("chi2").(float64)
		dof, _ := row.Get("dof").(float64)
		if row.Get("p_value") != nil && (fit.Result{Chi2: chi2, DOF: int(dof)}).Misfits() {
			warn.Printf(ctx, "χ²/dof = %.5g/%.0f is far too large: the model does not suit the points "+
				"or their errors are too small, so do not trust the fit's errors", chi2, dof)
		}
	})
}

const notAtMinimum = "the fit stopped short of a minimum of χ², so do not trust its errors"

func warningIfUnconverged(f declare.Function, reason string) declare.Function {
	return inspecting(f, func(ctx context.Context, row value.Record) {
		if row.Get("converged") == false {
			warn.Printf(ctx, "%s", reason)
		}
	})
}

// Least squares.

const exampleLists = "x = {1, 2, 3, 4}, y = {3.9, 2.1, 1.4, 1.0}"

var (
	pointOptions declare.List = declare.Params(
		dataset.Option,
		dataset.ColumnOption("x", "the abscissae"),
		valueOptions,
	)
	variableOptions declare.List = declare.Params(
		dataset.Option,
		dataset.VariablesOption("x", "the abscissae"),
		valueOptions,
	)
	valueOptions = declare.List{
		dataset.ColumnOption("y", "the values"),
		dataset.WeightOption("err",
			"the standard errors of y (by default its column with _err; without any, errors come from the scatter)"),
	}
	fitResults declare.List = declare.Params(
		declare.Result("params", "number[]|table<string, number>", "the fitted parameters"),
		declare.Result("errors", "number[]|table<string, number>", "the standard errors of the parameters"),
		declare.Result("covariance", "number[][]",
			"their covariance matrix, in their order or that of their sorted names"),
		chi2Results,
		declare.Result("p_value", "number?", "the probability of a larger χ²; nil if no errors were given"),
		declare.Result("residuals", "number[]", "y less the fit, at each point"),
		declare.Result("curve", "table[]", "rows of x and y along the fit, to plot; empty in several variables"),
		convergedResult,
	)
)

// fitter is a fit that is given the points of its pointOptions.
type fitter func(c *declare.Call, d fit.Data) (any, error)

func onPoints(fitPoints fitter) func(*declare.Call) (any, error) {
	return func(c *declare.Call) (any, error) {
		d, err := dataset.Points(c, "x", "y", "err")
		if err != nil {
			return nil, err
		}
		if err := dataset.RefuseZero(d.Err); err != nil {
			return nil, err
		}
		return fitPoints(c, d)
	}
}

// onVariables is onPoints for variableOptions, which may give several variables.
func onVariables(
	inOne fitter, inSeveral func(*declare.Call, dataset.Variables) (any, error),
) func(*declare.Call) (any, error) {
	return func(c *declare.Call) (any, error) {
		if !dataset.HasVariables(c, "x") {
			return onPoints(inOne)(c)
		}
		d, err := dataset.ReadVariables(c, "x", "y", "err")
		if err != nil {
			return nil, err
		}
		if err := dataset.RefuseZero(d.Err); err != nil {
			return nil, err
		}
		return inSeveral(c, d)
	}
}

// wideRange is the ratio of the largest to the least x from which a fitted curve is sampled logarithmically.
const wideRange = 30

// fitRow makes the fitResults. Any names give the first parameters results of their own.
func fitRow(d fit.Data, r fit.Result, names ...string) value.Record {
	row := value.Row(
		"params", r.Params,
		"errors", r.Errs,
		"covariance", matrix(r.Covariance),
		"chi2", r.Chi2,
		"dof", r.DOF,
	)
	if d.Err != nil {
		row = row.With("p_value", r.PValue())
	}
	row = append(row, value.Row(
		"residuals", r.Residuals,
		"curve", fittedCurve(d, r),
		"converged", r.Converged,
	)...)
	for i, name := range names {
		row = append(row, withError(name, r.Params[i], r.Errs[i])...)
	}
	return row
}

func fittedCurve(d fit.Data, r fit.Result) []value.Record {
	if r.Model == nil {
		return nil
	}
	isWide := slices.Min(d.X) > 0 && slices.Max(d.X) > wideRange*slices.Min(d.X)
	return curveRows("x", "y", r.Model, d.X, isWide)
}

func matrix(rows [][]float64) []any {
	lists := make([]any, len(rows))
	for i, row := range rows {
		lists[i] = row
	}
	return lists
}

var fitLinear = declare.Function{
	Name: "csp.fit.linear",
	Summary: "Weighted least squares of y = intercept + slope·x, or in several variables of " +
		"y = intercept + slopes[1]·x[1] + slopes[2]·x[2] + ….",
	Options: variableOptions,
	Results: declare.Params(
		declare.Measured("intercept", "y at x = 0"),
		declare.Measured("slope", "dy/dx; nil in more than one variable"),
		declare.Result("slopes", "number[]?", "if x lists variables, the coefficient of each"),
		declare.Result("slopes_err", "number[]?", "their standard errors"),
		fitResults,
	),
	Example: "print(csp.fit.linear{" + exampleLists + "}.slope)",
	Version: 1,
	Run:     onVariables(straightLine, plane),
}

func straightLine(_ *declare.Call, d fit.Data) (any, error) {
	r, err := fit.Polynomial(d, 1)
	if err != nil {
		return nil, err
	}
	return fitRow(d, r, "intercept", "slope"), nil
}

func plane(_ *declare.Call, d dataset.Variables) (any, error) {
	r, err := fit.MultiLinear(d.MultiData)
	if err != nil {
		return nil, err
	}
	names := []string{"intercept"}
	if len(d.X) == 1 {
		names = append(names, "slope")
	}
	return fitRow(fit.Data{Err: d.Err}, r, names...).With("slopes", r.Params[1:]).With("slopes_err", r.Errs[1:]), nil
}

var fitPolynomial = declare.Function{
	Name:    "csp.fit.polynomial",
	Summary: "Weighted least squares of y = params[1] + params[2]·x + ….",
	Options: declare.Params(pointOptions, declare.Integer("degree", 0, 20, "the highest power of x").Must()),
	Results: fitResults,
	Example: "csp.show(csp.fit.polynomial{" + exampleLists + ", degree = 2}.params)",
	Version: 1,
	Run:     onPoints(polynomial),
}

func polynomial(c *declare.Call, d fit.Data) (any, error) {
	r, err := fit.Polynomial(d, c.Integer("degree"))
	if err != nil {
		return nil, err
	}
	return fitRow(d, r), nil
}

var fitPowerLaw = declare.Function{
	Name:    "csp.fit.power_law",
	Summary: "Weighted least squares of y = amplitude·x^exponent, on y itself, so that zeros count.",
	Options: pointOptions,
	Results: declare.Params(
		declare.Measured("amplitude", "y at x = 1"),
		declare.Measured("exponent", "the power of x"),
		fitResults,
	),
	Example: "print(csp.fit.power_law{" + exampleLists + "}.exponent)",
	Version: 2,
	Run:     onPoints(powerLaw),
}

func powerLaw(_ *declare.Call, d fit.Data) (any, error) {
	r, err := fit.PowerLaw(d)
	if err != nil {
		return nil, err
	}
	return fitRow(d, r, "amplitude", "exponent"), nil
}

var fitNonlinear = declare.Function{
	Name:    "csp.fit.nonlinear",
	Summary: "Weighted least squares of any function of one or more variables, by Levenberg and Marquardt's method.",
	Options: declare.Params(
		variableOptions,
		declare.Callback("fn", "fun(x: number|table, params: table): number",
			"the model: y as a function of x and the parameters; "+
				"in several variables x is a list, which also has each column under its name").Must(),
		declare.Table("start", "number[]|table<string, number>", "the first guess: a list, or named values").Must(),
	),
	Results: fitResults,
	Example: "local r = csp.fit.nonlinear{" + exampleLists + `, start = {a = 1, t = 1},
  fn = function(x, p) return p.a * math.exp(-x / p.t) end}
print(r.params.t, r.errors.t)`,
	Version: 2,
	Run:     onVariables(nonlinear, nonlinearInSeveral),
}

func nonlinear(c *declare.Call, d fit.Data) (any, error) {
	start, names, err := readStart(c.Lua("start"))
	if err != nil {
		return nil, err
	}
	fn := c.Numeric(c.Lua("fn"))
	model := func(x float64, params []float64) float64 { return fn.At(x, names.shape(params)) }
	r, err := fit.Nonlinear(d, model, start)
	if err := fn.Err(names.inError(err)); err != nil {
		return nil, err
	}
	row := fitRow(d, r) // which calls the function again, for the curve
	return names.inRow(row, r), fn.Err(nil)
}

func nonlinearInSeveral(c *declare.Call, d dataset.Variables) (any, error) {
	start, names, err := readStart(c.Lua("start"))
	if err != nil {
		return nil, err
	}
	fn := c.Numeric(c.Lua("fn"))
	model := func(x, params []float64) float64 { return fn.At(d.Point(c.State, x), names.shape(params)) }
	r, err := fit.MultiNonlinear(d.MultiData, model, start)
	if err := fn.Err(names.inError(err)); err != nil {
		return nil, err
	}
	return names.inRow(fitRow(fit.Data{Err: d.Err}, r), r), nil
}

// parameterNames are the names of a fit's parameters in alphabetical order, or nil if they are a list.
type parameterNames []string

// shape gives one number for each parameter the form that the start had.
func (names parameterNames) shape(numbers []float64) any {
	if names == nil {
		return numbers
	}
	record := make(value.Record, len(names))
	for i, name := range names {
		record[i] = value.Field{Name: name, Value: numbers[i]}
	}
	return record
}

// inRow gives the parameters and errors of a result the form that the start had.
func (names parameterNames) inRow(row value.Record, r fit.Result) value.Record {
	return row.With("params", names.shape(r.Params)).With("errors", names.shape(r.Errs))
}

// inError makes the failure of a fit call the parameters by their names.
func (names parameterNames) inError(err error) error {
	if failure, isOfParameters := errors.AsType[*fit.ParameterError](err); isOfParameters {
		failure.Names = names
	}
	return err
}

var errStart = errors.New("start must hold only numbers, as a list without holes or as named numbers")

func readStart(given lua.LValue) (start []float64, names parameterNames, err error) {
	converted, err := convert.Plain.Value(given)
	if err != nil {
		return nil, nil, errStart
	}
	if list, isList := converted.([]float64); isList {
		return list, nil, nil
	}
	named, isNamed := converted.(value.Record)
	if !isNamed {
		return nil, nil, errStart
	}
	for _, field := range named.Sorted() {
		x, isNumber := field.Value.(float64)
		if !isNumber {
			return nil, nil, errStart
		}
		start = append(start, x)
		names = append(names, field.Name)
	}
	return start, names, nil
}

var fitParabolaMinimum = declare.Function{
	Name:    "csp.fit.parabola_minimum",
	Summary: "Fits a parabola, and returns its minimum.",
	Options: pointOptions,
	Results: declare.Params(
		declare.Measured("x_min", "the position of the minimum"),
		declare.Measured("y_min", "the value at the minimum"),
		fitResults,
	),
	Example: "print(csp.fit.parabola_minimum{" + exampleLists + "}.x_min)",
	Version: 1,
	Run:     onPoints(parabolaMinimum),
}

func parabolaMinimum(_ *declare.Call, d fit.Data) (any, error) {
	vertex, err := fit.ParabolaMinimum(d)
	if err != nil {
		return nil, err
	}
	return slices.Concat(
		fitRow(d, vertex.Fit),
		withError("x_min", vertex.X, vertex.XErr),
		withError("y_min", vertex.Y, vertex.YErr),
	), nil
}

// Shares and finite-size scaling.

var fitShare = declare.Function{
	Name:    "csp.fit.share",
	Summary: "The share of independent trials that succeeded, with an error that is never 0, and an interval.",
	Options: declare.Params(
		declare.Integer("successes", 0, 1e12, "the number of trials that succeeded").Must(),
		declare.Integer("trials", 1, 1e12, "the number of all trials").Must(),
		declare.Choice("interval", "the kind of interval", "wilson", "jeffreys").Or("wilson"),
		declare.Number("level", 0, 1, "how often the interval is to hold the true probability").Or(scaling.OneSigma),
	),
	Results: declare.Params(
		declare.Measured("share", "successes/trials"),
		declare.Result("low", "number", "the lower end of the interval"),
		declare.Result("high", "number", "its upper end"),
	),
	Example: "print(csp.fit.share{successes = 0, trials = 20, level = 0.95}.high)",
	Version: 1,
	Inline:  true,
	Solve:   shareOfTrials,
}

func shareOfTrials(_ context.Context, args declare.Args) (any, error) {
	interval := scaling.Wilson
	if args.Text("interval") == "jeffreys" {
		interval = scaling.Jeffreys
	}
	successes, trials := float64(args.Integer("successes")), float64(args.Integer("trials"))
	s, err := scaling.NewShare(successes, trials, interval, args.Number("level"))
	return scalingEstimate("share", s.Estimate).With("low", s.Low).With("high", s.High), err
}

var (
	outcomeOptions = declare.List{
		dataset.Option,
		dataset.ColumnOption("x", "the control parameter"),
		dataset.ColumnOption("y", "the values, such as true and false, or shares"),
		dataset.WeightOption("trials", "the number of trials behind each share (by default y's column with _trials)"),
	}
	sizedOptions declare.List = declare.Params(
		outcomeOptions,
		dataset.WeightOption("err", "the standard errors of a y that is no share (by default its column with _err)"),
		dataset.ColumnOption("size", "the size N (by default the column n)"),
		declare.Integer("resamples", 2, 1e5, "how often the points are drawn anew and fitted, for the errors").Or(200),
		declare.Seed(),
	)
	goodnessResults = declare.List{
		declare.Result("chi2", "number", "χ² of the points about the fit; for shares, the deviance"),
		declare.Result("dof", "integer", "its degrees of freedom: distinct points less parameters"),
		declare.Result("p_value", "number", "the probability of a larger χ²"),
	}
	reasonResult = declare.Result("reason", "string?", "why converged is false")
)

const exampleSizes = `local rows = {}
for _, n in ipairs{100, 400} do
  for x = -3, 3 do
    rows[#rows + 1] = {n = n, x = x, y = math.atan(x * n ^ 0.5 / 40), y_err = 0.02}
  end
end
`

func scalingEstimate(name string, e scaling.Estimate) value.Record {
	return withError(name, e.Value, e.Err)
}

func goodnessRow(g scaling.Goodness) value.Record {
	return value.Row("chi2", g.Chi2, "dof", g.DOF, "p_value", g.PValue())
}

// reasonRow makes converged and the reasonResult.
func reasonRow(reason string) value.Record {
	if reason == "" {
		return value.Row("converged", true)
	}
	return value.Row("converged", false, "reason", reason)
}

func readBootstrap(c *declare.Call) scaling.Bootstrap {
	return scaling.Bootstrap{Resamples: c.Integer("resamples"), Seed: c.Seed()}
}

func abscissaeOf(points []scaling.Point) []float64 {
	xs := make([]float64, len(points))
	for i, p := range points {
		xs[i] = p.X
	}
	return xs
}

var fitSigmoid = declare.Function{
	Name: "csp.fit.sigmoid",
	Summary: "Fits the probability shape(±(x − midpoint)/width) to outcomes or shares, by maximum likelihood. " +
		"Data that a step would fit perfectly are refused.",
	Options: declare.Params(
		outcomeOptions,
		declare.Choice("shape", "1/(1 + e^−u), or the normal distribution function", "logistic", "probit").
			Or("logistic"),
	),
	Results: declare.Params(
		declare.Measured("midpoint", "the x at which the probability is 1/2"),
		declare.Measured("width", "the scale of x, which is positive"),
		declare.Result("rising", "boolean", "whether the probability grows with x"),
		goodnessResults,
		declare.Result("curve", "table[]", "rows of x and y along the fit, to plot"),
		convergedResult,
	),
	Example: "print(csp.fit.sigmoid{x = {1, 2, 3, 4}, y = {1, 0.8, 0.3, 0}, trials = {10, 10, 10, 10}}.midpoint)",
	Version: 2,
	Run:     sigmoid,
}

func sigmoid(c *declare.Call) (any, error) {
	points, err := dataset.Measurements(c)
	if err != nil {
		return nil, err
	}
	shape := scaling.Logistic
	if c.Text("shape") == "probit" {
		shape = scaling.Probit
	}
	ctx := fitContext(c, "csp.fit.sigmoid")
	r, err := scaling.FitSigmoid(ctx, points, shape)
	if err != nil {
		return nil, err
	}
	if dataset.MixesSizes(c) {
		warn.Printf(ctx, "it pools rows that differ in n; csp.rows.group separates them")
	}
	return slices.Concat(
		scalingEstimate("midpoint", r.Midpoint),
		scalingEstimate("width", r.Width),
		value.Row("rising", r.Rising),
		goodnessRow(r.Goodness),
		value.Row("curve", curveRows("x", "y", r.Model, abscissaeOf(points), false), "converged", r.Converged),
	), nil
}

var fitCrossing = declare.Function{
	Name:    "csp.fit.crossing",
	Summary: "Where the curves y(x) of several sizes cross, with bootstrap errors.",
	Options: sizedOptions,
	Results: declare.Params(
		declare.Measured("x_c", "the x at which y has no trend with the size"),
		declare.Measured("y_c", "the mean of the curves there"),
		declare.Result("crossings", "table[]", "x_c and y_c with their errors for each crossing that stands out of "+
			"the noise, in the order of x; the results above are those of the first"),
		declare.Result("pairs", "table[]", "for each two successive sizes n1 and n2: x_c and y_c with their errors, "+
			"which are nil if they do not cross, and `reliable`, which is false if they might not or do so again"),
		declare.Result("drifting", "boolean", "true if the curves miss a common point by more than chance allows"),
		goodnessResults,
		convergedResult.Meaning("false if the curves cross several times, or might not cross: on one side they "+
			"differ by under two errors, or a tenth of the resamples have no crossing"),
		reasonResult,
	),
	Example: exampleSizes + "print(csp.fit.crossing{data = rows}.x_c_err)",
	Version: 2,
	Run:     crossingOfSizes,
}

func crossingOfSizes(c *declare.Call) (any, error) {
	points, err := dataset.Measurements(c)
	if err != nil {
		return nil, err
	}
	r, err := scaling.Cross(fitContext(c, "csp.fit.crossing"), points, readBootstrap(c))
	if err != nil {
		return nil, err
	}
	var each, pairs []value.Record
	for _, crossing := range r.Each {
		each = append(each, crossingRow(crossing))
	}
	for _, pair := range r.Pairs {
		sizes := value.Row("n1", pair.Smallest, "n2", pair.Largest)
		pairs = append(pairs, append(sizes, crossingRow(pair)...).With("reliable", pair.Reliable))
	}
	return slices.Concat(
		crossingRow(r.All),
		value.Row("crossings", each, "pairs", pairs, "drifting", r.Drifting),
		goodnessRow(r.Goodness),
		reasonRow(r.Reason),
	), nil
}

func crossingRow(crossing scaling.Crossing) value.Record {
	if !crossing.Found {
		return nil
	}
	return append(scalingEstimate("x_c", crossing.X), scalingEstimate("y_c", crossing.Y)...)
}

var fitCollapse = declare.Function{
	Name: "csp.fit.collapse",
	Summary: "Collapses the curves of several sizes onto one, y = N^(−β/ν)·F((x − x_c)·N^(1/ν)). " +
		"It needs no first guess. Its bootstrap errors leave out corrections to scaling.",
	Options: declare.Params(
		sizedOptions,
		declare.AnyNumber("x_c", "the critical point, if it is known"),
		declare.Number("nu", 0, unbounded, "the exponent ν, if it is known"),
		declare.AnyNumber("beta_over_nu", "β/ν, if it is known; it is negative for a y that grows with N").Or(0.0),
		declare.Boolean("fit_beta", "fits β/ν too").Or(false),
	),
	Results: declare.Params(
		declare.Measured("x_c", "the critical point"),
		declare.Measured("nu", "ν: the transition has a width of N^(−1/ν)"),
		declare.Measured("beta_over_nu", "β/ν"),
		declare.Result("quality", "number", "chi2/dof: about 1 or less if the curves collapse within their errors"),
		goodnessResults,
		declare.Result("knots", "integer", "the number of knots of the spline that stands for F"),
		declare.Result("rows", "table[]", "the points to plot: n, the scaled x, y and y_err, and unscaled_x"),
		declare.Result("curve", "table[]", "rows of x and y along F"),
		convergedResult.Meaning("false if the scaled sizes do not overlap, or the fit or many resamples fail"),
		reasonResult,
	),
	Example: exampleSizes + "print(csp.fit.collapse{data = rows}.nu)",
	Version: 2,
	Run:     collapseOfSizes,
}

func readScalingForm(c *declare.Call) (scaling.Form, error) {
	form := scaling.Form{BetaOverNu: c.Number("beta_over_nu"), FitBeta: c.Boolean("fit_beta")}
	if c.Has("x_c") {
		form.Critical = new(c.Number("x_c"))
	}
	if c.Has("nu") {
		form.Nu = new(c.Number("nu"))
	}
	if form.FitBeta {
		return form, c.Exclusive("fit_beta", "beta_over_nu")
	}
	return form, nil
}

func collapseOfSizes(c *declare.Call) (any, error) {
	form, err := readScalingForm(c)
	if err != nil {
		return nil, err
	}
	points, err := dataset.Measurements(c)
	if err != nil {
		return nil, err
	}
	r, err := scaling.Collapse(fitContext(c, "csp.fit.collapse"), points, form, readBootstrap(c))
	if err != nil {
		return nil, err
	}
	rows := make([]value.Record, len(r.Scaled))
	for i, p := range r.Scaled {
		rows[i] = value.Row("n", p.Size, "x", p.X, "y", p.Y, "y_err", p.Err, "unscaled_x", r.Points[i].X)
	}
	return slices.Concat(
		scalingEstimate("x_c", r.Critical),
		scalingEstimate("nu", r.Nu),
		scalingEstimate("beta_over_nu", r.BetaOverNu),
		value.Row("quality", r.Chi2/float64(r.DOF)),
		goodnessRow(r.Goodness),
		value.Row("knots", r.Knots, "rows", rows),
		value.Row("curve", curveRows("x", "y", r.Model, abscissaeOf(r.Scaled), false)),
		reasonRow(r.Reason),
	), nil
}

// Resampling.

var (
	resamplingOptions = declare.List{
		declare.ListOf[lua.LValue](declare.Raw("data", "any", "independent numbers or rows")).Must(),
		declare.Callback("fn", "fun(data: table): number", "the statistic; by default the mean"),
	}
	resampledResults declare.List = declare.Params(
		declare.Measured("value", "the statistic of all the data"),
		declare.Result("bias", "number", "the estimated bias of value, to subtract from it"),
	)
)

// readStatistic returns the option fn as a function of a list, and as the Numeric that has its error.
func readStatistic(c *declare.Call) (func([]lua.LValue) float64, *declare.Numeric) {
	fn := c.Numeric(cmp.Or(c.Lua("fn"), c.Host.Library.LookUp("csp.mean")))
	return func(items []lua.LValue) float64 { return fn.At(items) }, fn
}

func resampledRow(r fit.Resampled) value.Record {
	return withError("value", r.Value, r.Err).With("bias", r.Bias)
}

var fitBootstrap = declare.Function{
	Name:    "csp.fit.bootstrap",
	Summary: "The error of any statistic, from samples drawn with replacement.",
	Options: declare.Params(
		resamplingOptions,
		declare.Integer("resamples", 2, 1e7, "the number of samples to draw").Or(1000),
		declare.Seed(),
	),
	Results: declare.Params(
		resampledResults,
		declare.Result("low", "number", "the 16th percentile of the statistic over the samples"),
		declare.Result("high", "number", "its 84th percentile"),
	),
	Example: "print(csp.fit.bootstrap{data = {1, 4, 2, 8}, fn = function(xs) return csp.mean(xs) ^ 2 end}.value_err)",
	Version: 1,
	Run:     bootstrap,
}

func bootstrap(c *declare.Call) (any, error) {
	statistic, fn := readStatistic(c)
	r, err := fit.Bootstrap(c.LuaList("data"), statistic, c.Integer("resamples"), c.Seed())
	if err := fn.Err(err); err != nil {
		return nil, err
	}
	low, high := r.Interval()
	return resampledRow(r).With("low", low).With("high", high), nil
}

var fitJackknife = declare.Function{
	Name:    "csp.fit.jackknife",
	Summary: "The error of a smooth statistic, from leaving out each item in turn.",
	Options: resamplingOptions,
	Results: resampledResults,
	Example: "print(csp.fit.jackknife{data = {1, 4, 2, 8}}.value_err)",
	Version: 1,
	Run:     jackknife,
}

func jackknife(c *declare.Call) (any, error) {
	statistic, fn := readStatistic(c)
	r, err := fit.Jackknife(c.LuaList("data"), statistic)
	return resampledRow(r), fn.Err(err)
}

// Searches in one dimension.

var intervalOptions = declare.Params(
	declare.Callback("fn", "fun(x: number): number", "the function to search").Must(),
	declare.AnyNumber("from", "one end of the interval").Must(),
	declare.AnyNumber("to", "the other end of the interval").Must(),
	declare.Number("tolerance", 0, unbounded,
		"the largest error in x; the default shrinks to a millionth of the interval if that is less").
		Or(defaultTolerance),
)

const defaultTolerance = 1e-10

func readTolerance(c *declare.Call) float64 {
	const ofInterval = 1e-6
	tolerance := c.Number("tolerance")
	if tolerance != defaultTolerance {
		return tolerance
	}
	return min(tolerance, ofInterval*math.Abs(c.Number("to")-c.Number("from")))
}

// intervalSearch is fit.Root or fit.Minimum.
type intervalSearch func(f func(float64) float64, from, to, tolerance float64) (fit.Search, error)

func onInterval(search intervalSearch) func(*declare.Call) (any, error) {
	return func(c *declare.Call) (any, error) {
		fn := c.Numeric(c.Lua("fn"))
		found, err := search(fn.Of, c.Number("from"), c.Number("to"), readTolerance(c))
		return value.Row("x", found.X, "y", found.Y, "converged", found.Converged), fn.Err(err)
	}
}

var fitRoot = declare.Function{
	Name:    "csp.fit.root",
	Summary: "A zero of a function that changes sign in an interval.",
	Options: intervalOptions,
	Results: declare.Params(
		declare.Result("x", "number", "the position of the zero"),
		declare.Result("y", "number", "the function at x"),
		convergedResult.Meaning("false if the sign changes at a pole"),
	),
	Example: "print(csp.fit.root{fn = math.cos, from = 0, to = 2}.x)",
	Version: 2,
	Run:     onInterval(fit.Root),
}

var fitMinimum = declare.Function{
	Name:    "csp.fit.minimum",
	Summary: "A local minimum of a function in an interval, by golden sections.",
	Options: intervalOptions,
	Results: declare.Params(
		declare.Result("x", "number", "the position of the minimum"),
		declare.Result("y", "number", "the function at x"),
		convergedResult.Meaning("false at an end of the interval"),
	),
	Example: "print(csp.fit.minimum{fn = math.cos, from = 0, to = 5}.x)",
	Version: 2,
	Run:     onInterval(fit.Minimum),
}
