-- Zero-temperature phase diagrams in the plane of α and ε.
--
-- The replica-symmetric (RS) phase reaches up to the dynamic threshold α_d(ε). Its tip is (α_opt, ε_opt).
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {5}, step = 0.35, accuracy = "low"},
  quick = {step = 0.025, accuracy = "normal"},
  paper = {step = 0.01, accuracy = "high"},
})
csp.study.announce(args, #args.k * 1.4 / args.step)

local MAX_BIAS = 0.35
local paper = {
  [4] = {alpha_opt = 4.578, eps_opt = -0.10},
  [5] = {alpha_opt = 9.636, eps_opt = 0.06},
  [6] = {alpha_opt = 18.879, eps_opt = 0.12},
}

-- α_d against ε, and whether the transition there is continuous.
local lines = csp.sweep{
  name = "phase_lines",
  over = {k = args.k, eps = csp.range(-MAX_BIAS, MAX_BIAS, args.step)},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.dynamic_threshold,
}

-- The upper bounds on α_d. They have closed forms, so a fine grid costs nothing.
local bounds = csp.sweep{
  name = "phase_bounds",
  over = {k = args.k, eps = csp.range(-MAX_BIAS, MAX_BIAS, 0.005)},
  run = csp.model.bounds,
}

-- The tip for each k.
local optima = csp.sweep{
  name = "phase_optima",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.optimal_bias,
}
for _, best in ipairs(optima) do
  local published = paper[best.k] or {}
  best.paper_alpha = published.alpha_opt
  best.paper_eps = published.eps_opt
end

--- The diagram of one k.
---@param best table its row of `optima`
---@return table
local function diagram(best)
  -- The tip lies between the biases of the grid, and joins them on the line.
  local line = csp.rows.filter(lines, {k = best.k})
  table.insert(line, {eps = best.eps_opt, alpha_d = best.alpha_opt})

  local discontinuous = csp.rows.filter(line, {kind = "discontinuous"})
  local own_bounds = csp.rows.filter(bounds, {k = best.k})
  local left = 0.68 * best.alpha_opt
  local right = 1.25 * best.alpha_opt
  return {
    title = "k = " .. best.k,
    xlabel = "α",
    xrange = {left, right},
    yrange = {-MAX_BIAS, MAX_BIAS},
    data = line,
    kind = "band", x = "alpha_d", x2 = left, y = "eps", sort = "y", color = 0, label = "RS phase",
    layers = {
      {data = own_bounds, x = "alpha_ks", sort = "y", label = "Kesten–Stigum"},
      {data = own_bounds, x = "alpha_rigidity", sort = "y", dash = "dotted", label = "rigidity"},
      {data = own_bounds, x = "alpha_zero_entropy", sort = "y", dash = "dashdot", label = "zero entropy"},
      {data = discontinuous, kind = "points", color = 7, label = [[discontinuous $\alpha_{\rm d}$]]},
      {data = {best}, x = "alpha_opt", y = "eps_opt", kind = "points", color = 2, label = "optimum"},
      {kind = "hline", at = 0, dash = "dashed"},
    },
  }
end
local panels = csp.rows.map(optima, diagram)

csp.print(optima, {
  title = "The largest α of the RS phase",
  columns = {"k", "alpha_opt", "paper_alpha", "eps_opt", "paper_eps", "cusp"},
  digits = 6,
  join_errors = true,
})
csp.plot.panels{panels = panels, legend = "shared", width = 8, file = csp.study.files(args, "phase_diagrams")}
