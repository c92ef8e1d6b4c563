package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/graph"
	"csplua/core/problem"
	"csplua/core/rng"
	"csplua/core/value"
	"csplua/internal/declare"
	"csplua/internal/numeric"
	"csplua/internal/warn"
)

// The options that name an instance and a measure on it, and the results of an algorithm that assigns its spins.

// graphObject is an instance as Lua holds it: an object of the class Graph.
type graphObject struct {
	*graph.Graph
	digest func() string // computed at its first use
}

func newGraphObject(g *graph.Graph) graphObject { return graphObject{g, sync.OnceValue(g.Digest)} }

func (graphObject) Class() string    { return "Graph" }
func (g graphObject) Digest() string { return g.digest() }

// Shareable lets the jobs of an isolated sweep use one graph, since nothing changes it.
func (graphObject) Shareable() {}

func (g graphObject) Fields() value.Record {
	fields := value.Row("n", g.N(), "m", g.M(), "alpha", perVariable(g.M(), g.Graph), "kind", g.Kind().Name())
	if g.K() > 0 {
		fields = fields.With("k", float64(g.K()))
	}
	if !g.Kind().Binary() {
		fields = fields.With("q", float64(g.Q()))
	}
	return fields.With("degree", perVariable(len(g.Literals()), g.Graph)).With("problem", g.Kind().Name())
}

var (
	instanceColoursOption = declare.Integer("q", 2, graph.MaxColours,
		`the number of colours; it implies problem = "coloring"`)

	// instanceProblemOptions say what the constraints of an instance mean.
	instanceProblemOptions = declare.List{
		declare.Choice("problem", "what a constraint forbids; the page on instances defines each",
			problem.Names()...).Or("bicoloring"),
		declare.Choice("kind", "another name for problem", problem.Names()...).Or("bicoloring"),
		instanceColoursOption,
	}

	instanceSizeOptions = declare.List{
		declare.Integer("n", 1, unbounded, "the number of variables"),
		declare.Integer("k", 1, graph.MaxRandomK, "variables in each constraint; 2 for colouring"),
		declare.Number("alpha", 0, unbounded, "constraints per variable: m is the integer nearest to alpha·n"),
		declare.Integer("m", 0, unbounded, "the number of constraints, in place of alpha"),
		declare.Number("degree", 0, unbounded, "the mean degree αk, in place of alpha"),
	}

	// randomInstanceOptions are those of a graph.Ensemble.
	randomInstanceOptions declare.List = declare.Params(
		instanceSizeOptions,
		instanceProblemOptions,
		ensembleOption,
		declare.Boolean("planted", "hides a balanced assignment, and draws the constraints by their weight under it").
			Or(false),
	)

	// instanceOptions name an instance, given or random. They need a Seed beside them.
	instanceOptions declare.List = declare.Params(
		declare.Instance[graphObject]("graph", "the instance; without it, one is drawn as by csp.graph.random"),
		randomInstanceOptions,
	)

	instanceEpsOption = declare.Number("eps", -unbounded, 1,
		"a freezing constraint, which holds thanks to one literal, weighs 1 − eps").Or(0.0)
	instanceWeightsOption = weightsOption("ω_0 … ω_k by the number of true literals, in place of eps, w0 and beta; " +
		"if some are 0, violated means of weight 0")
	// zerosOption is for those who ask only what is violated.
	zerosOption = weightsOption("ω_0 … ω_k by the number of true literals; if some are 0, violated means of weight 0")

	// measureOptions are those of a graph.Measure.
	measureOptions declare.List = declare.Params(instanceEpsOption, temperatureOptions, instanceWeightsOption)
)

// readProblem reads the instanceProblemOptions. The number of colours is 0 if it is not given.
func readProblem(args declare.Args) (kind problem.Kind, q int, err error) {
	name := problem.Bicoloring.Name()
	switch {
	case args.Has("problem") && args.Has("kind") && args.Text("problem") != args.Text("kind"):
		return 0, 0, errors.New("kind is another name for problem, and the two differ")
	case args.Has("problem"):
		name = args.Text("problem")
	case args.Has("kind"):
		name = args.Text("kind")
	case args.Has("q"):
		name = problem.Coloring.Name()
	}
	kind, err = problem.Parse(name)
	return kind, args.Integer("q"), err
}

// namesProblem reports whether any of the instanceProblemOptions is given.
func namesProblem(args declare.Args) bool {
	return args.Has("problem") || args.Has("kind") || args.Has("q")
}

// readMeasure reads the measureOptions. Where eps is a list, as for a batch, it takes its soleBias.
func readMeasure(args declare.Args) (graph.Measure, error) {
	w0, err := readW0(args)
	m := graph.Measure{W0: w0, Weights: args.Numbers("weights")}
	switch eps := args.Value("eps").(type) {
	case float64:
		m.Eps = eps
	case []float64:
		m.Eps, _ = soleBias(eps)
	}
	if beta := args.Number("beta"); numeric.Finite(beta) && math.Abs(beta) > maxBetaOfW0 {
		m.W0 = 0
		m.Beta = beta
	}
	return m, err
}

// maxBetaOfW0 is the |β| up to which a float64 holds e^−β with all its digits.
const maxBetaOfW0 = 708

// soleBias returns the value that all of a list of biases share, or else 0.
func soleBias(biases []float64) (eps float64, shared bool) {
	if len(biases) == 0 || slices.Min(biases) != slices.Max(biases) {
		return 0, false
	}
	return biases[0], true
}

// readZeros reads the zerosOption.
func readZeros(args declare.Args) graph.Measure {
	return graph.Measure{Weights: args.Numbers("weights")}
}

