-- Annealing with bias: u0 against ε with parabolas, and their minima against τ.
--
-- u0 is the number of violated constraints per variable after τ sweeps of annealing under the bias ε.
-- The bias at which it is least is ε_SA. With scale=long, it also finds the algorithmic threshold at that bias.
local biases = {0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28}
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {5}, eps = biases, densities = 1, n = 1000, tau = {30, 100, 300}, graphs = 3},
  quick = {eps = biases, densities = 1, n = 1e4, tau = {100, 300, 1e3, 3e3}, graphs = 6},
  long = {n = 1e4, graphs = 2, max_tau = 1e6, data = ""},
  paper = {eps = biases, densities = 3, n = 1e5, tau = {1e3, 1e4, 1e5, 1e6}, graphs = 10},
})

-- The paper's values of α for each k, of which the first args.densities are used. The figure shows the first.
local densities = {
  [4] = {4.8, 4.75, 4.7},
  [5] = {9.9, 9.8, 9.7},
  [6] = {20, 19.5, 19},
}

local BATCH_SIZE = 64
-- The minimum is so flat that the biases this near to it count as the best one.
local NEAR_BEST = 0.045

--- Anneals replicas of one graph at every bias.
---@param point table options of csp.anneal.batch
---@return table[] # for each bias, the mean u0 and its gain: how far it lies below that of the first bias
local function anneal_graph(point)
  local means = csp.rows.average(csp.anneal.batch(point), "u0", "eps")
  return csp.rows.map(means, function(mean)
    return {eps = mean.eps, u0 = mean.u0, gain = means[1].u0 - mean.u0}
  end)
end

