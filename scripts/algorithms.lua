-- Past the paper: how far each algorithm gets on 3-SAT, 4-SAT and 5-colouring, beside the cavity thresholds.
--
-- Every algorithm is given the same graphs. The local searches get tau sweeps of N moves each, and annealing,
-- whose moves are cheaper, five times as many.
-- The densities run in equal steps over a range for each problem.
local args = csp.args({eps = 0.1, out = "figures"}, {
  smoke = {problems = {"3-SAT", "5-colouring"}, n = 60, tau = 100, densities = 2, samples = 2, thresholds = false},
  quick = {
    problems = {"3-SAT", "4-SAT", "5-colouring"}, n = 2000, tau = 3000, densities = 7, samples = 8,
    thresholds = true,
  },
  paper = {
    problems = {"3-SAT", "4-SAT", "5-colouring"}, n = 30000, tau = 100000, densities = 15, samples = 20,
    thresholds = true,
  },
})
local graphs = #args.problems * args.densities * args.samples
csp.study.announce(args, 5e-7 * args.n * args.tau * graphs)

-- The density of k-SAT is α, and that of colouring the mean degree.
local families = {
  ["3-SAT"] = {model = {problem = "sat", k = 3}, density = "alpha", from = 3.7, to = 4.3},
  ["4-SAT"] = {model = {problem = "sat", k = 4}, density = "alpha", from = 8.4, to = 9.9},
  ["5-colouring"] = {model = {problem = "coloring", q = 5}, density = "degree", from = 11, to = 13.4},
}

--- The algorithms that apply to a problem.
---@param point table with problem, tau and eps
---@return {name: string, solver: function, options: table}[]
local function algorithms_for(point)
  local search = {tau = point.tau}
  local cooling = {tau = 5 * point.tau, t_max = 0.25, stop = true}
  local algorithms = {
    {name = "annealing", solver = csp.anneal.run, options = cooling},
    {name = "focused", solver = csp.search.focused, options = search},
    {name = "probSAT", solver = csp.search.probsat, options = search},
    {name = "WalkSAT", solver = csp.search.walksat, options = search},
    {name = "BP, sampling", solver = csp.bp.decimate, options = {rule = "sample"}},
    {name = "BP, greedy", solver = csp.bp.decimate, options = {rule = "greedy"}},
    {name = "SP", solver = csp.sp.decimate, options = {tau = math.ceil(point.tau / 3)}},
  }
  if point.problem ~= "coloring" then -- which has no bias
    local biased = csp.rows.merge(cooling, {eps = point.eps})
    table.insert(algorithms, {name = "biased annealing", solver = csp.anneal.run, options = biased})
  end
  return algorithms
end

--- Runs every algorithm on one new graph.
---@param point table a model, with n, alpha or degree, tau and eps
---@return {algorithm: string, success: number}[]
local function try_algorithms(point)
  local graph = csp.graph.random{
    problem = point.problem, k = point.k, q = point.q,
    n = point.n, alpha = point.alpha, degree = point.degree,
  }
  return csp.rows.map(algorithms_for(point), function(algorithm)
    local run = algorithm.solver(csp.rows.merge(algorithm.options, {graph = graph, keep_spins = false}))
    -- A rescue is local search on the whole instance, after the surveys have failed.
    local success = run.solved and not run.rescued
    return {algorithm = algorithm.name, success = success and 1 or 0}
  end)
end

--- The cavity thresholds of a model.
---@param point table a model
---@return table # alpha_d, alpha_c and alpha_sat, and the same as mean degrees
local function cavity_thresholds(point)
  local options = {problem = point.problem, k = point.k, q = point.q, accuracy = "low"}
  return csp.rows.merge(
    csp.cavity.dynamic_threshold(options),
    csp.cavity.condensation_threshold(options),
    csp.cavity.sat_threshold(options)
  )
end

local models, points = {}, {}
for _, name in ipairs(args.problems) do
  local family = families[name] or error('problems are "3-SAT", "4-SAT" and "5-colouring", not ' .. name, 0)
  local model = csp.rows.merge(family.model, {family = name})
  table.insert(models, model)
  local step = (family.to - family.from) / math.max(args.densities - 1, 1)
  for _, density in ipairs(csp.range(family.from, family.to, step)) do
    table.insert(points, csp.rows.merge(model, {density = density, [family.density] = density}))
  end
