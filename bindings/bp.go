package bindings

import (
	"cmp"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/bp"
	"csplua/core/graph"
	"csplua/core/rng"
	"csplua/core/value"
)

// fixedOption is a map[int]int8 from variables to spins.
var fixedOption = param{
	name: "fixed", doc: "spins to clamp, as in {[3] = -1}; 0 leaves one free", luaType: "table<integer, integer>", accepts: "a table from variables to 1, −1 or 0",
	convert: func(_ *Session, v lua.LValue) (any, bool) {
		t, ok := v.(*lua.LTable)
		fixed := map[int]int8{}
		for key, spin := range entries(cmp.Or(t, &lua.LTable{})) {
			i, _ := key.(lua.LNumber)
			s, isNumber := spin.(lua.LNumber)
			fixed[int(i)], ok = int8(s), ok && isNumber && i >= 1 && i == lua.LNumber(int(i)) && (s == 0 || s == 1 || s == -1)
		}
		return fixed, ok
	},
}

func iterationOptions(tolerance float64, sweeps int, more ...param) []param {
	return instanceOptions(slices.Concat(measureOptions, []param{
		number("damping", 0, 0.999, "the share of the old message that an update keeps").or(0.0),
		number("tolerance", 0, 1, "on the change of any message's magnetisation in a sweep").or(tolerance),
		integer("max_sweeps", 1, 1e9, "after which the iteration gives up").or(sweeps), fixedOption,
	}, more)...)
}

func (c *call) propagation() (*graph.Graph, bp.Options, error) {
	g, seed, err := c.instance(nil)
	m, badMeasure := c.measure()
	o := bp.Options{Measure: m, Damping: c.number("damping"), Tolerance: c.number("tolerance"), MaxSweeps: c.integer("max_sweeps"), Seed: seed}
	if err = cmp.Or(err, badMeasure); err != nil || !c.has("fixed") {
		return g, o, err
	}
	o.Fixed = make([]int8, g.N())
	for i, spin := range get[map[int]int8](c, "fixed") {
		if i > g.N() {
			return g, o, fmt.Errorf("fixed names the variable %d, and there are %d", i, g.N())
		}
		o.Fixed[i-1] = spin
	}
	return g, o, nil
}

func bpFunctions() []*function {
	start := listOf[float64](number("start", -1, 1, `a magnetisation for each variable, which acts during the first sweep; or "random"; or "zero", from which a symmetric instance stays at its trivial fixed point`))
	list, word := start.convert, choice("", "", "zero", "random").convert
	start.luaType, start.accepts = `number[]|"zero"|"random"`, `"zero", "random", or `+start.accepts
	start.convert = func(s *Session, v lua.LValue) (any, bool) {
		if name, ok := word(s, v); ok {
			return name, true
		}
		return list(s, v)
	}
	return []*function{{
		name: "csp.bp.run", version: 1,
		summary: "Belief propagation on an instance, in random sequential order. It is exact on trees, and costs O(k²) for a constraint.",
		options: iterationOptions(1e-12, 1000, start.or("zero"), boolean("messages", "also returns the messages").or(false)),
		results: []param{
			result("log_z", "number", "Bethe's estimate of ln Z; −math.huge after a contradiction"), result("free_entropy", "number", "log_z per variable"),
			result("magnetizations", "number[]?", "the mean of each spin; nil after a contradiction"), convergedResult,
			result("contradiction", "boolean", "true if the messages leave some spin no value"), result("sweeps", "integer", "that were made"),
			result("residual", "number", "the largest change in the last one"),
			result("messages", "table[]?", "rows of constraint, variable, h (to the constraint) and u (to the variable)"),
		},
		solve:   propagate,
		example: "local g = csp.graph.new{edges = {{1, 2, 3}, {3, 4, 5}}}\ncsp.show(csp.bp.run{graph = g, eps = 0.1, fixed = {[1] = 1}})",
	}, {
		name: "csp.bp.decimate", version: 1,
		summary: "BP-guided decimation under the biased measure: it sets some variables, lets the messages settle, and repeats.",
		options: iterationOptions(1e-3, 20,
			choice("rule", "greedy sets the most polarised variables to their likelier spins; sample draws random ones from their marginals", "greedy", "sample").or("greedy"),
			number("fraction", 1e-12, 1, "of the free variables that a round sets; at least one").or(0.01), keepSpinsOption),
		results: append(slices.Clip(assignmentResults),
			result("progress", "number", "the share of the variables that were set before any contradiction"),
			result("unconverged", "integer", "rounds in which the messages had not settled"), result("sweeps", "integer", "in all rounds")),
		solve: func(c *call) (any, error) {
			g, options, err := c.propagation()
			if err != nil {
				return nil, err
			}
			d, err := bp.Decimate(c.ctx, g, options, c.number("fraction"), c.text("rule") == "greedy")
			if err != nil {
				return nil, err
			}
			violated, freezing := g.Count(d.Spins)
			return append(c.assignmentRow(g, d.Spins, violated, freezing), value.Row("progress", perVariable(d.Fixed, g), "unconverged", d.Unconverged, "sweeps", d.Sweeps)...), nil
		},
		example: "print(csp.bp.decimate{n = 200, k = 4, alpha = 3, eps = 0.1}.solved)",
	}}
}

func propagate(c *call) (any, error) {
	g, options, err := c.propagation()
	if err != nil {
		return nil, err
	}
	if options.Start, _ = c.values["start"].([]float64); c.values["start"] == "random" {
		random := rng.New(rng.Derive(options.Seed, 1))
		for range g.N() {
			options.Start = append(options.Start, 2*random.Float64()-1)
		}
	}
	r, err := bp.Run(c.ctx, g, options)
	row := value.Row("log_z", r.LogZ, "free_entropy", r.LogZ/float64(max(g.N(), 1)), "magnetizations", listOrNil(r.Magnetisations),
		"converged", r.Converged, "contradiction", r.Contradiction, "sweeps", r.Sweeps, "residual", r.Residual)
	if err == nil && c.boolean("messages") && !r.Contradiction {
		var messages []value.Record
		for a := range g.M() {
			for j, l := range g.Constraint(a) {
				messages = append(messages, value.Row("constraint", a+1, "variable", l.Variable()+1, "h", r.ToConstraint[g.Start(a)+j], "u", r.ToVariable[g.Start(a)+j]))
			}
		}
		row = row.With("messages", messages)
	}
	return row, err
}
