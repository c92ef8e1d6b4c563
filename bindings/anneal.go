package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/anneal"
	"csplua/core/decay"
	"csplua/core/fit"
	"csplua/core/graph"
	"csplua/core/search"
	"csplua/core/value"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/system"
	"csplua/internal/warn"
)

var annealModule = declare.Module{
	Name: "csp.anneal",
	Functions: []declare.Function{
		annealRun,
		annealBatch,
		annealChain,
		annealFocused,
		annealDecay,
		annealThreshold,
		annealOptimalBias,
	},
}

// annealVersion is the numerical version of the annealing kernels.
const annealVersion = 2

const (
	bytesPerReplica = 3000 // its result, as a Lua table
	plantedStart    = "planted"
)

var (
	orderOption = declare.Choice("order", "the order in which spins are tried; the paper's is random. "+
		"Sequential sweeps of two-valued variables need not be ergodic on small or sparse instances",
		"random", "sequential").Or("random")
	startOption = declare.Custom("start", `integer[]|"planted"`, startSpins.Accepts+`; or "planted"`,
		`the first assignment; by default a random one. "planted" is the graph's hidden one, `+
			"which planted = true then draws in equilibrium at the first temperature; "+
			"a given graph is in equilibrium only at the beta and eps that it was planted with", readStartOption)
	startSpins = spinsOption("start", "")

	coolingOptions declare.List = declare.Params(
		declare.Integer("tau", 0, maxSweeps, "the number of steps of the temperature; there are tau + 1 sweeps").
			Or(1000),
		declare.Number("t_max", 0, unbounded,
			"the temperature of the first sweep, unless tau = 0 makes that the last").Or(0.5),
		declare.Number("t_min", 0, unbounded, "the temperature of the last sweep").Or(0.0),
		declare.Number("temperature", 0, unbounded, "a constant temperature, as beta and w0 also give"),
		declare.ListOf[float64](declare.Number("schedule", 0, unbounded,
			"the temperature of each sweep, in place of tau, t_max, t_min and temperature")),
		orderOption,
		startOption,
		declare.Boolean("stop", "ends the run at the first solution").Or(false),
		traceOption,
		timeOptions,
		declare.Boolean("overlap", "also returns the overlap with the start, at the end and in the trace; "+
			`start = "planted", trace = "log", every, times and waits imply it`).Or(false),
		keepSpinsOption,
	)
	annealResults declare.List = declare.Params(
		searchResults,
		declare.Result("order", "string", "the order in which spins were tried, since the energy depends on it"),
		declare.Result("overlap", "number?",
			"with the start: (q·a − 1)/(q − 1) if the share a of the spins agrees, with q = 2 or the colours"),
		declare.Result("trace", "table[]?", "rows of sweep, temperature, u and freezing: "+
			"the violated and the freezing constraints per variable; and of overlap, if that is returned"),
		correlationsResult,
	)
)

func readStartOption(v lua.LValue) (any, bool) {
	if v == lua.LString(plantedStart) {
		return plantedStart, true
	}
	return startSpins.Read(v)
}

func startsPlanted(args declare.Args) bool {
	_, isName := args.Value("start").(string)
	return isName
}

// scheduleNames are the coolingOptions that give temperatures.
var scheduleNames = []string{"schedule", "temperature", "t_max", "t_min"}

// readMoves reads what a run and a chain share: the measureOptions, a constant temperature, the order and the seed.
func readMoves(args declare.Args) (anneal.Params, error) {
	measure, err := readMeasure(args)
	return anneal.Params{
		Measure:    measure,
		TMax:       args.Number("temperature"),
		TMin:       args.Number("temperature"),
		Sequential: args.Text("order") == "sequential",
		Seed:       algorithmSeed(args),
	}, err
}