end

local runs = csp.sweep{
  name = "algorithms",
  over = points,
  samples = args.samples,
  fixed = {n = args.n, tau = args.tau, eps = args.eps},
  run = try_algorithms,
}
local thresholds = {}
if args.thresholds then
  thresholds = csp.sweep{name = "algorithms_thresholds", over = models, run = cavity_thresholds}
end

--- Where the share solved falls through 1/2, by the estimator of Spearman and Kärber: the first density, less half
--- a step, plus the step times the sum of the shares. Its variance is step² Σ p(1−p)/samples, with p from Laplace's
--- rule. It is bracketed if most graphs are solved at the first density and few at the last.
---@param shares table[] rows of density, success and count, in equal and rising steps of the density
---@return {reach: number, reach_err: number, bracketed: boolean}
local function reach(shares)
  local step = (shares[#shares].density - shares[1].density) / math.max(#shares - 1, 1)
  local sum, variance = 0, 0
  for _, share in ipairs(shares) do
    local p = (share.success * share.count + 1) / (share.count + 2)
    sum = sum + share.success
    variance = variance + p * (1 - p) / share.count
  end
  return {
    reach = shares[1].density + step * (sum - 0.5),
    reach_err = step * math.sqrt(variance),
    bracketed = shares[1].success > 0.5 and shares[#shares].success < 0.5,
  }
end

local shares = csp.rows.average(runs, "success", {"family", "algorithm", "density"})
local reaches = csp.rows.map(csp.rows.group(shares, {"family", "algorithm"}), function(group)
  local estimate = reach(csp.rows.sort(group.rows, "density"))
  return csp.rows.merge({family = group.family, algorithm = group.algorithm}, estimate)
end)
csp.print(reaches, {
  title = ("The density at which half the graphs are solved, at N = %g and τ = %g"):format(args.n, args.tau),
  columns = {"family", "algorithm", "reach", "bracketed"},
  digits = 4,
  join_errors = true,
})

--- A vertical rule for each threshold of a family.
---@param name string
---@return table[]
local function threshold_rules(name)
  local known = csp.rows.filter(thresholds, {family = name})[1]
  if not known then
    return {}
  end
  local prefix = families[name].density .. "_"
  return {
    {kind = "vline", at = known[prefix .. "d"], color = 0, dash = "dotted", label = "dynamic"},
    {kind = "vline", at = known[prefix .. "c"], color = 0, dash = "dashed", label = "condensation"},
    {kind = "vline", at = known[prefix .. "sat"], color = 0, label = "satisfiability"},
  }
end

-- Curves often coincide. So one that may lie on another is dashed and has open markers, and none has error bars.
local figure_rows = {
  {title = "local moves", styles = {
    {label = "annealing", color = 1},
    {label = "biased annealing", color = 5, dash = "dashed"},
    {label = "focused", color = 2},
    {label = "probSAT", color = 3},
    {label = "WalkSAT", color = 4, dash = "dashed"},
  }},
  {title = "decimation", styles = {
    {label = "SP", color = 7},
    {label = "BP, greedy", color = 6},
    {label = "BP, sampling", color = 9},
  }},
}
for _, share in ipairs(shares) do
  share.success_err = nil
end

--- The shares that some algorithms solve of one family.
---@param name string
---@param row {title: string, styles: table[]}
---@return table
local function panel(name, row)
  local layers = threshold_rules(name)
  for _, style in ipairs(row.styles) do
    local curve = csp.rows.filter(shares, {family = name, algorithm = style.label})
    if #curve > 0 then
      table.insert(layers, csp.rows.merge(style, {data = curve, kind = "linespoints", x = "density", y = "success"}))
    end
  end
  return {
    title = name .. ": " .. row.title,
    xlabel = families[name].density == "alpha" and "α" or "mean degree",
    ylabel = "share solved",
    yrange = {-0.05, 1.05},
    layers = layers,
  }
end

local panels = {}
for _, row in ipairs(figure_rows) do
  for _, name in ipairs(args.problems) do
    table.insert(panels, panel(name, row))
  end
end
csp.plot.panels{
  panels = panels, legend = "shared",
  columns = #args.problems, width = 7.5, height = 6.5,
  file = csp.study.files(args, "algorithms"),
}
