-- Past the paper: α_d and α_opt up to k = 16, between the paper's asymptotic bounds.
local args = csp.args({out = "figures"}, {
  smoke = {k = {5}, accuracy = "low"},
  quick = {k = {16, 14, 12, 10, 9, 8, 7, 6, 5}, accuracy = "normal"},
  paper = {k = {16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5}, accuracy = "high"},
})
csp.study.announce(args, 300 * #args.k)

local rows = csp.rows.sort(csp.sweep{
  name = "growing_k",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = function(p)
    local uniform, best = csp.cavity.dynamic_threshold(p), csp.cavity.optimal_bias(p)
    return csp.rows.merge(best, csp.model.upper_bound{k = p.k}, {
      alpha_d = uniform.alpha_d, alpha_d_err = uniform.alpha_d_err, converged = uniform.converged and best.converged,
      alpha_uniform = csp.model.expansions{k = p.k}.alpha_uniform,
      alpha_rigidity = csp.model.bounds{k = p.k}.alpha_rigidity,
    })
  end,
}, "k")
csp.print(rows, {
  title = "The paper bounds α_opt between α_d, which it expands as alpha_uniform, and α*",
  columns = {
    "k", "alpha_uniform", "alpha_d", "alpha_d_err", "alpha_opt", "alpha_opt_err", "alpha_star",
    "eps_opt", "eps_opt_err",
  },
  digits = 6,
})

local scaled = csp.rows.map(rows, function(row)
  local copy = {}
  for name, x in pairs(row) do copy[name] = name:match("^alpha") and x * row.k / 2 ^ (row.k - 1) or x end
  return copy
end)
csp.plot.panels{width = 9, file = csp.study.files(args, "growing_k"), panels = {
  {kind = "points", data = scaled, x = "k", y = {"alpha_d", "alpha_opt"}, ylabel = "α k/2^{k−1}", layers = {
    {y = "alpha_star", label = "α*"},
    {y = "alpha_rigidity", dash = "dotted", label = "α_{r} at ε = 0"},
    {y = "alpha_uniform", dash = "dashed", label = "ln k + ln ln k"},
  }},
  {kind = "points", data = rows, x = "k", y = "eps_opt", ylabel = "ε", label = "ε_{opt}", layers = {
    {y = "eps_star", label = "ε*"},
  }},
}}
