package bindings

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/graph"
	"csplua/core/graphio"
	"csplua/core/rng"
	"csplua/core/value"
)

type graphObject struct {
	*graph.Graph
	hash func() string
}

func wrapGraph(g *graph.Graph, err error) (any, error) {
	return graphObject{g, sync.OnceValue(func() string {
		hash := sha256.New()
		fmt.Fprintln(hash, g.N(), g.Kind(), g.Labels, g.Planted)
		var encoded []byte
		for a := range g.M() {
			encoded = binary.LittleEndian.AppendUint32(encoded[:0], uint32(len(g.Constraint(a))))
			for _, l := range g.Constraint(a) {
				encoded = binary.LittleEndian.AppendUint32(encoded, uint32(l))
			}
			hash.Write(encoded)
		}
		return shortDigest(hash.Sum(nil))
	})}, err
}

var graphFields = []param{
	result("n", "integer", "variables"), result("m", "integer", "constraints, less those that always hold"),
	result("k", "integer?", "the size of the constraints; nil if they differ"), result("alpha", "number", "m/n"), result("kind", "string", `"bicoloring", "nae" or "sat"`),
}

func (graphObject) class() string    { return "Graph" }
func (g graphObject) digest() string { return g.hash() }

func (g graphObject) fields() value.Record {
	fields := value.Row("n", g.N(), "m", g.M(), "alpha", perVariable(g.M(), g.Graph), "kind", graph.KindNames[g.Kind()])
	if g.K() > 0 {
		return fields.With("k", float64(g.K()))
	}
	return fields
}

func perVariable(count int, g *graph.Graph) float64 { return float64(count) / float64(max(g.N(), 1)) }

var (
	kindOfGraph    = choice("kind", "a constraint is violated if all spins are equal, all literals are equal, or all literals are false", graph.KindNames...)
	measureOptions = slices.Concat([]param{
		number("eps", -unbounded, 1, "a freezing constraint, which holds thanks to one literal, weighs 1 − eps").or(0.0),
	}, temperatureOptions, []param{listOf[float64](number("weights", 0, unbounded, "ω_0 … ω_k by the number of true literals, in place of eps, w0 and beta"))})
	ensembleOptions = []param{
		integer("n", 1, unbounded, "variables"), integer("k", 1, graph.MaxRandomK, "variables in each constraint"),
		number("alpha", 0, unbounded, "constraints per variable: m is the integer nearest to alpha·n"), integer("m", 0, unbounded, "constraints, in place of alpha"),
		kindOfGraph.or("bicoloring"), ensembleOption,
		boolean("planted", "hides a balanced assignment, and draws the constraints by their weight under it").or(false),
	}
	graphOption = instance[graphObject]("graph", "the instance; without it, one is drawn as by csp.graph.random")
)

// instanceOptions name an instance, given or random, followed by more.
func instanceOptions(more ...param) []param {
	return slices.Concat([]param{graphOption}, ensembleOptions, more, []param{seedOption})
}

func (c *call) kind() graph.Kind { return graph.Kind(slices.Index(graph.KindNames, c.text("kind"))) }

// measure reads the weights. Where eps is a list, as for a batch, the caller sets it.
func (c *call) measure() (graph.Measure, error) {
	w0, err := c.w0()
	eps, _ := c.values["eps"].(float64)
	return graph.Measure{Eps: eps, W0: w0, Weights: c.numbers("weights")}, err
}

func (c *call) ensemble() (graph.Ensemble, error) {
	e := graph.Ensemble{N: c.integer("n"), M: c.integer("m"), K: c.integer("k"), Kind: c.kind(), Regular: c.text("ensemble") == "regular"}
	if !c.has("k") && c.has("weights") {
		e.K = len(c.numbers("weights")) - 1
	}
	if !c.has("n") || e.K == 0 || c.has("alpha") == c.has("m") {
		return e, errors.New("a random instance needs n, k, and either alpha or m")
	}
	if c.has("alpha") {
		e.M = int(min(math.Round(c.number("alpha")*float64(e.N)), 1<<62))
	}
	m, err := c.measure()
	if c.boolean("planted") {
		e.Plant = &m
	}
	return e, err
}