// readCooling reads the measureOptions, the coolingOptions but for the start, and the seed.
func readCooling(args declare.Args) (anneal.Params, error) {
	p, err := readMoves(args)
	p.Tau = args.Integer("tau")
	p.Schedule = args.Numbers("schedule")
	p.Stop = args.Boolean("stop")
	setByMeasure := p.Measure.W0 > 0 || args.Has("beta")
	if setByMeasure && slices.ContainsFunc(scheduleNames, args.Has) {
		return p, errors.New("beta and w0 fix the temperature, so they go with tau alone")
	}
	// An infinite beta leaves the temperature at 0, and any other acts through the measure.
	if !args.Has("beta") && !args.Has("temperature") {
		p.TMax = args.Number("t_max")
		p.TMin = args.Number("t_min")
	}

	evenly := max(max(p.Tau, len(p.Schedule))/tracePoints, 1)
	observation, every, timesErr := readObservation(args, p.Sweeps(), evenly)
	p.TraceEvery = every
	if wantsOverlap(args) {
		p.Observe = &observation
	}
	return p, cmp.Or(
		err,
		args.Exclusive("schedule", "tau", "t_max", "t_min", "temperature"),
		args.Exclusive("temperature", "t_max", "t_min"),
		timesErr,
	)
}

// wantsOverlap reports whether the option overlap is set, or another that implies it.
func wantsOverlap(args declare.Args) bool {
	choosesTimes := args.Value("trace") == logTrace || args.Has("every") || args.Has("times") || args.Has("waits")
	return args.Boolean("overlap") || startsPlanted(args) || choosesTimes
}

// readStartedInstance is readInstance for some parameters, whose start it sets.
func readStartedInstance(
	ctx context.Context, args declare.Args, p *anneal.Params, fits func(graph.Ensemble) error,
) (*graph.Graph, error) {
	if !startsPlanted(args) {
		p.Start = declare.Get[[]int8](args, "start")
		return readInstance(ctx, args, p.Measure, fits)
	}
	measure := p.Measure
	if !args.Has("graph") {
		if !args.Boolean("planted") {
			return nil, errors.New(`start = "planted" needs planted = true, or a planted graph`)
		}
		e, err := readEnsemble(args, measure)
		if err != nil {
			return nil, err
		}
		measure, err = p.Equilibrium(e.Kind, e.K)
		if err != nil {
			return nil, err
		}
		warnOfFullBias(ctx, p.Measure) // the equilibrium has weights in place of that eps
	}
	g, err := readInstance(ctx, args, measure, fits)
	if err != nil {
		return nil, err
	}
	if g.Planted == nil {
		return nil, errors.New(`start = "planted" needs a planted graph, and this one hides no assignment`)
	}
	p.Start = g.Planted
	return g, nil
}

// warnOfIdleTemperature is for a call that gives a temperature.
func warnOfIdleTemperature(ctx context.Context, m graph.Measure) {
	if m.Weights != nil && !slices.Contains(m.Weights, 0) {
		warn.Printf(ctx, "the temperature has no effect: it acts through the weights that are 0, and there are none")
	}
}

// readAnnealing reads the instance and the parameters, and refuses replicas that would not fit in memory.
func readAnnealing(ctx context.Context, args declare.Args, replicas int) (*graph.Graph, anneal.Params, error) {
	p, err := readCooling(args)
	if err != nil {
		return nil, p, err
	}
	if slices.ContainsFunc(scheduleNames, args.Has) {
		warnOfIdleTemperature(ctx, p.Measure)
	}
	observation := cmp.Or(p.Observe, &anneal.Observation{})
	if err := checkTraceMemory(*observation, p.Sweeps(), p.TraceEvery, replicas); err != nil {
		return nil, p, err
	}
	spinsFit := func(n int) error {
		if !args.Boolean("keep_spins") {
			return nil
		}
		return checkSpinsMemory(n, replicas)
	}
	allFits := func(e graph.Ensemble) error {
		return cmp.Or(anneal.CheckMemory(e.N, e.M, e.K, replicas), spinsFit(e.N))
	}
	g, err := readStartedInstance(ctx, args, &p, allFits)
	if err != nil {
		return nil, p, err
	}
	return g, p, spinsFit(g.N())
}

