-- Past the paper: does the bias help BP-guided decimation too?
--
-- Decimation sets a fraction of the variables by their marginals under belief propagation (BP), and repeats.
-- The rule "sample" draws random variables from their marginals, and has a theory: it should reach α_dec.
-- The rule "greedy" sets the most polarised ones to their likelier spins, and has none.
-- The study counts how often each ends in a solution, against the density α, the bias ε and the size N.
--
-- `samples` graphs are drawn at the largest N, and more at the smaller ones, where they are cheap.
-- Without `alpha`, each rule is tried where it begins to fail at k = 5.
local args = csp.args({k = 5, alpha = {}, eps = {0, 0.09}, rule = {"sample", "greedy"}, out = "figures"}, {
  smoke = {n = {40, 60}, samples = 2, fraction = 0.2, k = 4, alpha = {3, 5}, eps = {0}, tolerance = 0.01},
  quick = {n = {250, 1000, 4000}, samples = 8, fraction = 0.005, tolerance = 0.01},
  paper = {n = {1000, 4000, 16000}, samples = 50, fraction = 0.0005, tolerance = 0.001},
})
local default_densities = {sample = {7, 7.8, 8.2, 8.6, 9}, greedy = {9.4, 9.7, 9.85, 10}}
local largest = math.max(unpack(args.n))

--- Every graph to draw, with the rule that decimates it.
---@return table[] # rows with rule, n, alpha and sample
local function all_graphs()
  local points = {}
  for _, rule in ipairs(args.rule) do
    local densities = #args.alpha > 0 and args.alpha or default_densities[rule]
    assert(densities, 'rule must be "sample" or "greedy"')
    for _, n in ipairs(args.n) do
      for _, alpha in ipairs(densities) do
        for sample = 1, math.floor(args.samples * math.sqrt(largest / n)) do
          points[#points + 1] = {rule = rule, n = n, alpha = alpha, sample = sample}
        end
      end
    end
  end
  return points
end

local graphs = all_graphs()
local seconds = 0
for _, point in ipairs(graphs) do
  -- Fitted to runs at k = 5. A round costs about as much as two whole sweeps, and there are about 1/fraction.
  seconds = seconds + 2e-8 * args.k * point.alpha * point.n * math.min(1 / args.fraction, point.n) * #args.eps
end
csp.study.announce(args, seconds)

--- Decimates one graph under every bias. That they share the graph sharpens the comparison.
---@param point table with rule, n, k, alpha, fraction, tolerance and the list eps
---@return table[] # for each bias, its success (1 or 0) and its gain: that less the success of the first bias
local function decimate_graph(point)
  local graph = csp.graph.random{n = point.n, k = point.k, alpha = point.alpha}
  local baseline = nil
  return csp.rows.map(point.eps, function(eps)
    local run = csp.bp.decimate{
      graph = graph, eps = eps, rule = point.rule, fraction = point.fraction,
      tolerance = point.tolerance, max_sweeps = 8, keep_spins = false,
    }
    local success = run.solved and 1 or 0
    baseline = baseline or success
    return csp.rows.merge(run, {eps = eps, success = success, gain = success - baseline})
  end)
end

local thresholds = {}
if args.k >= 3 and args.k <= 20 then -- the range of the cavity solver
  thresholds = csp.sweep{
    name = "decimation_thresholds",
    over = {eps = args.eps},
    fixed = {k = args.k, accuracy = "low"},
    run = csp.cavity.decimation_threshold,
  }
end

local runs = csp.sweep{
  name = "decimation",
  over = graphs,
  fixed = {k = args.k, eps = args.eps, fraction = args.fraction, tolerance = args.tolerance},
  run = decimate_graph,
}

local rates = csp.rows.average(runs, "success", {"rule", "eps", "n", "alpha"})
for _, rate in ipairs(rates) do
  -- The binomial error, with p from Laplace's rule, so that a rate of 0 or 1 keeps an error.
  local successes = rate.success * rate.count
  local p = (successes + 1) / (rate.count + 2)
  rate.success_err = math.sqrt(p * (1 - p) / rate.count)
end
csp.print(thresholds, {title = "The threshold of the rule sample", columns = {"eps", "alpha_dec"}, join_errors = true})
csp.print(rates, {
  title = "Share of the instances that are solved",
  columns = {"rule", "eps", "n", "alpha", "success", "count"},
  digits = 3,
  join_errors = true,
})

csp.print(csp.rows.average(runs, "gain", {"rule", "eps", "n"}), {
  title = ("Gain in that share over ε = %g, on the same graphs"):format(args.eps[1]),
  columns = {"rule", "eps", "n", "gain", "count"},
  digits = 3,
  join_errors = true,
})

--- The panels of one rule, with a bias in each. They span the same densities, so that they can be compared.
---@param rule string
---@return table[]
local function panels_of(rule)
  local shown = csp.rows.map(csp.rows.filter(rates, {rule = rule}), function(rate)
    return csp.rows.merge(rate, {N = rate.n})
  end)
  local theory = rule == "sample" and thresholds or {}
  local densities = csp.rows.column(shown, "alpha")
  for _, threshold in ipairs(theory) do
    densities[#densities + 1] = threshold.alpha_dec
  end
  local low, high = math.min(unpack(densities)), math.max(unpack(densities))

  return csp.rows.map(args.eps, function(eps)
    local alpha_dec = (csp.rows.filter(theory, {eps = eps})[1] or {}).alpha_dec
    return {
      title = ("%s, k = %d, ε = %g"):format(rule, args.k, eps),
      data = csp.rows.filter(shown, {eps = eps}),
      kind = "linespoints", x = "alpha", y = "success", by = "N",
      ylabel = "share solved",
      xrange = {low - 0.05, high + 0.05},
      yrange = {-0.15, 1.15},
      layers = alpha_dec and {{kind = "vline", at = alpha_dec, label = "α_{dec}", dash = "dashed"}},
    }
  end)
end

local panels = {}
for _, rule in ipairs(args.rule) do
  for _, panel in ipairs(panels_of(rule)) do
    table.insert(panels, panel)
  end
end
csp.plot.panels{
  panels = panels, legend = "shared",
  columns = #args.eps, width = 9.5, height = 7,
  file = csp.study.files(args, "decimation"),
}
