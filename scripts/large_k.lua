-- The diagram at k = 20, and the bound (α*, ε*) against its large-k expansions.
--
-- The dynamic threshold α_d lies below both the rigidity line, where hard fields appear, and the line where
-- the RS entropy vanishes. So no bias takes it beyond the point (α*, ε*) at which those two cross.
-- The expansions are in Γ_r = ln k + ln ln k.
local args = csp.args({k = 20, out = "figures"}, {
  smoke = {count = 4, dynamic = {}},
  quick = {count = 30, dynamic = csp.range(-0.05, 0.45, 0.05), accuracy = "low"},
  paper = {count = 60, dynamic = csp.range(-0.05, 0.6, 0.025), accuracy = "normal"},
})
csp.study.announce(args, 30 * #args.dynamic)

-- The rigidity and zero-entropy lines, which have closed forms, against ε.
local bounds = csp.sweep{
  name = "large_k_lines",
  over = {eps = csp.range(-0.05, 0.6, 0.01)},
  fixed = {k = args.k},
  run = csp.model.bounds,
}

-- α_d at each bias in args.dynamic. The paper can only guess this line.
local dynamic = csp.sweep{
  name = "large_k_dynamic",
  over = {eps = args.dynamic},
  fixed = {k = args.k, accuracy = args.accuracy},
  run = csp.cavity.dynamic_threshold,
}

--- The exact bound and its expansions, with densities in units of 2^(k−1)/k.
---@param point table with k
---@return table
local function bound_and_expansions(point)
  local exact = csp.model.upper_bound(point)
  local expanded = csp.model.expansions(point)
  local unit = 2 ^ (point.k - 1) / point.k
  return {
    eps_star = exact.eps_star,
    eps_expanded = expanded.eps_star,
    scaled = exact.alpha_star / unit,
    with_gamma = expanded.alpha_star / unit,
    with_logs = expanded.alpha_star_log / unit,
    rigidity = csp.model.bounds(point).alpha_rigidity / unit,
  }
end

-- (α*, ε*) at up to args.count values of k.
local stars = csp.sweep{
  name = "large_k_bound",
  over = {k = csp.logrange(5, 500, args.count, {integers = true})},
  run = bound_and_expansions,
}

local star = csp.rows.merge({k = args.k}, csp.model.upper_bound{k = args.k})
csp.print(star, {title = "Where the rigidity and zero-entropy lines cross"})

local middle = math.ceil(#stars / 2)
csp.print({stars[1], stars[middle], stars[#stars]}, {
  title = "ε*, and α* in units of 2^(k−1)/k, beside the paper's expansions",
  digits = 4,
})

local diagram = {
  legend = "inside",
  title = "k = " .. args.k,
  xlabel = "α",
  data = bounds,
  x = "alpha_rigidity", y = "eps", sort = "y", dash = "dotted", label = "rigidity",
  layers = {
    {x = "alpha_zero_entropy", sort = "y", dash = "dashdot", label = "zero entropy"},
    {data = {star}, x = "alpha_star", y = "eps_star", kind = "points", label = "(α*, ε*)"},
  },
}
if #dynamic > 0 then
  csp.print(dynamic, {title = "Ours: the dynamic line", columns = {"k", "eps", "alpha_d"}, join_errors = true})
  table.insert(diagram.layers, {
    data = dynamic, x = "alpha_d", kind = "linespoints", sort = "y", label = [[$\alpha_{\rm d}$]],
  })
end

local density_panel = {
  legend = "inside",
  ylabel = [[$\alpha k/2^{k-1}$]],
  data = stars,
  x = "k", y = "scaled", logx = true, label = "α*",
  layers = {
    {y = "with_gamma", dash = "dashed", label = [[$\Gamma_{\rm r}(1 + \sqrt{2 \ln 2/\Gamma_{\rm r}})$]]},
    {y = "with_logs", dash = "dotted", label = [[$\ln k + \sqrt{2 \ln 2 \ln k}$]]},
    {y = "rigidity", dash = "dashdot", label = [[$\alpha_{\rm r}$ at ε = 0]]},
  },
}
local bias_panel = {
  legend = "inside",
  ylabel = "ε",
  data = stars,
  x = "k", y = "eps_star", logx = true, label = "ε*",
  layers = {{y = "eps_expanded", dash = "dashed", label = [[$\sqrt{2 \ln 2/\Gamma_{\rm r}}$]]}},
}
csp.plot.panels{
  panels = {diagram, density_panel, bias_panel},
  width = 10, height = 9,
  file = csp.study.files(args, "large_k"),
}
