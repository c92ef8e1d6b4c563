-- Both spinodals, the zero of the complexity and the tricritical point, for k = 4 and 5.
--
-- The 1RSB equations can have a solution of high overlap (HO) and one of low overlap (LO). A spinodal is the
-- line in the plane of α and ε at which one of them ceases to exist. The two merge at the tricritical point.
local args = csp.args({k = {4, 5}, out = "figures"}, {
  smoke = {k = {4}, step = 0.25, accuracy = "low"},
  quick = {step = 0.0125, accuracy = "normal"},
  paper = {step = 0.005, accuracy = "high"},
})
csp.study.announce(args, #args.k * 2 / args.step)

--- Whether a point's bias is in the range that is drawn for its k.
---@param point table with k and eps
---@return boolean
local function in_view(point)
  if point.k == 4 then
    return -0.25 <= point.eps and point.eps <= 0.1
  end
  return -0.1 <= point.eps and point.eps <= 0.3
end

--- The densities at which the lines of the diagram cross one bias.
---@param point table with k, eps and accuracy
---@return table
local function crossings(point)
  local spinodals = csp.cavity.spinodals(point)
  local condensation = csp.cavity.condensation_threshold(point)
  return csp.rows.merge(spinodals, condensation, {
    alpha_ks = csp.model.bounds{k = point.k, eps = point.eps}.alpha_ks,
    converged = spinodals.converged and condensation.converged,
  })
end

-- The spinodals, the zero of the complexity Σ and the Kesten–Stigum threshold, against ε.
local lines = csp.sweep{
  name = "spinodal_lines",
  over = {k = args.k, eps = csp.range(-0.25, 0.3, args.step)},
  where = in_view,
  fixed = {accuracy = args.accuracy},
  run = crossings,
}

-- The point (α_t, ε_t) at which the spinodals merge.
local tricritical = csp.sweep{
  name = "tricritical_points",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.tricritical_point,
}
for _, point in ipairs(tricritical) do
  point.alpha_ks = csp.model.bounds{k = point.k, eps = point.eps_t}.alpha_ks
  point.inside_rsb_phase = point.alpha_t > point.alpha_ks
end

--- The diagram around a tricritical point.
---@param point table a row of `tricritical`
---@return table
local function diagram(point)
  return {
    title = "k = " .. point.k,
    xlabel = "α",
    xrange = {0.86 * point.alpha_t, 1.22 * point.alpha_t},
    data = csp.rows.filter(lines, {k = point.k}),
    x = "alpha_ks", y = "eps", sort = "y", label = "Kesten–Stigum",
    layers = {
      {x = "alpha_high", kind = "linespoints", sort = "y", label = "high-overlap spinodal"},
      {x = "alpha_low", kind = "linespoints", sort = "y", label = "low-overlap spinodal"},
      {x = "alpha_zero", kind = "linespoints", sort = "y", label = "Σ = 0 at high overlap"},
      {data = {point}, x = "alpha_t", y = "eps_t", kind = "points", color = 7, label = "tricritical point"},
    },
  }
end
local panels = csp.rows.map(tricritical, diagram)

csp.print(tricritical, {
  title = "Tricritical points (the paper: strictly inside the RSB phase, not at the cusp)",
  columns = {"k", "alpha_t", "eps_t", "q1", "alpha_ks", "inside_rsb_phase"},
  digits = 5,
  join_errors = true,
})
csp.print(csp.rows.filter(lines, {eps = 0}), {
  title = "The uniform measure",
  columns = {"k", "alpha_high", "alpha_low", "alpha_c"},
  digits = 6,
  join_errors = true,
})
csp.plot.panels{panels = panels, legend = "shared", width = 10, file = csp.study.files(args, "detailed_diagrams")}
