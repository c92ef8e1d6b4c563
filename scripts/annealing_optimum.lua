-- The decay of the annealed energy at the tip of the RS phase, (α_opt, ε_opt).
--
-- The energy u0 is the number of violated constraints per variable after τ sweeps. If it falls as a power
-- of τ or faster, annealing reaches solutions there.
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {4}, n = {1000}, tau = {10, 30, 100}, samples = 3, max_moves = 1e6},
  quick = {n = {1e4, 3e4}, tau = {100, 300, 1e3, 3e3, 1e4}, samples = 8, max_moves = 1e8},
  long = {n = 1e4, graphs = 2, max_tau = 1e6, data = ""},
  paper = {n = {1e4, 1e5, 1e6}, tau = {100, 1e3, 1e4, 1e5, 1e6}, samples = 10, max_moves = 1e11},
})

local PAPER_SLOPE = -0.61

--- Whether a run, which makes N τ moves, is within the budget.
---@param point table with n and tau
---@return boolean
local function affordable(point)
  return point.n * point.tau <= args.max_moves
end

---@param x number
---@return number
local function to_three_decimals(x)
  return tonumber(("%.3f"):format(x))
end

--- u0 at the tip, on a new graph for each sample.
---@return table[] # groups of rows, each for one decay
---@return table[] means
local function anneal_new_graphs()
  -- This sweep measures nothing: it lists the affordable points of the grid.
  local sizes = csp.sweep{
    over = {k = args.k, n = args.n, tau = args.tau},
    where = affordable,
    run = csp.rows.merge,
  }
  csp.study.announce(args, csp.study.annealing_seconds(sizes) * args.samples)

  -- The tip of the RS phase for each k, from the cavity equations.
  local optima = csp.sweep{
    name = "optima",
    over = {k = args.k},
    run = csp.cavity.optimal_bias,
  }

  --- The tip for a point's k. It is rounded, so that stored runs outlast a change in its last digits.
  ---@param point table with k
  ---@return {alpha: number, eps: number}
  local function tip(point)
    local best = csp.rows.filter(optima, {k = point.k})[1]
    return {alpha = to_three_decimals(best.alpha_opt), eps = to_three_decimals(best.eps_opt)}
  end

  local runs = csp.sweep{
    name = "annealing_optimum",
    over = sizes,
    samples = args.samples,
    fixed = {keep_spins = false},
    derive = tip,
    run = csp.anneal.run,
  }
  return csp.rows.group(runs, {"k", "alpha", "eps", "n"}), csp.rows.average(runs, "u0", {"k", "n", "tau"})
end

--- The tips in the long run. Its errors are those of replicas, so each graph gets a decay of its own.
---@return table[] # groups of rows, each for one decay
---@return table[] means
local function anneal_long()
  local runs, means = csp.study.long_annealing(args)
  local graphs = csp.rows.group(csp.rows.filter(runs, {tip = true}), {"k", "alpha", "eps", "n", "graph"})
  assert(#graphs > 0, "the data have no rows at the tip")
  return graphs, csp.rows.filter(means, {tip = true})
end

local is_long = args.scale == "long"
local anneal = is_long and anneal_long or anneal_new_graphs
local groups, means = anneal()

--- The slope of ln u0 against ln τ between the last two of some means, unless the energy has vanished.
---@param points table[] with tau, u0 and u0_err, in order of tau
---@return table
local function last_slope(points)
  local before, last = points[#points - 1], points[#points]
  if before.u0 == 0 or last.u0 == 0 then
    return {max_tau = last.tau}
  end
  local span = math.log(last.tau / before.tau)
  return {
    max_tau = last.tau,
    last_slope = math.log(last.u0 / before.u0) / span,
    last_slope_err = math.sqrt((last.u0_err / last.u0) ^ 2 + (before.u0_err / before.u0) ^ 2) / span,
  }
end

-- A curvature takes three values of τ, which the largest sizes may not afford.
local decays = {}
for _, group in ipairs(groups) do
  local times = csp.rows.group(group.rows, "tau")
  if #times >= 3 then
    local decay = csp.anneal.decay{data = group.rows}
    table.insert(decays, csp.rows.merge(group, decay, last_slope(decay.points)))
  end
end
csp.print(decays, {
  title = "Decay of u0 with τ (the paper: a power law of slope about −0.61, or faster)",
  columns = {
    "k", "alpha", "eps", is_long and "graph" or "n", "max_tau", "class", "exponent", "curvature", "last_slope",
  },
  digits = 5,
  join_errors = true,
})

--- The paper's power law, drawn through the first mean.
---@param tau number
---@return number
local function power_law(tau)
  local first = means[1]
  return first.u0 * (tau / first.tau) ^ PAPER_SLOPE
end

csp.plot.points{
  title = [[At $(\alpha_{\rm opt}, \varepsilon_{\rm opt})$]],
  data = means,
  x = "tau", y = "u0", by = is_long and "k" or {"k", "n"},
  logx = true, logy = true,
  layers = {{kind = "curve", fn = power_law, label = "slope −0.61", color = 0, dash = "dashed"}},
  legend = "inside",
  file = csp.study.files(args, "annealing_optimum"),
}
