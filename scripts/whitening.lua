-- Past the paper: are the solutions that annealing finds frozen?
local args = csp.args({k = 5, alpha = {9, 9.3, 9.6}, eps = {0, 0.15}, out = "figures"}, {
  smoke = {n = 200, tau = 2000, samples = 2, alpha = {8}},
  quick = {n = 1000, tau = 100000, samples = 16},
  paper = {n = 100000, tau = 1000000, samples = 10},
})
csp.study.announce(args, csp.study.annealing_seconds{args} * args.samples * #args.alpha * #args.eps)

local found = csp.sweep{
  name = "whitening",
  over = {alpha = args.alpha, eps = args.eps}, samples = args.samples,
  fixed = {k = args.k, n = args.n, tau = args.tau},
  run = function(p)
    local graph = csp.graph.random{n = p.n, k = p.k, alpha = p.alpha}
    local run = csp.anneal.run{graph = graph, eps = p.eps, tau = p.tau, t_max = 0.25, stop = true}
    local white = run.solved and graph:whiten(run.spins) or {}
    return {solved = run.solved, frozen = white.frozen, rounds = white.rounds, trace = white.trace}
  end,
}
-- The control: planted solutions are typical, so they freeze where the theory says.
local rigidity = csp.model.bounds{k = args.k}.alpha_rigidity
local planted = csp.sweep{
  name = "whitening_planted",
  over = {ratio = csp.range(0.85, 1.2, 0.05)}, samples = 4,
  fixed = {k = args.k, n = math.min(20 * args.n, 1e5)},
  derive = function(p) return {alpha = p.ratio * rigidity} end,
  run = function(p)
    local graph = csp.graph.random{n = p.n, k = p.k, alpha = p.alpha, planted = true}
    return {frozen = graph:whiten(graph:planted()).frozen}
  end,
}

local solutions, traces = csp.rows.filter(found, {solved = true}), {}
csp.print(csp.rows.average(solutions, {"frozen", "rounds"}, {"alpha", "eps"}), {
  title = ("Solutions from %d tries each (the paper expects algorithms to find unfrozen ones)"):format(args.samples),
  digits = 3,
})
for _, group in ipairs(csp.rows.group(solutions, {"alpha", "eps"})) do
  for t, share in ipairs(group.rows[1].trace) do
    table.insert(traces, {alpha = group.alpha, eps = group.eps, round = t - 1, share = share})
  end
end

csp.plot.panels{width = 9, file = csp.study.files(args, "whitening"), panels = {
  {data = traces, x = "round", y = "share", by = {"alpha", "eps"}, ylabel = "share not yet white",
    title = "Whitening of annealed solutions"},
  {kind = "points", data = csp.rows.average(planted, "frozen", "alpha"), x = "alpha", y = "frozen", label = "planted",
    title = "Frozen variables, k = " .. args.k, layers = {
      {kind = "curve", label = "hard fields",
        fn = function(alpha) return csp.model.rs{k = args.k, alpha = alpha}.hard_fraction end},
      {kind = "points", data = csp.rows.average(solutions, "frozen", "alpha"), label = "annealed"},
    }},
}}
