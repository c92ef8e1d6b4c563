-- Past the paper: how much further all the weights ω_p move α_d than the single bias ε.
--
-- ω_p is the weight of a constraint with p of its k spins up. The bias ε moves only ω_1 = ω_(k−1) = 1 − ε.
local args = csp.args({k = {6, 7, 8}, out = "figures"}, {
  smoke = {k = {6}, accuracy = "low"},
  quick = {accuracy = "normal"},
  paper = {accuracy = "high"},
})
csp.study.announce(args, 100 * #args.k)

--- The largest α_d over ε and over all the weights, and the gain from one to the other in per cent.
---@param point table with k and accuracy
---@return table
local function compare_optima(point)
  local one = csp.cavity.optimal_bias(point)
  local all = csp.cavity.optimal_weights(point)
  return {
    one_bias = one.alpha_opt,
    one_bias_err = one.alpha_opt_err,
    eps_opt = one.eps_opt,
    all_weights = all.alpha_opt,
    all_weights_err = all.alpha_opt_err,
    weights = all.weights,
    gain = 100 * (all.alpha_opt / one.alpha_opt - 1),
    gain_err = 100 * (all.alpha_opt_err + one.alpha_opt_err) / one.alpha_opt,
    alpha_star = csp.model.upper_bound{k = point.k}.alpha_star,
    converged = one.converged and all.converged,
  }
end

-- Both optima, against k.
local rows = csp.sweep{
  name = "optimal_weights",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = compare_optima,
}
csp.print(rows, {
  title = "The largest α_d, with the gain in per cent (the paper guesses a strict gain, and proves α_d ≤ α*)",
  columns = {"k", "one_bias", "all_weights", "gain", "alpha_star"},
  digits = 6,
  join_errors = true,
})
csp.print(rows, {title = "The weights", columns = {"k", "eps_opt", "weights"}, digits = 3})

-- The weights of satisfied constraints, ω_1 to ω_(k−1). The list starts at ω_0.
local profile = {}
for _, row in ipairs(rows) do
  for p = 1, row.k - 1 do
    table.insert(profile, {k = row.k, p = p, weight = row.weights[p + 1]})
  end
end

local weights_panel = {
  title = "Optimal weights",
  ylabel = "ω_{p}",
  data = profile,
  kind = "linespoints", x = "p", y = "weight", by = "k", legend = "inside",
}
local gain_panel = {
  title = "Against one bias",
  ylabel = [[gain in $\alpha_{\rm d}$ (%)]],
  data = rows,
  kind = "points", x = "k", y = "gain", color = 7,
}
csp.plot.panels{panels = {weights_panel, gain_panel}, file = csp.study.files(args, "optimal_weights")}
