package bindings

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"csplua/core/model"
	"csplua/core/population"
	"csplua/core/value"
	"csplua/internal/numeric"
)

// populationVersion is the numerical version of all that builds on population dynamics at m = 1.
const populationVersion = 1

const maxSteps = 1e7

var (
	symmetrizeOption = boolean("symmetrize", "redraws signs from magnitudes, stratifies the spins and pools the variances, for less noise; false is the paper's plain update").or(true)
	collapsedResult  = result("collapsed", "boolean", "true if q1 fell off its plateau while it was measured; the averages then end before the fall")
	traceResult      = result("trace", "number[]", "q1 after each step")
	summaryResults   = slices.Concat(
		measured("q1", "the overlap"), measured("lambda", "the stability parameter"), measured("complexity", "Σ(m = 1)"),
		measured("hard_fraction", "the share of hard fields"),
		[]param{collapsedResult, result("converged", "boolean", "false after a collapse, or if the burn-in was too short"), ferromagneticResult, traceResult})
)

func sizeOption(size int) param {
	return integer("size", population.MinSize, unbounded, "members of the population").or(size)
}

func lengthOptions(burnIn, steps int) []param {
	return []param{integer("burn_in", 0, maxSteps, "steps before measuring").or(burnIn), integer("steps", 1, maxSteps, "steps that are measured").or(steps)}
}

func populationOptions(more ...param) []param {
	return modelOptions(2, population.MaxK, slices.Concat([]param{alphaOption, sizeOption(100000), revealedOption, symmetrizeOption}, more, []param{seedOption})...)
}

func (c *call) populationParams(m model.Model) population.Params {
	return population.Params{Model: m, Alpha: c.number("alpha"), Size: c.integer("size"), Revealed: c.number("revealed"), Seed: c.seed(), Plain: !c.boolean("symmetrize")}
}

func sampled(name string, e population.Estimate) value.Record { return withError(name, e.Value, e.Err) }

func overlaps(trace []population.Sample) []float64 {
	q1 := make([]float64, len(trace))
	for t, sample := range trace {
		q1[t] = sample.Q1
	}
	return q1
}

func summaryRow(p *population.Population, s population.Summary) value.Record {
	return slices.Concat(sampled("q1", s.Q1), sampled("lambda", s.Lambda), sampled("complexity", s.Complexity), sampled("hard_fraction", s.Hard),
		value.Row("collapsed", s.Collapsed), verdict(p.Params().Model, p.Params().Alpha, s.Converged), value.Row("trace", overlaps(p.Trace())))
}

func histogramRows(p *population.Population, bins int) (rows []value.Record) {
	for i, mass := range p.Histogram(bins) {
		rows = append(rows, value.Row("h", float64(2*i+1)/float64(bins)-1, "mass", mass))
	}
	return rows
}

func populationFunctions() []*function {
	return []*function{{
		name: "csp.population.run", version: populationVersion, resumable: true,
		summary: "The paper's population dynamics for the 1RSB equations at m = 1. Errors are standard errors that allow for autocorrelation.",
		options: populationOptions(append(lengthOptions(200, 200), integer("bins", 1, 1e5, "also returns a histogram of the last fields"))...),
		results: append(slices.Clip(summaryResults), result("histogram", "table[]?", "rows of h and mass")),
		solve: onModel(func(c *call, m model.Model) (any, error) {
			p, summary, err := population.Run(c.ctx, c.populationParams(m), c.integer("burn_in"), c.integer("steps"))
			if err != nil {
				return nil, err
			} else if c.has("bins") {
				return summaryRow(p, summary).With("histogram", histogramRows(p, c.integer("bins"))), nil
			}
			return summaryRow(p, summary), nil
		}),
		example: "local r = csp.population.run{k = 5, alpha = 10, size = 10000, burn_in = 50, steps = 50}\nprint(r.q1, r.q1_err)",
	}, {
		name: "csp.population.plateau_time", version: populationVersion, resumable: true,
		summary: "The number of steps t* until q1 falls below a threshold, just below a discontinuous transition. Sweep it with `samples` for an error.",
		options: populationOptions(number("threshold", 0, 1, "of q1").or(0.4), integer("max_steps", 1, maxSteps, "after which it gives up").or(1000)),
		results: []param{result("t_star", "number?", "interpolated between steps; nil if q1 did not fall"), traceResult},
		solve: onModel(func(c *call, m model.Model) (any, error) {
			t, trace, err := population.PlateauTime(c.ctx, c.populationParams(m), c.number("threshold"), c.integer("max_steps"))
			return value.Row("t_star", finiteOrNil(t), "trace", overlaps(trace)), err
		}),
		example: "print(csp.population.plateau_time{k = 5, alpha = 9.2, size = 10000}.t_star)",
	}, {
		name: "csp.population.new", version: populationVersion,
		summary: "A population at m = 1 to step, inspect and continue by hand.",
		options: populationOptions(), returns: "Population",
		solve: onModel(func(c *call, m model.Model) (any, error) {
			p, err := population.New(c.populationParams(m))
			o := &populationObject{p: p}
			if err == nil {
				o.publish()
			}
			return o, err
		}),
		example: newPopulation + "p:step(20)\nprint(p.q1)",
	}}
}

