-- Past the paper: how much further all the weights ω_p move α_d than the single bias ε.
local args = csp.args({k = {6, 7, 8}, out = "figures"}, {
  smoke = {k = {6}, accuracy = "low"},
  quick = {accuracy = "normal"},
  paper = {accuracy = "high"},
})
csp.study.announce(args, 100 * #args.k)

local rows = csp.sweep{
  name = "optimal_weights",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = function(p)
    local one, all = csp.cavity.optimal_bias(p), csp.cavity.optimal_weights(p)
    return {
      one_bias = one.alpha_opt, one_bias_err = one.alpha_opt_err, eps_opt = one.eps_opt,
      all_weights = all.alpha_opt, all_weights_err = all.alpha_opt_err, weights = all.weights,
      gain = 100 * (all.alpha_opt / one.alpha_opt - 1),
      gain_err = 100 * (all.alpha_opt_err + one.alpha_opt_err) / one.alpha_opt,
      alpha_star = csp.model.upper_bound{k = p.k}.alpha_star, converged = one.converged and all.converged,
    }
  end,
}
csp.print(rows, {
  title = "The largest α_d, with the gain in per cent (the paper guesses a strict gain, and proves α_d ≤ α*)",
  columns = {"k", "one_bias", "one_bias_err", "all_weights", "all_weights_err", "gain", "gain_err", "alpha_star"},
  digits = 6,
})
csp.print(rows, {title = "The weights", columns = {"k", "eps_opt", "weights"}, digits = 3})

local profile = {}
for _, row in ipairs(rows) do
  for p = 1, row.k - 1 do table.insert(profile, {k = row.k, p = p, weight = row.weights[p + 1]}) end
end
csp.plot.panels{width = 9, file = csp.study.files(args, "optimal_weights"), panels = {
  {kind = "linespoints", data = profile, x = "p", y = "weight", by = "k", ylabel = "ω_{p}", title = "Optimal weights"},
  {kind = "points", data = rows, x = "k", y = "gain", ylabel = "gain in α_{d} (%)", title = "Against one bias"},
}}
