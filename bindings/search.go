package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"gonum.org/v1/gonum/stat"

	"csplua/core/fit"
	"csplua/core/value"
	"csplua/internal/numeric"
)

// searchFunctions are the part of csp.fit that calls a Lua function again and again.
func searchFunctions() []*function {
	resampling := []param{
		listOf[lua.LValue](raw("data", "any", "independent numbers or rows")).must(),
		callback("fn", "fun(data: table): number", "the statistic; by default the mean"),
	}
	resampled := append(measured("value", "the statistic of all the data"), result("bias", "number", "its estimated bias, to subtract"))
	interval := []param{
		callback("fn", "fun(x: number): number", "the function").must(), anyNumber("from", "one end of the interval").must(), anyNumber("to", "the other").must(),
		number("tolerance", 0, unbounded, "in x").or(1e-10),
	}
	return []*function{{
		name: "csp.fit.bootstrap", version: 1, summary: "The error of any statistic, from samples drawn with replacement.",
		options: append(slices.Clip(resampling), integer("resamples", 2, 1e7, "their number").or(1000), seedOption),
		results: append(slices.Clip(resampled), result("low", "number", "the 16th percentile"), result("high", "number", "the 84th")),
		run: resampler(func(c *call, items []lua.LValue, statistic func([]lua.LValue) float64) (fit.Resampled, value.Record, error) {
			r, err := fit.Bootstrap(items, statistic, c.integer("resamples"), c.seed())
			if slices.Sort(r.Values); err != nil {
				return r, nil, err
			}
			return r, value.Row("low", stat.Quantile(0.1587, stat.LinInterp, r.Values, nil), "high", stat.Quantile(0.8413, stat.LinInterp, r.Values, nil)), nil
		}),
		example: "print(csp.fit.bootstrap{data = {1, 4, 2, 8}, fn = function(xs) return csp.mean(xs) ^ 2 end}.value_err)",
	}, {
		name: "csp.fit.jackknife", version: 1, summary: "The error of a smooth statistic, from leaving out each item in turn.",
		options: resampling, results: resampled,
		run: resampler(func(_ *call, items []lua.LValue, statistic func([]lua.LValue) float64) (fit.Resampled, value.Record, error) {
			r, err := fit.Jackknife(items, statistic)
			return r, nil, err
		}),
		example: "print(csp.fit.jackknife{data = {1, 4, 2, 8}}.value_err)",
	}, {
		name: "csp.fit.root", version: 1, summary: "A zero of a function that changes sign in an interval.",
		options: interval, results: []param{result("x", "number", "the zero"), result("y", "number", "the function there"), result("converged", "boolean", "false at a pole")},
		run: searcher(func(f func(float64) float64, from, to, tolerance float64) (x float64, converged bool, err error) {
			x, err = numeric.Root(f, from, to, tolerance)
			return x, err == nil && math.Abs(f(x)) <= max(math.Abs(f(from)), math.Abs(f(to))), err
		}),
		example: "print(csp.fit.root{fn = math.cos, from = 0, to = 2}.x)",
	}, {
		name: "csp.fit.minimum", version: 1, summary: "A local minimum of a function in an interval, by golden sections.",
		options: interval, results: []param{result("x", "number", "the position"), result("y", "number", "the function there"), result("converged", "boolean", "false at an end of the interval")},
		run: searcher(func(f func(float64) float64, from, to, tolerance float64) (x float64, converged bool, err error) {
			x, _ = numeric.Minimum(f, from, to, tolerance)
			return x, min(math.Abs(x-from), math.Abs(x-to)) > max(tolerance, 1e-9*math.Abs(to-from)), nil
		}),
		example: "print(csp.fit.minimum{fn = math.cos, from = 0, to = 5}.x)",
	}}
}

func resampler(method func(*call, []lua.LValue, func([]lua.LValue) float64) (fit.Resampled, value.Record, error)) func(*call) (any, error) {
	return func(c *call) (any, error) {
		var failure error
		fn := c.numeric(cmp.Or(c.raw("fn"), c.lookUp("csp.mean")), &failure)
		r, more, err := method(c, get[[]lua.LValue](c, "data"), func(items []lua.LValue) float64 { return fn(listToLua(c.Session, items, itself)) })
		return slices.Concat(withError("value", r.Value, r.Err), value.Row("bias", r.Bias), more), cmp.Or(failure, err)
	}
}

func itself(v lua.LValue) lua.LValue { return v }

func searcher(search func(f func(float64) float64, from, to, tolerance float64) (float64, bool, error)) func(*call) (any, error) {
	return func(c *call) (any, error) {
		var failure error
		fn, known := c.numeric(c.raw("fn"), &failure), map[float64]float64{}
		f := func(x float64) float64 { // it may be a solver, so no value is computed twice
			if _, again := known[x]; !again {
				if known[x] = fn(x); math.IsNaN(known[x]) && failure == nil {
					failure = fmt.Errorf("the function returned NaN at x = %g", x)
				}
			}
			return known[x]
		}
		if c.number("from") == c.number("to") {
			return nil, errors.New("from and to must differ")
		}
		x, converged, err := search(f, c.number("from"), c.number("to"), c.number("tolerance"))
		if err != nil {
			return nil, cmp.Or(failure, err)
		}
		row := value.Row("x", x, "y", f(x), "converged", converged)
		return row, failure
	}
}