// annealRow makes the annealResults.
func annealRow(args declare.Args, g *graph.Graph, p anneal.Params, r anneal.Result) value.Record {
	end := search.Result{
		Spins:    r.Spins,
		Violated: r.Violated,
		Freezing: r.Freezing,
		Lowest:   r.Lowest,
		Moves:    r.Moves,
		Accepted: r.Accepted,
	}
	row := searchRow(args, g, end).With("order", args.Text("order"))
	if p.Observe != nil {
		return slices.Concat(row, observedRow(args, g, p, r))
	}
	var trace []value.Record
	for _, point := range r.Trace {
		trace = append(trace, tracePointRow(g, point))
	}
	return row.With("trace", listOrNil(trace))
}

// observedRow makes the overlap, the correlations and the trace of a run that was observed.
func observedRow(args declare.Args, g *graph.Graph, p anneal.Params, r anneal.Result) value.Record {
	found := p.Observed(r)
	row := withCorrelations(value.Row("overlap", found.Overlap), args, found)
	hasTimes := p.Observe.Times != nil || p.TraceEvery > 0
	isDeclined := args.Has("trace") && args.Value("trace") == false // the times may serve the correlations alone
	if !hasTimes || isDeclined {
		return row
	}
	trace := make([]value.Record, len(found.Trace))
	for i, point := range found.Trace {
		trace[i] = tracePointRow(g, point).With("overlap", point.Overlap)
	}
	return row.With("trace", trace)
}

var annealRun = declare.Function{
	Name: "csp.anneal.run",
	Summary: "The paper's simulated annealing: Metropolis dynamics for exp(−U/T) (1−eps)^F, " +
		"with the temperature T lowered in equal steps after each sweep. " +
		"U counts the violated constraints, and F the freezing ones. " +
		"With `weights`, each one that is 0 becomes exp(−1/T), and violated means of weight 0. " +
		`For "xor" and "coloring" there is no eps, and a move of a colouring tries one of the other colours.`,
	Options:   declare.Params(instanceOptions, measureOptions, coolingOptions, declare.Seed()),
	Results:   annealResults,
	Example:   "print(csp.anneal.run{n = 1000, k = 5, alpha = 9.9, eps = 0.15, tau = 1000}.u0)",
	Version:   annealVersion,
	OnlyWith:  map[int][]string{2: {"weights"}},
	Resumable: true,
	Solve:     annealOnce,
}

func annealOnce(ctx context.Context, args declare.Args) (any, error) {
	g, p, err := readAnnealing(ctx, args, 1)
	if err != nil {
		return nil, err
	}
	r, err := anneal.Run(ctx, g, p)
	if err != nil {
		return nil, err
	}
	return annealRow(args, g, p, r), nil
}

var annealBatch = declare.Function{
	Name: "csp.anneal.batch",
	Summary: "Anneals many replicas on one graph, 64 at a time in vector lanes. " +
		"Each has its own eps and random numbers; those of one group try the same spins in the same order. " +
		"A planted graph is drawn with their eps, or with eps = 0 and a warning if they differ.",
	Options: declare.Params(
		instanceOptions,
		declare.OneOrMore[float64](instanceEpsOption).Or([]float64{0}),
		declare.Integer("replicas", 1, 1e7, "the number of runs for each eps").Or(1),
		temperatureOptions,
		instanceWeightsOption,
		coolingOptions,
		declare.Seed(),
	),
	Rows: true,
	Results: declare.Params(
		declare.Result("eps", "number", "the replica's bias"),
		declare.Result("replica", "integer", "its number, from 1 for each eps"),
		annealResults,
	),
	Example: `local rows = csp.anneal.batch{n = 1000, k = 5, alpha = 9.9, eps = {0, 0.15}, replicas = 32, tau = 300}
csp.print(csp.rows.average(rows, "u0", "eps"))`,
	Version:   annealVersion,
	OnlyWith:  map[int][]string{2: {"weights", "planted"}},
	Resumable: true,
	Solve:     annealReplicas,
}