// warnOfFullBias warns where a measure forbids more than what is reported as violated.
func warnOfFullBias(ctx context.Context, m graph.Measure) {
	if m.Eps == 1 {
		warn.Printf(ctx, "eps = 1 gives freezing constraints the weight 0, but solved, violated and solutions "+
			"do not count them; to forbid them, give weights with those zeros")
	}
}

// warnOfDropped warns where weights might have forbidden a constraint that the instance left out.
func warnOfDropped(ctx context.Context, g *graph.Graph, m graph.Measure) {
	if g.Tautologies > 0 && m.Weights != nil {
		warn.Printf(ctx, "the weights do not apply to the %d constraint(s) that the instance dropped "+
			"for holding a variable with both signs", g.Tautologies)
	}
}

// readEnsemble reads the randomInstanceOptions. The measure gives k if that is left out, and serves for planting.
func readEnsemble(args declare.Args, measure graph.Measure) (graph.Ensemble, error) {
	kind, q, err := readProblem(args)
	if err != nil {
		return graph.Ensemble{}, err
	}
	e := graph.Ensemble{N: args.Integer("n"), K: args.Integer("k"), Kind: kind, Q: q, Regular: isRegular(args)}
	switch {
	case args.Has("k"):
	case !kind.Binary():
		e.K = 2
	case measure.Weights != nil:
		e.K = len(measure.Weights) - 1
	}
	if !args.Has("n") || e.K == 0 || !hasOneDensity(args) {
		return e, errors.New("a random instance needs n, k, and either alpha or m or degree")
	}
	e.M = readConstraintCount(args, e.N, e.K)
	if args.Boolean("planted") {
		e.Plant = &measure
	}
	return e, nil
}

func hasOneDensity(args declare.Args) bool {
	given := 0
	for _, name := range []string{"alpha", "m", "degree"} {
		if args.Has(name) {
			given++
		}
	}
	return given == 1
}

// readConstraintCount returns m, or else the integer nearest to alpha·n or to degree·n/k.
func readConstraintCount(args declare.Args, n, k int) int {
	if args.Has("m") {
		return args.Integer("m")
	}
	count := args.Number("alpha") * float64(n)
	if args.Has("degree") {
		count = args.Number("degree") * float64(n) / float64(k)
	}
	const pastAnyLimit = 1 << 62 // and still an int
	return int(min(math.Round(count), pastAnyLimit))
}

// readInstance returns the given graph, or draws one. Then fits, if set, may refuse its size before
// any memory is taken.
func readInstance(
	ctx context.Context, args declare.Args, measure graph.Measure, fits func(graph.Ensemble) error,
) (*graph.Graph, error) {
	warnOfFullBias(ctx, measure)
	if args.Has("graph") {
		g := declare.Get[graphObject](args, "graph").Graph
		warnOfDropped(ctx, g, measure)
		return g, checkGivenGraph(args, g)
	}
	e, err := readEnsemble(args, measure)
	if err != nil {
		return nil, err
	}
	if fits != nil {
		if err := fits(e); err != nil {
			return nil, err
		}
	}
	return graph.Random(ctx, e, args.Seed())
}

// checkGivenGraph refuses the options of a random instance beside a graph. Those that only repeat what the graph is
// may stay, as they do in the parameters of a sweep.
func checkGivenGraph(args declare.Args, g *graph.Graph) error {
	switch {
	case args.Has("k") && args.Integer("k") != g.K():
		return fmt.Errorf("k = %d is not the size of the graph's constraints", args.Integer("k"))
	case args.Has("problem") && args.Text("problem") != g.Kind().Name():
		return fmt.Errorf("the graph's problem is %q, not %q", g.Kind().Name(), args.Text("problem"))
	case args.Has("q") && (g.Kind().Binary() || args.Integer("q") != g.Q()):
		return fmt.Errorf("q = %d is not the graph's number of colours; give q where the graph is made or read",
			args.Integer("q"))
	}
	return args.Exclusive("graph", "n", "alpha", "m", "degree", "kind", "ensemble", "planted")
}

// algorithmSeed is the seed of an algorithm on an instance, which the call's own seed may have drawn.
func algorithmSeed(args declare.Args) uint64 { return rng.Derive(args.Seed(), 1) }

func spinsOption(name, doc string) declare.Param {
	readSpin := func(v lua.LValue) (any, bool) {
		x, _ := v.(lua.LNumber)
		isColour := x >= 1 && x <= graph.MaxColours && x == lua.LNumber(int8(x))
		return int8(x), isColour || x == -1
	}
	return declare.ListOf[int8](declare.Custom(name, "integer", "1 or −1, or a colour", doc, readSpin))
}

var (
	keepSpinsOption = declare.Boolean("keep_spins", "false leaves the assignment out of the result").Or(true)

	assignmentResults = declare.List{
		declare.Result("violated", "integer", "the number of violated constraints at the end, by a recount"),
		declare.Result("u0", "number", "violated constraints per variable"),
		declare.Result("freezing", "number", "freezing constraints per variable"),
		declare.Result("solved", "boolean", "whether no constraint is violated"),
		declare.Result("spins", "integer[]", "the final assignment"),
	}
)

// assignmentRow makes the assignmentResults. It reads the keepSpinsOption.
func assignmentRow(args declare.Args, g *graph.Graph, spins []int8, violated, freezing int) value.Record {
	row := value.Row(
		"violated", violated,
		"u0", perVariable(violated, g),
		"freezing", perVariable(freezing, g),
		"solved", violated == 0,
	)
	if args.Boolean("keep_spins") {
		return row.With("spins", spins)
	}
	return row
}

func perVariable(count int, g *graph.Graph) float64 { return float64(count) / float64(max(g.N(), 1)) }
