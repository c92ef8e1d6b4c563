-- Past the paper: are the solutions that annealing finds frozen?
--
-- Whitening marks, round by round, each variable that no constraint pins down once the marked ones are free.
-- The variables that it never marks are frozen.
local args = csp.args({k = 5, alpha = {9, 9.3, 9.6}, eps = {0, 0.15}, out = "figures"}, {
  smoke = {n = 200, tau = 2000, samples = 2, alpha = {8}},
  quick = {n = 1000, tau = 100000, samples = 16},
  paper = {n = 100000, tau = 1000000, samples = 10},
})
csp.study.announce(args, csp.study.annealing_seconds{args} * args.samples * #args.alpha * #args.eps)

--- Anneals a new graph, and whitens the solution if it finds one.
---@param point table with n, k, alpha, eps and tau
---@return table
local function whiten_annealed(point)
  local graph = csp.graph.random{n = point.n, k = point.k, alpha = point.alpha}
  local run = csp.anneal.run{graph = graph, eps = point.eps, tau = point.tau, t_max = 0.25, stop = true}
  local whitening = run.solved and graph:whiten(run.spins) or {}
  return {solved = run.solved, frozen = whitening.frozen, rounds = whitening.rounds, trace = whitening.trace}
end

--- Whitens the solution that is planted in a new graph.
---@param point table with n, k and alpha
---@return {frozen: number}
local function whiten_planted(point)
  local graph = csp.graph.random{n = point.n, k = point.k, alpha = point.alpha, planted = true}
  return {frozen = graph:whiten(graph:planted()).frozen}
end

-- The frozen share of annealed solutions, and the rounds that whitening takes, at each density and bias.
local annealed = csp.sweep{
  name = "whitening",
  over = {alpha = args.alpha, eps = args.eps},
  samples = args.samples,
  fixed = {k = args.k, n = args.n, tau = args.tau},
  run = whiten_annealed,
}

-- The control: the frozen share of planted solutions, on both sides of the rigidity threshold.
-- They are typical, so they freeze where the theory says.
local rigidity = csp.model.bounds{k = args.k}.alpha_rigidity
local planted = csp.sweep{
  name = "whitening_planted",
  over = {ratio = csp.range(0.85, 1.2, 0.05)},
  samples = 4,
  fixed = {k = args.k, n = math.min(20 * args.n, 1e5)},
  derive = function(point) return {alpha = point.ratio * rigidity} end,
  run = whiten_planted,
}

local solutions = csp.rows.filter(annealed, {solved = true})
csp.print(csp.rows.average(solutions, {"frozen", "rounds"}, {"alpha", "eps"}), {
  title = ("Solutions from %d tries each (the paper expects algorithms to find unfrozen ones)"):format(args.samples),
  digits = 3,
  join_errors = true,
})

-- The course of whitening, for the first solution at each density and bias.
local traces = {}
local longest = 1
for _, group in ipairs(csp.rows.group(solutions, {"alpha", "eps"})) do
  longest = math.max(longest, #group.rows[1].trace)
  for i, share in ipairs(group.rows[1].trace) do
    table.insert(traces, {alpha = group.alpha, eps = group.eps, round = i - 1, share = share})
  end
end

--- The theory's share of frozen variables in a typical solution.
---@param alpha number
---@return number
local function hard_fraction(alpha)
  return csp.model.rs{k = args.k, alpha = alpha}.hard_fraction
end

local traces_panel = {
  title = "Whitening of annealed solutions",
  ylabel = "share not yet white",
  xrange = {0, 1.35 * longest}, -- with room for the legend
  legend = "inside",
  data = traces,
  x = "round", y = "share", by = {"alpha", "eps"},
}
local frozen_panel = {
  title = "Frozen variables, k = " .. args.k,
  ylabel = "share frozen",
  legend = "inside",
  data = csp.rows.average(planted, "frozen", "alpha"),
  kind = "points", x = "alpha", y = "frozen", label = "planted",
  layers = {
    {kind = "curve", fn = hard_fraction, dash = "dotted", label = "hard fields"},
    {kind = "points", data = csp.rows.average(solutions, "frozen", "alpha"), label = "annealed"},
  },
}
csp.plot.panels{panels = {traces_panel, frozen_panel}, file = csp.study.files(args, "whitening")}