func annealReplicas(ctx context.Context, args declare.Args) (any, error) {
	perBias := args.Integer("replicas")
	count := perBias * len(args.Numbers("eps"))
	what := fmt.Sprintf("a batch of %d replicas", count)
	if err := system.CheckMemory(what, bytesPerReplica*float64(count)); err != nil {
		return nil, err
	}
	_, shared := soleBias(args.Numbers("eps"))
	if args.Boolean("planted") && startsPlanted(args) && !shared {
		return nil, errors.New("one planted start cannot be in equilibrium for several eps; " +
			"make a call for each, or pass graph = csp.graph.random{planted = true, eps = …, beta = …}")
	}
	g, p, err := readAnnealing(ctx, args, count)
	if err != nil {
		return nil, err
	}
	if args.Boolean("planted") && !shared {
		warn.Printf(ctx, "the replicas differ in eps but share one graph, which was planted with eps = 0; "+
			"to choose, pass graph = csp.graph.random{planted = true, eps = …}")
	}
	var biases []float64
	for _, eps := range args.Numbers("eps") {
		biases = append(biases, slices.Repeat([]float64{eps}, perBias)...)
	}
	results, err := anneal.Batch(ctx, g, p, biases)
	if err != nil {
		return nil, err
	}
	rows := make([]value.Record, len(results))
	for i, r := range results {
		rows[i] = slices.Concat(value.Row("eps", biases[i], "replica", i%perBias+1), annealRow(args, g, p, r))
	}
	return rows, nil
}

var annealChain = declare.Function{
	Name: "csp.anneal.chain",
	Summary: "The Markov chain of csp.anneal.run, to step, inspect and continue by hand. " +
		"With the same seed and temperatures, it makes the same moves.",
	Options: declare.Params(
		instanceOptions,
		measureOptions,
		declare.Number("temperature", 0, unbounded, "the temperature, as beta and w0 also give").Or(0.0),
		orderOption,
		startOption,
		declare.Seed(),
	),
	Returns: "Chain",
	Example: exampleChain + "chain:step(20)\nprint(chain.u, chain.overlap)",
	Version: chainVersion,
	Solve:   newChain,
}

func newChain(ctx context.Context, args declare.Args) (any, error) {
	p, err := readMoves(args)
	if err := cmp.Or(err, args.Exclusive("temperature", "beta", "w0")); err != nil {
		return nil, err
	}
	if args.Has("temperature") {
		warnOfIdleTemperature(ctx, p.Measure)
	}
	fits := func(e graph.Ensemble) error { return anneal.CheckMemory(e.N, e.M, e.K, 1) }
	g, err := readStartedInstance(ctx, args, &p, fits)
	if err != nil {
		return nil, err
	}
	if args.Has("graph") {
		return newChainObject(ctx, declare.Get[graphObject](args, "graph"), p) // its digest may be known already
	}
	return newChainObject(ctx, newGraphObject(g), p)
}

var annealFocused = focusedSearch("csp.anneal.focused")

// The analysis of many runs.

// energyOptions give final energies against some columns.
func energyOptions(columns string) declare.List {
	data := "rows or a query with " + columns + " and u0: independent runs, or means with u0_err"
	return declare.List{
		dataset.Option.Meaning(data).Must(),
		declare.Integer("n", 1, unbounded, "the size, which sets the error of a zero energy; "+
			"by default the column n, or else the least positive energy stands for 1/n"),
	}
}

// exampleRuns is Lua that makes the rows of a small sweep of annealing runs.
func exampleRuns(over, fixed string) string {
	return "local rows = csp.sweep{over = {" + over + "}, samples = 4,\n" +
		"  fixed = {k = 4, n = 2000, " + fixed + "keep_spins = false}, run = csp.anneal.run}\n"
}

var meanEnergiesResult = declare.Result("points", "table[]", "the mean energies, as rows with u0 and u0_err")

// meanEnergies averages the column u0 of some rows by another column. It reads the option n.
func meanEnergies(args declare.Args, rows dataset.Rows, by string) (fit.Data, error) {
	if err := rows.Check(by, "u0"); err != nil {
		return fit.Data{}, err
	}
	runs := fit.Data{X: rows.Numbers(by), Y: rows.Numbers("u0")}
	if rows.Have("u0_err") {
		if err := rows.Check("u0_err"); err != nil {
			return fit.Data{}, err
		}
		runs.Err = rows.Numbers("u0_err")
	}
	n := rows.First("n")
	if args.Has("n") {
		n = float64(args.Integer("n"))
	}
	resolution := 0.0 // unknown
	if n > 0 {
		resolution = 1 / n
	}
	return decay.Energies(runs, resolution)
}

