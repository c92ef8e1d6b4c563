package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"csplua/core/anneal"
	"csplua/core/graph"
	"csplua/core/value"
	"csplua/internal/system"
)

const annealVersion = 1

var (
	keepSpinsOption   = boolean("keep_spins", "false leaves the assignment out of the result").or(true)
	assignmentResults = []param{
		result("violated", "integer", "constraints, by a recount"), result("u0", "number", "violated per variable"),
		result("freezing", "number", "freezing constraints per variable"), result("solved", "boolean", "whether none is violated"),
		result("spins", "integer[]", "the assignment"),
	}
	searchResults = append(slices.Clip(assignmentResults),
		result("lowest", "integer", "the fewest violated constraints at any time"), result("sweeps", "number", "moves made, over n"), result("acceptance", "number", "the share of the moves accepted"))
	annealResults = append(slices.Clip(searchResults),
		result("order", "string", "as given"), result("trace", "table[]?", "rows of sweep, temperature, u and freezing"))
	scheduleOfAnnealing = []param{
		integer("tau", 0, 1e12, "there are tau + 1 sweeps").or(1000),
		number("t_max", 0, unbounded, "the first temperature").or(0.5), number("t_min", 0, unbounded, "the last").or(0.0),
		number("temperature", 0, unbounded, "a constant one, as beta and w0 also give"),
		listOf[float64](number("schedule", 0, unbounded, "the temperature of each sweep, in place of all the above")),
		choice("order", "in which spins are tried; the paper's is random", "random", "sequential").or("random"),
		spinsOption("start", "the first assignment; by default a random one"), boolean("stop", "at the first solution").or(false),
		boolean("trace", "also returns the energy against the temperature, at up to about 1000 sweeps").or(false), keepSpinsOption,
	}
)

func (c *call) assignmentRow(g *graph.Graph, spins []int8, violated, freezing int) value.Record {
	row := value.Row("violated", violated, "u0", perVariable(violated, g), "freezing", perVariable(freezing, g), "solved", violated == 0)
	if c.boolean("keep_spins") {
		return row.With("spins", spins)
	}
	return row
}

func (c *call) searchRow(g *graph.Graph, r anneal.Result) value.Record {
	return append(c.assignmentRow(g, r.Spins, r.Violated, r.Freezing),
		value.Row("lowest", r.Lowest, "sweeps", perVariable(int(r.Moves), g), "acceptance", float64(r.Accepted)/float64(max(r.Moves, 1)))...)
}

func (c *call) annealRow(g *graph.Graph, r anneal.Result) value.Record {
	row := c.searchRow(g, r).With("order", c.text("order"))
	var trace []value.Record
	for _, p := range r.Trace {
		trace = append(trace, value.Row("sweep", p.Sweep, "temperature", p.Temperature, "u", perVariable(p.Violated, g), "freezing", perVariable(p.Freezing, g)))
	}
	return row.With("trace", listOrNil(trace))
}

// annealing reads the instance and the parameters, and refuses what would not fit.
func (c *call) annealing(replicas int) (*graph.Graph, anneal.Params, error) {
	m, err := c.measure()
	p := anneal.Params{
		Measure: m, Tau: c.integer("tau"), TMax: c.number("t_max"), TMin: c.number("t_min"), Schedule: c.numbers("schedule"),
		Sequential: c.text("order") == "sequential", Start: get[[]int8](c, "start"), Stop: c.boolean("stop"),
	}
	err = cmp.Or(err, c.exclusive("schedule", "tau", "t_max", "t_min", "temperature"), c.exclusive("temperature", "t_max", "t_min"))
	if constant := m.W0 > 0 || c.has("beta"); constant && (c.has("schedule") || c.has("temperature") || c.has("t_max") || c.has("t_min")) {
		err = errors.New("beta and w0 fix the temperature, so they go with tau alone")
	} else if c.has("beta") {
		p.TMax = 0 // for an infinite beta; any other acts through w0
	} else if c.has("temperature") {
		p.TMax, p.TMin = c.number("temperature"), c.number("temperature")
	}
	if err != nil {
		return nil, p, err
	}
	if c.boolean("trace") {
		p.TraceEvery = max(max(p.Tau, len(p.Schedule))/1000, 1)
	}
	spinsFit := func(n int) error { // as Lua values
		if !c.boolean("keep_spins") {
			return nil
		}
		return system.CheckMemory(fmt.Sprintf("returning %d × %d spins (see keep_spins)", replicas, n), 24*float64(n)*float64(replicas))
	}
	g, seed, err := c.instance(func(e graph.Ensemble) error {
		return cmp.Or(anneal.CheckMemory(e.N, e.M, e.K, replicas), spinsFit(e.N))
	})
	if p.Seed = seed; err == nil {
		err = spinsFit(g.N())
	}
	return g, p, err
}