func finiteOrNil(x float64) any {
	if numeric.Finite(x) {
		return x
	}
	return nil
}

const newPopulation = "local p = csp.population.new{k = 5, alpha = 10, size = 5000}\n"

type populationObject struct {
	p        *population.Population
	busy     sync.Mutex
	shown    sync.Mutex // guards the two below, which Lua reads while a method may be running
	snapshot value.Record
	history  string
}

var populationFields = []param{
	result("k", "integer", "spins per constraint"), result("alpha", "number", "the current density"), result("size", "integer", "members"),
	result("steps", "integer", "made so far"), result("q1", "number", "the overlap after the last step"),
}

func (*populationObject) class() string { return "Population" }

func (o *populationObject) fields() value.Record {
	o.shown.Lock()
	defer o.shown.Unlock()
	return o.snapshot
}

func (o *populationObject) digest() string {
	o.shown.Lock()
	defer o.shown.Unlock()
	return o.history
}

func (o *populationObject) publish() {
	o.shown.Lock()
	defer o.shown.Unlock()
	params, trace := o.p.Params(), o.p.Trace()
	o.snapshot = value.Row("k", params.Model.K(), "alpha", params.Alpha, "size", params.Size, "steps", len(trace), "q1", params.Revealed)
	if len(trace) > 0 {
		o.snapshot.With("q1", trace[len(trace)-1].Q1)
	}
	o.history = shortDigest(fmt.Append(nil, params, len(trace), trace[max(len(trace)-1, 0):]))
}

func populationMethod(f *function, body func(*call, *population.Population) (any, error)) *function {
	f.name, f.version, f.example = "Population:"+f.name, populationVersion, newPopulation+f.example
	f.args = append([]param{instance[*populationObject]("self", "call it as p:method(…), with a colon").must()}, f.args...)
	f.solve = func(c *call) (any, error) {
		o := get[*populationObject](c, "self")
		if !o.busy.TryLock() {
			return nil, errors.New("another point of the sweep is using this population; make one in each point")
		}
		defer o.busy.Unlock()
		defer o.publish()
		return body(c, o.p)
	}
	return f
}

func sampleRow(step int, s population.Sample) value.Record {
	return value.Row("step", step, "alpha", s.Alpha, "q1", s.Q1, "growth", s.Growth, "complexity", s.Complexity, "hard_fraction", s.Hard)
}

func steppedFunctions() []*function {
	sampleResults := []param{
		result("step", "integer", "counted from 1"), result("alpha", "number", "the density"), result("q1", "number", "the overlap"),
		result("growth", "number", "of the variances, whose geometric mean is λ"), result("complexity", "number", "Σ(m = 1)"), result("hard_fraction", "number", "the share of hard fields"),
	}
	return []*function{
		populationMethod(&function{
			name: "step", summary: "Makes some steps, and returns what the last one measured.",
			args: []param{integer("count", 1, maxSteps, "steps").or(1)}, results: sampleResults, example: "print(p:step(10).q1)",
		}, func(c *call, p *population.Population) (any, error) {
			if _, err := p.Measure(c.ctx, c.integer("count")-1, 1); err != nil {
				return nil, err
			}
			return sampleRow(len(p.Trace()), p.Trace()[len(p.Trace())-1]), nil
		}),
		populationMethod(&function{
			name: "measure", summary: "Goes on stepping, and averages as csp.population.run does.",
			options: lengthOptions(0, 200), results: summaryResults, example: "print(p:measure{burn_in = 30, steps = 40}.lambda)",
		}, func(c *call, p *population.Population) (any, error) {
			summary, err := p.Measure(c.ctx, c.integer("burn_in"), c.integer("steps"))
			return summaryRow(p, summary), err
		}),
		populationMethod(&function{
			name: "set_alpha", summary: "Changes the density, keeping the fields.", args: []param{alphaOption}, returns: "nil", example: "p:set_alpha(9.8)",
		}, func(c *call, p *population.Population) (any, error) { return nil, p.SetAlpha(c.number("alpha")) }),
		populationMethod(&function{
			name: "trace", summary: "What every step so far measured.", rows: true, results: sampleResults, example: "p:step(3)\ncsp.print(p:trace())",
		}, func(_ *call, p *population.Population) (any, error) {
			var rows []value.Record
			for t, sample := range p.Trace() {
				rows = append(rows, sampleRow(t+1, sample))
			}
			return rows, nil
		}),
		populationMethod(&function{
			name: "histogram", summary: "The law of the fields h, in equal bins of [−1, 1].", rows: true,
			args:    []param{integer("bins", 1, 1e5, "their number").or(50)},
			results: []param{result("h", "number", "the middle of a bin"), result("mass", "number", "the share of the members in it")}, example: "csp.print(p:histogram(4))",
		}, func(c *call, p *population.Population) (any, error) { return histogramRows(p, c.integer("bins")), nil }),
		populationMethod(&function{
			name: "fields", summary: "The field h of every member.", returns: "number[]", example: "print(#p:fields())",
		}, func(_ *call, p *population.Population) (any, error) { return p.Magnetisations(), nil }),
	}
}
