-- Past the paper: α_d and α_opt up to k = 16, between the paper's asymptotic bounds.
--
-- α_d is the dynamic threshold without bias, and α_opt the largest that a bias ε_opt gives it.
-- (α*, ε*) is the point that bounds α_opt from above.
local args = csp.args({out = "figures"}, {
  smoke = {k = {5}, accuracy = "low"},
  -- The costliest k come first, so that no core is left with one of them at the end.
  quick = {k = {16, 14, 12, 10, 9, 8, 7, 6, 5}, accuracy = "normal"},
  paper = {k = {16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5}, accuracy = "high"},
})
csp.study.announce(args, 300 * #args.k)

--- α_d and α_opt from the cavity equations, with the closed forms that they are compared with.
---@param point table with k and accuracy
---@return table
local function thresholds(point)
  local uniform = csp.cavity.dynamic_threshold(point)
  local best = csp.cavity.optimal_bias(point)
  return csp.rows.merge(best, csp.model.upper_bound{k = point.k}, {
    alpha_d = uniform.alpha_d,
    alpha_d_err = uniform.alpha_d_err,
    converged = uniform.converged and best.converged,
    alpha_uniform = csp.model.expansions{k = point.k}.alpha_uniform,
    alpha_rigidity = csp.model.bounds{k = point.k}.alpha_rigidity,
  })
end

-- The thresholds and their bounds, against k.
local unsorted = csp.sweep{
  name = "growing_k",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = thresholds,
}
local rows = csp.rows.sort(unsorted, "k")
csp.print(rows, {
  title = "The paper bounds α_opt between α_d, which it expands as alpha_uniform, and α*",
  columns = {"k", "alpha_uniform", "alpha_d", "alpha_opt", "alpha_star", "eps_opt"},
  digits = 6,
  join_errors = true,
})

--- A copy of a row with its densities in units of 2^(k−1)/k, in which they grow only as ln k.
---@param row table
---@return table
local function rescaled(row)
  local copy = csp.rows.merge(row)
  for name, value in pairs(row) do
    if name:match("^alpha") then
      copy[name] = value * row.k / 2 ^ (row.k - 1)
    end
  end
  return copy
end

local density_panel = {
  ylabel = [[$\alpha k/2^{k-1}$]],
  data = csp.rows.map(rows, rescaled),
  kind = "points", x = "k", y = "alpha_d", label = [[$\alpha_{\rm d}$ at ε = 0]],
  layers = {
    {kind = "points", y = "alpha_opt", label = "α_{opt}"},
    {y = "alpha_star", label = "α*"},
    {y = "alpha_rigidity", dash = "dotted", label = [[$\alpha_{\rm r}$ at ε = 0]]},
    {y = "alpha_uniform", dash = "dashed", label = "ln k + ln ln k"},
  },
}
local bias_panel = {
  ylabel = "ε",
  data = rows,
  kind = "points", x = "k", y = "eps_opt", color = 2, label = "ε_{opt}",
  layers = {{y = "eps_star", color = 3, label = "ε*"}},
}
csp.plot.panels{
  panels = {density_panel, bias_panel}, legend = "top left", height = 9,
  file = csp.study.files(args, "growing_k"),
}