func annealFunctions() []*function {
	biases := oneOrMore[float64](measureOptions[0]).or([]float64{0})
	return []*function{{
		name: "csp.anneal.run", version: annealVersion, resumable: true,
		summary: "The paper's simulated annealing: Metropolis dynamics for exp(−U/T) (1−eps)^F, with the temperature lowered in equal steps after each sweep. " +
			"With `weights`, each one that is 0 becomes exp(−1/T).",
		options: instanceOptions(slices.Concat(measureOptions, scheduleOfAnnealing)...), results: annealResults,
		solve: func(c *call) (any, error) {
			g, p, err := c.annealing(1)
			if err != nil {
				return nil, err
			}
			r, err := anneal.Run(c.ctx, g, p)
			return c.annealRow(g, r), err
		},
		example: "print(csp.anneal.run{n = 1000, k = 5, alpha = 9.9, eps = 0.15, tau = 1000}.u0)",
	}, {
		name: "csp.anneal.batch", version: annealVersion, resumable: true, rows: true,
		summary: "Anneals many replicas on one graph, 64 at a time in vector lanes. Each has its own eps and random numbers; those of one group try the same spins in the same order.",
		options: instanceOptions(slices.Concat([]param{biases, integer("replicas", 1, 1e7, "for each eps").or(1)}, measureOptions[1:], scheduleOfAnnealing)...),
		results: append([]param{result("eps", "number", "the replica's bias"), result("replica", "integer", "counted from 1 for each eps")}, annealResults...),
		solve:   annealBatch,
		example: "local rows = csp.anneal.batch{n = 1000, k = 5, alpha = 9.9, eps = {0, 0.15}, replicas = 32, tau = 300}\ncsp.print(csp.rows.average(rows, \"u0\", \"eps\"))",
	}, {
		name: "csp.anneal.focused", version: 1,
		summary: "Focused Metropolis search (Seitz, Alava and Orponen): it picks a variable of a violated constraint, flips it with probability min(1, eta^ΔU), and stops at a solution.",
		options: instanceOptions(number("eta", 0, 1, "the noise").must(), integer("tau", 1, 1e9, "the most sweeps, each of n tries").or(1000), keepSpinsOption),
		results: searchResults,
		solve: func(c *call) (any, error) {
			g, seed, err := c.instance(nil)
			if err != nil {
				return nil, err
			}
			r, err := anneal.Focused(c.ctx, g, c.number("eta"), c.integer("tau"), seed)
			return c.searchRow(g, r), err
		},
		example: `print(csp.anneal.focused{n = 1000, k = 3, alpha = 4, kind = "sat", eta = 0.35}.solved)`,
	}}
}

func annealBatch(c *call) (any, error) {
	replicas := c.integer("replicas")
	count := float64(replicas) * float64(len(c.numbers("eps")))
	if err := system.CheckMemory(fmt.Sprintf("a batch of %.0f replicas", count), 3000*count); err != nil {
		return nil, err
	}
	g, p, err := c.annealing(int(count))
	if err != nil {
		return nil, err
	}
	var biases []float64
	for _, eps := range c.numbers("eps") {
		biases = append(biases, slices.Repeat([]float64{eps}, replicas)...)
	}
	results, err := anneal.Batch(c.ctx, g, p, biases)
	rows := make([]value.Record, len(results))
	for i, r := range results {
		rows[i] = append(value.Row("eps", biases[i], "replica", i%replicas+1), c.annealRow(g, r)...)
	}
	return rows, err
}