// instance returns the given graph or draws one, with the seed that is left for the solver.
// fits may refuse a size before any memory is taken.
func (c *call) instance(fits func(graph.Ensemble) error) (g *graph.Graph, seed uint64, err error) {
	seed = rng.Derive(c.seed(), 1)
	if c.has("graph") {
		if g = get[graphObject](c, "graph").Graph; c.has("k") && c.integer("k") != g.K() {
			return nil, 0, fmt.Errorf("k = %d is not the size of the graph's constraints", c.integer("k"))
		}
		return g, seed, c.exclusive("graph", "n", "alpha", "m", "kind", "ensemble", "planted")
	}
	e, err := c.ensemble()
	if err == nil && fits != nil {
		err = fits(e)
	}
	if err == nil {
		g, err = graph.Random(c.ctx, e, c.seed())
	}
	return g, seed, err
}

func graphFunctions() []*function {
	return []*function{{
		name: "csp.graph.random", version: 1, returns: "Graph",
		summary: "Draws an Erdős–Rényi, regular or planted instance. The kinds \"nae\" and \"sat\" get random signs. The weights matter only for planting.",
		options: slices.Concat(ensembleOptions, measureOptions, []param{seedOption}),
		solve: func(c *call) (any, error) {
			g, _, err := c.instance(nil)
			return wrapGraph(g, err)
		},
		example: "local g = csp.graph.random{n = 1000, k = 4, alpha = 4.5}\nprint(g.m)",
	}, {
		name: "csp.graph.new", version: 1, returns: "Graph",
		summary: "Builds an instance from its constraints, which may differ in size. A repeated literal counts once, and a constraint with both signs of a variable is dropped.",
		options: []param{
			integer("n", 0, graph.MaxVariables, "variables; by default the largest that occurs"),
			listOf[lua.LValue](table("edges", "integer[]", "the variables of each constraint, from 1; a negative one is a negated literal")).must(),
			kindOfGraph.or("bicoloring"),
		},
		run:     newGraph,
		example: `local g = csp.graph.new{n = 3, edges = {{1, -2}, {2, 3}}, kind = "sat"}`,
	}, {
		name: "csp.graph.read", version: 1, returns: "Graph",
		summary: "Reads DIMACS CNF, a DIMACS graph, hMETIS, HIF, or a list of edges or of vertex–edge pairs, plain or gzipped. The manual's page on instances has the rules.",
		args:    []param{text("path", "the file").must()},
		options: []param{
			choice("format", "by default from the content and the ending", graphio.Formats...),
			choice("kind", `by default "sat" for CNF and "bicoloring" otherwise`, graph.KindNames...),
			boolean("header", "whether the first row of an edge list names its columns"),
		},
		run:     readGraph,
		example: "csp.graph.random{n = 20, k = 3, alpha = 2, kind = \"sat\"}:write(\"small.cnf\")\nlocal g = csp.graph.read(\"small.cnf\", {kind = \"nae\"})",
	}}
}

func newGraph(c *call) (any, error) {
	b, n := graph.Builder{Kind: c.kind()}, float64(graph.MaxVariables)
	if c.has("n") {
		n = float64(c.integer("n"))
	}
	literals := listOf[int](integer("", -n, n, ""))
	for a, edge := range get[[]lua.LValue](c, "edges") {
		signed, ok := literals.convert(c.Session, edge)
		if !ok || slices.Contains(signed.([]int), 0) {
			return nil, fmt.Errorf("edge %d must list variables from 1 to %.0f, perhaps negated, got %s", a+1, n, describe(edge))
		}
		var constraint []graph.Literal
		for _, x := range signed.([]int) {
			constraint = append(constraint, graph.NewLiteral(x))
		}
		if err := b.Add(constraint); err != nil {
			return nil, fmt.Errorf("edge %d: %w", a+1, err)
		}
	}
	g := b.Graph(c.integer("n"))
	return wrapGraph(g, graph.CheckSize(float64(g.N()), float64(len(g.Literals()))))
}

func readGraph(c *call) (any, error) {
	path := c.text("path")
	options := graphio.Options{Format: c.text("format"), Warn: func(message string) { c.warnOnce(path + ": " + message) }}
	if c.has("kind") {
		options.Kind = new(c.kind())
	}
	if c.has("header") {
		options.Header = new(c.boolean("header"))
	}
	c.noteInput(c.ctx, "file", path)
	return c.compute(func(c *call) (any, error) { return wrapGraph(graphio.ReadFile(c.ctx, path, options)) })
}