func meanEnergyRows(by string, means fit.Data) []value.Record {
	rows := make([]value.Record, len(means.X))
	for i, x := range means.X {
		rows[i] = slices.Concat(value.Row(by, x), withError("u0", means.Y[i], means.Err[i]))
	}
	return rows
}

var annealDecay = declare.Function{
	Name: "csp.anneal.decay",
	Summary: "Classes u0 against tau by its curvature in a log–log plot. " +
		"It fits u0 itself, so that zero energies count.",
	Options: energyOptions("tau"),
	Results: declare.Params(
		declare.Result("class", `"faster"|"slower"|"power law"`,
			"whether u0 decays faster or slower than a power law, beyond two errors, or like one"),
		declare.Measured("curvature",
			"d² ln u0/d(ln τ)²; −math.huge if u0 reaches 0 before three points can measure it"),
		declare.Measured("exponent", "d ln u0/d ln τ, in the middle of the range of τ"),
		convergedResult,
		meanEnergiesResult,
	),
	Example: exampleRuns("tau = {10, 30, 100, 300}", "alpha = 5, ") + "print(csp.anneal.decay{data = rows}.class)",
	Version: 1,
	Run:     classifyDecay,
}

func classifyDecay(c *declare.Call) (any, error) {
	rows, err := dataset.Read(c)
	if err != nil {
		return nil, err
	}
	_, row, err := fitDecay(c.Args, rows)
	return row, err
}

// fitDecay returns the decay of some rows, and the results of csp.anneal.decay.
func fitDecay(args declare.Args, rows dataset.Rows) (decay.Decay, value.Record, error) {
	means, err := meanEnergies(args, rows, "tau")
	if err != nil {
		return decay.Decay{}, nil, err
	}
	d, err := decay.Fit(means)
	return d, decayRow(means, d), err
}

// decayRow makes the results of csp.anneal.decay.
func decayRow(means fit.Data, d decay.Decay) value.Record {
	return slices.Concat(
		value.Row("class", d.Class()),
		withError("curvature", d.Curvature, d.CurvatureErr),
		withError("exponent", d.Exponent, d.ExponentErr),
		value.Row("converged", d.Fit.Converged, "points", meanEnergyRows("tau", means)),
	)
}

var annealThreshold = declare.Function{
	Name: "csp.anneal.threshold",
	Summary: "The algorithmic threshold: the density at which the curvature of csp.anneal.decay changes sign. " +
		"It drifts with the range of tau.",
	Options: declare.Params(
		energyOptions("alpha, tau"),
		declare.Text("graphs", "the column that tells apart the graphs of a density, if each is annealed at every "+
			"tau by several replicas; the error then covers the spread between graphs. "+
			"It takes 5 graphs in all, at 3 densities or more"),
	),
	Results: declare.Params(
		declare.Measured("alpha_algo", "the threshold"),
		declare.Result("bracketed", "boolean", "false if it lies outside the densities given"),
		declare.Result("decays", "table[]", "for each alpha, the result of csp.anneal.decay"),
		declare.Result("spread", "number?", "with graphs: the shift of alpha by which one graph differs from "+
			"the ensemble, as a standard deviation"),
	),
	Example: exampleRuns("alpha = {4, 4.5, 5}, tau = {10, 30, 100, 300}", "") +
		"print(csp.anneal.threshold{data = rows}.alpha_algo)",
	Version: 1,
	Run:     algorithmicThreshold,
}

