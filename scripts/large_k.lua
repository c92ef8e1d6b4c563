-- The diagram at k = 20, and the bound (α*, ε*) against its large-k expansions.
local args = csp.args({k = 20, out = "figures"}, {
  smoke = {count = 4, dynamic = {}},
  quick = {count = 30, dynamic = csp.range(-0.05, 0.45, 0.05), accuracy = "low"},
  paper = {count = 60, dynamic = csp.range(-0.05, 0.6, 0.025), accuracy = "normal"},
})
csp.study.announce(args, 30 * #args.dynamic)

local bounds = csp.sweep{
  name = "large_k_lines", over = {eps = csp.range(-0.05, 0.6, 0.01)}, fixed = {k = args.k}, run = csp.model.bounds,
}
-- The paper can only guess this line.
local dynamic = csp.sweep{
  name = "large_k_dynamic", over = {eps = args.dynamic}, fixed = {k = args.k, accuracy = args.accuracy},
  run = csp.cavity.dynamic_threshold,
}
local stars = csp.sweep{
  name = "large_k_bound",
  over = {k = csp.logrange(5, 500, args.count, {integers = true})},
  run = function(p)
    local exact, expanded, unit = csp.model.upper_bound(p), csp.model.expansions(p), 2 ^ (p.k - 1) / p.k
    return {
      eps_star = exact.eps_star, eps_expanded = expanded.eps_star, scaled = exact.alpha_star / unit,
      with_gamma = expanded.alpha_star / unit, with_logs = expanded.alpha_star_log / unit,
      rigidity = csp.model.bounds(p).alpha_rigidity / unit,
    }
  end,
}

local star = csp.rows.merge({k = args.k}, csp.model.upper_bound{k = args.k})
csp.print(star, {title = "Where the rigidity and zero-entropy lines cross"})
csp.print({stars[1], stars[math.ceil(#stars / 2)], stars[#stars]}, {
  title = "ε*, and α* in units of 2^(k−1)/k, beside the paper's expansions", digits = 4,
})

local diagram = {
  {x = "alpha_zero_entropy", sort = "y", dash = "dashdot", label = "zero entropy"},
  {data = {star}, x = "alpha_star", y = "eps_star", kind = "points", label = "(α*, ε*)"},
}
if #dynamic > 0 then
  csp.print(dynamic, {title = "Ours: the dynamic line", columns = {"k", "eps", "alpha_d", "alpha_d_err"}})
  table.insert(diagram, {data = dynamic, x = "alpha_d", kind = "linespoints", sort = "y", label = "α_{d}"})
end
csp.plot.panels{width = 8.5, file = csp.study.files(args, "large_k"), panels = {
  {title = "k = " .. args.k, data = bounds, x = "alpha_rigidity", y = "eps", xlabel = "α", sort = "y",
    dash = "dotted", label = "rigidity", layers = diagram},
  {data = stars, x = "k", y = "scaled", logx = true, ylabel = "α k/2^{k−1}", label = "α*", layers = {
    {y = "with_gamma", dash = "dashed", label = "Γ_{r}(1 + √(2 ln 2/Γ_{r}))"},
    {y = "with_logs", dash = "dotted", label = "ln k + √(2 ln 2 ln k)"},
    {y = "rigidity", dash = "dashdot", label = "α_{r} at ε = 0"},
  }},
  {data = stars, x = "k", y = "eps_star", logx = true, ylabel = "ε", label = "ε*", layers = {
    {y = "eps_expanded", dash = "dashed", label = "√(2 ln 2/Γ_{r})"},
  }},
}}
