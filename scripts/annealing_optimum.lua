-- The decay of the annealed energy at the tip of the RS phase, (α_opt, ε_opt).
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {4}, n = {1000}, tau = {10, 30, 100}, samples = 3, max_moves = 1e6},
  quick = {n = {1e4, 3e4}, tau = {100, 300, 1e3, 3e3, 1e4}, samples = 8, max_moves = 1e8},
  paper = {n = {1e4, 1e5, 1e6}, tau = {100, 1e3, 1e4, 1e5, 1e6}, samples = 10, max_moves = 1e11},
})

---@param p table
---@return boolean
local function affordable(p) return p.n * p.tau <= args.max_moves end

local sizes = csp.sweep{over = {k = args.k, n = args.n, tau = args.tau}, where = affordable, run = csp.rows.merge}
csp.study.announce(args, csp.study.annealing_seconds(sizes) * args.samples)

local optima = csp.sweep{name = "optima", over = {k = args.k}, run = csp.cavity.optimal_bias}
local runs = csp.sweep{
  name = "annealing_optimum", over = sizes, samples = args.samples,
  fixed = {keep_spins = false},
  derive = function(p)
    local best = csp.rows.filter(optima, {k = p.k})[1]
    return {alpha = tonumber(("%.3f"):format(best.alpha_opt)), eps = tonumber(("%.3f"):format(best.eps_opt))}
  end,
  run = csp.anneal.run,
}

local decays = csp.rows.map(csp.rows.group(runs, {"k", "alpha", "eps", "n"}), function(group)
  if #csp.rows.group(group.rows, "tau") < 3 then return nil end
  return csp.rows.merge(group, csp.anneal.decay{data = group.rows})
end)
csp.print(decays, {
  title = "Decay of u0 with τ (the paper: a power law of slope about −0.61, or faster)",
  columns = {"k", "alpha", "eps", "n", "class", "exponent", "exponent_err", "curvature", "curvature_err"}, digits = 5,
})

local means = csp.rows.average(runs, "u0", {"k", "n", "tau"})
local first = means[1]
csp.plot.points{
  data = means, x = "tau", y = "u0", by = {"k", "n"}, logx = true, logy = true, title = "At (α_{opt}, ε_{opt})",
  layers = {{
    kind = "curve", label = "slope −0.61", color = 0, dash = "dashed",
    fn = function(tau) return first.u0 * (tau / first.tau) ^ -0.61 end,
  }},
  file = csp.study.files(args, "annealing_optimum"),
}