func algorithmicThreshold(c *declare.Call) (any, error) {
	rows, err := dataset.Read(c)
	if err != nil {
		return nil, err
	}
	groups, err := rows.Groups("alpha")
	if err != nil {
		return nil, err
	}
	if c.Has("graphs") {
		return thresholdOverGraphs(c.Args, groups)
	}
	alphas := make([]float64, len(groups))
	decays := make([]decay.Decay, len(groups))
	details := make([]value.Record, len(groups))
	for i, group := range groups {
		d, row, err := fitDecay(c.Args, group.Rows)
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", group.Name, err)
		}
		alphas[i] = group.First("alpha")
		decays[i] = d
		details[i] = slices.Concat(value.Row("alpha", alphas[i]), row)
	}
	t, err := decay.AlgorithmicThreshold(alphas, decays)
	return thresholdRow(t, details), err
}

func thresholdRow(t decay.Threshold, decays []value.Record) value.Record {
	return withError("alpha_algo", t.Alpha, t.Err).With("bracketed", t.Bracketed).With("decays", decays)
}

// thresholdOverGraphs takes the rows of each density.
func thresholdOverGraphs(args declare.Args, groups []dataset.Group) (value.Record, error) {
	densities := make([]decay.Density, len(groups))
	for i, group := range groups {
		densities[i].Alpha = group.First("alpha")
		graphs, err := group.Groups(args.Text("graphs"))
		if err != nil {
			return nil, err
		}
		for _, replicas := range graphs {
			means, err := meanEnergies(args, replicas.Rows, "tau")
			if err != nil {
				return nil, fmt.Errorf("at %s, %s: %w", group.Name, replicas.Name, err)
			}
			densities[i].Graphs = append(densities[i].Graphs, means)
		}
	}
	t, err := decay.ThresholdOverGraphs(densities)
	if err != nil {
		return nil, err
	}
	details := make([]value.Record, len(densities))
	for i, density := range densities {
		details[i] = slices.Concat(value.Row("alpha", density.Alpha), decayRow(t.Means[i], t.Decays[i]))
	}
	return thresholdRow(t.Threshold, details).With("spread", t.Spread), nil
}

var annealOptimalBias = declare.Function{
	Name:    "csp.anneal.optimal_bias",
	Summary: "The bias ε_SA that gives the least energy, from a parabola through u0 against eps.",
	Options: declare.Params(
		energyOptions("eps"),
		declare.Text("graphs", "the column that names each row's graph, if the biases share graphs; "+
			"the errors then come from leaving out one graph at a time"),
	),
	Results: declare.Params(
		declare.Measured("eps_sa", "the position of the minimum"),
		declare.Measured("u0", "the energy at the minimum"),
		declare.Result("bracketed", "boolean", "false if the minimum lies outside the biases given"),
		meanEnergiesResult,
		declare.Result("curve", "table[]", "rows of eps and u0 along the parabola"),
	),
	Example: exampleRuns("eps = csp.range(-0.2, 0.5, 0.1)", "alpha = 4.8, tau = 100, ") +
		"print(csp.anneal.optimal_bias{data = rows}.eps_sa)",
	Version: 1,
	Run:     annealingBias,
}

func annealingBias(c *declare.Call) (any, error) {
	rows, err := dataset.Read(c)
	if err != nil {
		return nil, err
	}
	means, err := meanEnergies(c.Args, rows, "eps")
	if err != nil {
		return nil, err
	}
	var best fit.Vertex
	if c.Has("graphs") {
		best, err = bestBiasOverGraphs(rows, c.Text("graphs"))
	} else {
		best, err = decay.BestBias(means)
	}
	if err != nil {
		return nil, err
	}
	return slices.Concat(withError("eps_sa", best.X, best.XErr), withError("u0", best.Y, best.YErr), value.Row(
		"bracketed", means.Brackets(best.X),
		"points", meanEnergyRows("eps", means),
		"curve", curveRows("eps", "u0", best.Fit.Model, means.X, false),
	)), nil
}

func bestBiasOverGraphs(rows dataset.Rows, graphColumn string) (fit.Vertex, error) {
	groups, err := rows.Groups(graphColumn)
	if err != nil {
		return fit.Vertex{}, err
	}
	graphs := make([]fit.Data, len(groups))
	for i, group := range groups {
		graphs[i] = fit.Data{X: group.Numbers("eps"), Y: group.Numbers("u0")}
	}
	return decay.BestBiasOverGraphs(graphs)
}
