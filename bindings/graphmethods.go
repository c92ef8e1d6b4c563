package bindings

import (
	"fmt"
	"io"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/graph"
	"csplua/core/graphio"
	"csplua/core/value"
	"csplua/internal/textio"
)

func spinsOption(name, doc string) param {
	return listOf[int8](param{name: name, doc: doc, luaType: "integer", accepts: "1 or −1",
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			x, _ := v.(lua.LNumber)
			return int8(x), x == 1 || x == -1
		}})
}

func graphMethod(f *function, body func(*call, *graph.Graph) (any, error)) *function {
	f.name, f.version = "Graph:"+f.name, 1
	f.example = "local g = csp.graph.random{n = 12, k = 4, alpha = 2, planted = true}\n" + f.example
	f.args = append([]param{instance[graphObject]("self", "call it as g:method(…), with a colon").must()}, f.args...)
	work := func(c *call) (any, error) {
		g := get[graphObject](c, "self").Graph
		if c.has("spins") {
			if err := g.CheckSpins(get[[]int8](c, "spins")); err != nil {
				return nil, err
			}
		}
		return body(c, g)
	}
	if f.solve = work; f.returns != "" {
		f.solve, f.run = nil, work
	}
	return f
}

func signedLiterals(g *graph.Graph, a int) (signed []int) {
	for _, l := range g.Constraint(a) {
		signed = append(signed, l.Signed())
	}
	return signed
}

func graphMethods() []*function {
	spins, path := spinsOption("spins", "an assignment").must(), text("path", "the file").must()
	return []*function{
		graphMethod(&function{name: "degrees", summary: "The number of constraints on each variable.", returns: "integer[]", example: "csp.show(g:degrees())"},
			func(_ *call, g *graph.Graph) (any, error) { return g.Degrees(), nil }),
		graphMethod(&function{name: "edges", summary: "All the constraints, as csp.graph.new takes them.", returns: "integer[][]", example: "print(#g:edges())"},
			func(_ *call, g *graph.Graph) (any, error) {
				edges := make([]any, g.M())
				for a := range edges {
					edges[a] = signedLiterals(g, a)
				}
				return edges, nil
			}),
		graphMethod(&function{
			name: "edge", summary: "One constraint.", returns: "integer[]", args: []param{integer("index", 1, unbounded, "from 1 to m").must()}, example: "csp.show(g:edge(1))",
		}, func(c *call, g *graph.Graph) (any, error) {
			if c.integer("index") > g.M() {
				return nil, fmt.Errorf("index must be from 1 to %d, got %d", g.M(), c.integer("index"))
			}
			return signedLiterals(g, c.integer("index")-1), nil
		}),
		graphMethod(&function{name: "labels", summary: "The name that each variable had in its file.", returns: "string[]", example: "print(g:labels()[1])"},
			func(_ *call, g *graph.Graph) (any, error) {
				labels := make([]any, g.N())
				for i := range labels {
					labels[i] = g.Label(i)
				}
				return labels, nil
			}),
		graphMethod(&function{name: "planted", summary: "The hidden assignment of a planted instance, or nil.", returns: "integer[]?", example: "csp.show(g:planted())"},
			func(_ *call, g *graph.Graph) (any, error) { return listOrNil(g.Planted), nil }),
		graphMethod(&function{
			name: "count", summary: "Counts the violated and the freezing constraints of an assignment.", args: []param{spins},
			results: []param{result("violated", "integer", "U"), result("freezing", "integer", "F")}, example: "print(g:count(g:planted()).violated)",
		}, func(c *call, g *graph.Graph) (any, error) {
			violated, freezing := g.Count(get[[]int8](c, "spins"))
			return value.Row("violated", violated, "freezing", freezing), nil
		}),
		graphMethod(&function{
			name: "enumerate", summary: fmt.Sprintf("Sums the measure over all assignments, for n ≤ %d.", graph.MaxEnumerated), options: measureOptions,
			results: []param{
				result("log_z", "number", "ln Z; −math.huge if no assignment has weight"), result("solutions", "integer", "assignments that violate nothing"),
				result("magnetizations", "number[]?", "the mean of each spin"),
			},
			example: "print(g:enumerate{eps = 0.1}.log_z)",
		}, func(c *call, g *graph.Graph) (any, error) {
			m, err := c.measure()
			if err != nil {
				return nil, err
			}
			exact, err := g.Enumerate(c.ctx, m)
			return value.Row("log_z", exact.LogZ, "solutions", exact.Solutions, "magnetizations", listOrNil(exact.Magnetisations)), err
		}),
		graphMethod(&function{
			name: "whiten", summary: "Whitens a solution: a variable turns white once no constraint pins it, and a constraint with a white variable pins no other. The rest is frozen.",
			args: []param{spins},
			results: []param{
				result("frozen", "number", "the share of the variables that never turn white"), result("rounds", "integer", "until nothing changes"),
				result("trace", "number[]", "the share that is not yet white, from round 0 on"), result("variables", "integer[]", "the frozen ones"),
			},
			example: "print(g:whiten(g:planted()).frozen)",
		}, whiten),
		graphMethod(&function{
			name: "write", returns: "nil", args: []param{path},
			summary: "Writes the instance, gzipped if the path ends in .gz. CNF is always an equivalent SAT formula, in which a not-all-equal constraint is two clauses.",
			options: []param{choice("format", "by default from the ending: .cnf, .hgr, .json, or .edges and .csv", "cnf", "hmetis", "hif", "edges")},
			example: `g:write("instance.hgr")`,
		}, func(c *call, g *graph.Graph) (any, error) {
			return nil, textio.WriteFile(c.text("path"), func(w io.Writer) error { return graphio.Write(w, g, c.text("path"), c.text("format")) })
		}),
		graphMethod(&function{
			name: "write_solution", returns: "nil", args: []param{path, spins},
			summary: "Writes an assignment in the SAT competition's form, with +1 as true. Unless a recount finds it a solution, the file says UNKNOWN.",
			example: `g:write_solution("instance.sol", g:planted())`,
		}, func(c *call, g *graph.Graph) (any, error) {
			return nil, textio.WriteFile(c.text("path"), func(w io.Writer) error { return graphio.WriteSolution(w, g, get[[]int8](c, "spins")) })
		}),
	}
}

func listOrNil[T any](list []T) any {
	if list == nil {
		return nil
	}
	return list
}

func whiten(c *call, g *graph.Graph) (any, error) {
	w, err := g.Whiten(get[[]int8](c, "spins"))
	if err != nil {
		return nil, err
	}
	var trace []float64
	for _, count := range w.Remaining {
		trace = append(trace, perVariable(count, g))
	}
	var frozen []int
	for i, is := range w.Frozen {
		if is {
			frozen = append(frozen, i+1)
		}
	}
	return value.Row("frozen", trace[len(trace)-1], "rounds", len(trace)-1, "trace", trace, "variables", frozen), nil
}