--- u0 at every bias, on new graphs for each τ.
---@return table[]
local function anneal_new_graphs()
  local points = {}
  for _, k in ipairs(args.k) do
    local alphas = densities[k] or error(("there are densities for k = 4, 5 and 6, and none for k = %s"):format(k), 0)
    if args.densities > #alphas then
      error(("densities must be at most %d, got %s"):format(#alphas, args.densities), 0)
    end
    for i = 1, args.densities do
      for _, tau in ipairs(args.tau) do
        table.insert(points, {k = k, alpha = alphas[i], n = args.n, tau = tau})
      end
    end
  end
  csp.study.announce(args, csp.study.annealing_seconds(points, true) * args.graphs)

  -- The biases divide the replicas of a batch among them. Replicas share a graph, so each graph gives one
  -- independent mean for each bias.
  local replicas = math.max(math.floor(BATCH_SIZE / #args.eps), 1)
  return csp.sweep{
    name = "annealing_bias",
    over = points,
    samples = args.graphs,
    fixed = {eps = args.eps, replicas = replicas, keep_spins = false},
    run = anneal_graph,
  }
end

--- A parabola through u0 against ε, for each k, α and τ.
---@param rows table[]
---@param graphs string? the column that tells the graphs apart, for rows without errors
---@return table[] # the results of csp.anneal.optimal_bias
local function fit_parabolas(rows, graphs)
  return csp.rows.map(csp.rows.group(rows, {"k", "alpha", "tau"}), function(cooling)
    local k, alpha, tau = cooling.k, cooling.alpha, cooling.tau
    local found, fit = pcall(csp.anneal.optimal_bias, {data = cooling.rows, graphs = graphs})
    if not found then
      io.stderr:write(("warning: no minimum at k = %d, alpha = %g, tau = %g: %s\n"):format(k, alpha, tau, fit))
      return nil
    end
    return csp.rows.merge({k = k, alpha = alpha, tau = tau}, fit)
  end)
end

--- Prints the largest gain at the longest τ of each density.
---@param runs table[]
local function print_gains(runs)
  local gains = csp.rows.map(csp.rows.group(runs, {"k", "alpha"}), function(model)
    local best = csp.rows.sort(csp.rows.average(model.rows, "gain", {"tau", "eps"}), {"-tau", "-gain"})[1]
    return csp.rows.merge(model, best, {standard_errors = best.gain / best.gain_err})
  end)
  csp.print(gains, {
    title = ("How far the best bias lowers u0 below that of ε = %g, graph by graph"):format(args.eps[1]),
    columns = {"k", "alpha", "tau", "eps", "gain", "standard_errors"},
    digits = 3,
    join_errors = true,
  })
end

---@param rows table[]
---@param column string
---@return integer # how many values the column has
local function count_values(rows, column)
  return #csp.rows.group(rows, column)
end

--- The rows of the densities at which the long run tries the most biases.
---@param runs table[]
---@return table[]
local function scans_of(runs)
  local tried, most = {}, 0
  for _, density in ipairs(csp.rows.group(runs, "alpha")) do
    tried[density.alpha] = count_values(density.rows, "eps")
    most = math.max(most, tried[density.alpha])
  end
  return csp.rows.filter(runs, function(run) return tried[run.alpha] == most end)
end

--- The biases that stand for the best one: those near ε_SA at the longest τ that every density has tried.
---@param runs table[] those of one k
---@param minima table[] those of that k
---@return table[] # a row with eps for each
local function best_biases(runs, minima)
  local latest = csp.rows.sort(csp.rows.average(minima, "eps_sa", "tau"), "-tau")[1]
  local all_densities = count_values(runs, "alpha")
  return csp.rows.filter(csp.rows.group(runs, "eps"), function(bias)
    local is_everywhere = count_values(bias.rows, "alpha") == all_densities
    return is_everywhere and math.abs(bias.eps - latest.eps_sa) <= NEAR_BEST
  end)
end

--- The algorithmic threshold at the best biases, for each range of τ.
---@param runs table[] those of one k
---@param minima table[] those of that k
---@return table[]
local function thresholds_of(runs, minima)
  local best = #minima > 0 and best_biases(runs, minima) or {}
  if #best == 0 then
    io.stderr:write(("warning: at k = %d no bias near the best one was tried at every density\n"):format(runs[1].k))
    return {}
  end
  local near_best = csp.rows.filter(runs, function(run) return #csp.rows.filter(best, {eps = run.eps}) > 0 end)
  local key = {k = runs[1].k, eps = table.concat(csp.rows.column(best, "eps"), ", ")}
  return csp.rows.map(csp.study.threshold_drift(near_best), function(range) return csp.rows.merge(key, range) end)
end

---@param runs table[]
---@param minima table[]
local function print_thresholds(runs, minima)
  local thresholds, decays = {}, {}
  for _, k in ipairs(args.k) do
    for _, range in ipairs(thresholds_of(csp.rows.filter(runs, {k = k}), csp.rows.filter(minima, {k = k}))) do
      table.insert(thresholds, range)
      for _, decay in ipairs(range.decays) do
        table.insert(decays, csp.rows.merge(range, decay))
      end
    end
  end
  csp.print(decays, {
    title = "Decays at the best bias",
    columns = {"k", "from_tau", "to_tau", "alpha", "class", "curvature", "exponent"},
    join_errors = true,
  })
  csp.print(thresholds, {
    title = "Thresholds at the best bias (the paper: a little below 4.8, above 9.9, and a little below 20)",
    columns = {"k", "eps", "from_tau", "to_tau", "alpha_algo", "bracketed"},
    digits = 3,
    join_errors = true,
  })
end

local runs, minima
if args.scale == "long" then
  runs = csp.study.long_annealing(args)
  minima = fit_parabolas(scans_of(runs))
else
  runs = anneal_new_graphs()
  minima = fit_parabolas(runs, "sample")
end
assert(#minima > 0, "no parabola has a minimum; raise n")
csp.print(minima, {
  title = "Minima of the parabolas (the paper: ε_SA > 0, above ε_opt, and nearly independent of τ)",
  columns = {"k", "alpha", "tau", "eps_sa", "u0", "bracketed"},
  digits = 4,
  join_errors = true,
})
if args.scale == "long" then
  print_thresholds(runs, minima)
else
  print_gains(runs)
end

--- One field of some fits, which is a list of rows, as one list with their τ.
---@param fits table[]
---@param field string
---@return table[]
local function with_times(fits, field)
  local rows = {}
  for _, fit in ipairs(fits) do
    for _, row in ipairs(fit[field]) do
      table.insert(rows, csp.rows.merge(row, {tau = fit.tau}))
    end
  end
  return rows
end

-- Each k has a column of the figure: the parabolas, their least energy, and its bias.
local columns = csp.rows.group(minima, "k")
local panels = {}
for i, column in ipairs(columns) do
  local wanted = csp.rows.filter(column.rows, {alpha = densities[column.k][1]})
  local shown = #wanted > 0 and wanted or csp.rows.group(column.rows, "alpha")[1].rows
  panels[i] = {
    title = ("k = %d, α = %g"):format(column.k, shown[1].alpha),
    data = with_times(shown, "points"),
    kind = "points", x = "eps", y = "u0", by = "tau", logy = true,
    layers = {{data = with_times(shown, "curve"), by = "tau"}},
  }
  local against_tau = {
    data = column.rows,
    kind = "linespoints", x = "tau", by = "alpha", logx = true,
  }
  panels[#columns + i] = csp.rows.merge(against_tau, {y = "u0", ylabel = [[$u_0(\varepsilon_{\rm SA})$]], logy = true})
  panels[2 * #columns + i] = csp.rows.merge(against_tau, {y = "eps_sa", ylabel = [[$\varepsilon_{\rm SA}$]]})
end
csp.plot.panels{
  panels = panels,
  columns = #columns, width = 8, height = 6,
  file = csp.study.files(args, "annealing_bias"),
}
