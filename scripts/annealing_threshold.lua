-- Annealing without bias: u0 against α and against τ for several N, and the algorithmic threshold.
--
-- u0 is the number of violated constraints per variable after τ sweeps. Below the threshold α_algo it falls
-- faster than a power of τ, and above it more slowly.
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {4}, eps = 0, n = {1000, 2000}, tau = {10, 30, 100, 300}, samples = 3, max_moves = 1e6},
  quick = {eps = 0, n = {3e3, 1e4}, tau = {100, 300, 1e3, 3e3, 1e4}, samples = 4, max_moves = 1e8},
  long = {n = 1e4, graphs = 2, max_tau = 1e6, data = ""},
  paper = {eps = 0, n = {1e4, 1e5, 1e6}, tau = {100, 1e3, 1e4, 1e5, 1e6}, samples = 10, max_moves = 1e12},
})

-- For each k, the paper's α_algo, and values of α on both sides of it.
local paper = {[4] = 4.7, [5] = 9.6, [6] = 18.5}
local densities = {
  [4] = {4.5, 4.6, 4.7, 4.8},
  [5] = {9.2, 9.4, 9.6, 9.8},
  [6] = {17.5, 18, 18.5, 19},
}

--- u0 at every point, on a new graph for each sample.
---@return table[] runs
---@return table[] means
local function anneal_new_graphs()
  local points = {}
  for _, k in ipairs(args.k) do
    local alphas = assert(densities[k], "list densities for this k")
    for _, alpha in ipairs(alphas) do
      for _, n in ipairs(args.n) do
        for _, tau in ipairs(args.tau) do
          if n * tau <= args.max_moves then
            table.insert(points, {k = k, alpha = alpha, n = n, tau = tau})
          end
        end
      end
    end
  end
  csp.study.announce(args, csp.study.annealing_seconds(points) * args.samples)

  local runs = csp.sweep{
    name = "annealing",
    over = points,
    samples = args.samples,
    fixed = {eps = args.eps, keep_spins = false},
    run = csp.anneal.run,
  }
  return runs, csp.rows.average(runs, "u0", {"k", "alpha", "n", "tau"})
end

--- The part without bias of the long run.
---@return table[] runs
---@return table[] means
local function anneal_long()
  local runs, means = csp.study.long_annealing(args)
  return csp.rows.filter(runs, {eps = 0}), csp.rows.filter(means, {eps = 0})
end

local anneal = args.scale == "long" and anneal_long or anneal_new_graphs
local runs, means = anneal()

--- A panel of u0. One size gets points and solid lines, and the others broken lines of the same colours.
---@param k integer
---@param n integer the size that gets the points
---@param x string the column along the axis
---@param by string the column that tells the curves apart
---@return table
local function energy_panel(k, n, x, by)
  local title = ("k = %d, N = %g"):format(k, n)
  local layers = {}
  local other_sizes = csp.rows.filter(means, function(row) return row.k == k and row.n ~= n end)
  for i, size in ipairs(#other_sizes > 0 and csp.rows.group(other_sizes, "n") or {}) do
    local dash = ({"dashed", "dotted"})[i] or "dashdot"
    layers[i] = {data = size.rows, kind = "lines", by = by, dash = dash, label = ""}
    title = ("%s; %s %g"):format(title, dash, size.n)
  end
  return {
    title = title,
    data = csp.rows.filter(means, {k = k, n = n}),
    kind = "linespoints", x = x, y = "u0", by = by,
    logx = x == "tau", logy = true,
    layers = layers,
  }
end

local thresholds = {}
local panels = {}
for i, k in ipairs(args.k) do
  -- The fit takes the largest size that reached every τ.
  local n = csp.rows.sort(csp.rows.filter(runs, {k = k}), {"-tau", "-n"})[1].n
  local decays = {}
  for _, range in ipairs(csp.study.threshold_drift(csp.rows.filter(runs, {k = k, n = n}))) do
    table.insert(thresholds, csp.rows.merge({k = k, n = n, paper = paper[k]}, range))
    for _, decay in ipairs(range.decays) do
      table.insert(decays, csp.rows.merge({from_tau = range.from_tau, to_tau = range.to_tau}, decay))
    end
  end
  csp.print(decays, {
    title = "k = " .. k,
    columns = {"from_tau", "to_tau", "alpha", "class", "curvature", "exponent"},
    join_errors = true,
  })

  -- Each k has a column of the figure: u0 against α above, and against τ below.
  panels[i] = energy_panel(k, n, "alpha", "tau")
  panels[#args.k + i] = energy_panel(k, n, "tau", "alpha")
end

csp.print(thresholds, {
  title = "Algorithmic thresholds (the paper's are from τ up to 10⁶)",
  columns = {"k", "n", "from_tau", "to_tau", "alpha_algo", "paper", "bracketed"},
  digits = 4,
  join_errors = true,
})
csp.plot.panels{
  panels = panels,
  columns = #args.k, width = 8, height = 7,
  file = csp.study.files(args, "annealing_threshold"),
}
