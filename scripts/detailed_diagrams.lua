-- Both spinodals, the zero of the complexity and the tricritical point, for k = 4 and 5.
local args = csp.args({k = {4, 5}, out = "figures"}, {
  smoke = {k = {4}, step = 0.25, accuracy = "low"},
  quick = {step = 0.0125, accuracy = "normal"},
  paper = {step = 0.005, accuracy = "high"},
})
csp.study.announce(args, #args.k * 2 / args.step)

---@param k integer
---@return number, number
local function span(k)
  if k == 4 then return -0.25, 0.1 end
  return -0.1, 0.3
end

local lines = csp.sweep{
  name = "spinodal_lines",
  over = {k = args.k, eps = csp.range(-0.25, 0.3, args.step)},
  where = function(p)
    local low, high = span(p.k)
    return p.eps >= low and p.eps <= high
  end,
  fixed = {accuracy = args.accuracy},
  run = function(p)
    local folds, condensation = csp.cavity.spinodals(p), csp.cavity.condensation_threshold(p)
    return csp.rows.merge(folds, condensation, {
      alpha_ks = csp.model.bounds{k = p.k, eps = p.eps}.alpha_ks,
      converged = folds.converged and condensation.converged,
    })
  end,
}
local merges = csp.sweep{
  name = "tricritical_points",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.tricritical_point,
}

local panels = csp.rows.map(merges, function(point)
  point.alpha_ks = csp.model.bounds{k = point.k, eps = point.eps_t}.alpha_ks
  point.inside_rsb_phase = point.alpha_t > point.alpha_ks
  return {
    title = "k = " .. point.k, xlabel = "α", xrange = {0.86 * point.alpha_t, 1.22 * point.alpha_t},
    data = csp.rows.filter(lines, {k = point.k}), x = "alpha_ks", y = "eps", sort = "y", label = "Kesten–Stigum",
    layers = {
      {x = "alpha_high", kind = "linespoints", sort = "y", label = "spinodal HO"},
      {x = "alpha_low", kind = "linespoints", sort = "y", label = "spinodal LO"},
      {x = "alpha_zero", kind = "linespoints", sort = "y", label = "Σ of HO = 0"},
      {data = {point}, x = "alpha_t", y = "eps_t", kind = "points", color = 7, label = "tricritical point"},
    },
  }
end)
csp.print(merges, {
  title = "Tricritical points (the paper: strictly inside the RSB phase, not at the cusp)",
  columns = {"k", "alpha_t", "alpha_t_err", "eps_t", "eps_t_err", "q1", "alpha_ks", "inside_rsb_phase"}, digits = 5,
})
csp.print(csp.rows.filter(lines, {eps = 0}), {
  title = "The uniform measure",
  columns = {"k", "alpha_high", "alpha_high_err", "alpha_low", "alpha_low_err", "alpha_c", "alpha_c_err"}, digits = 6,
})
csp.plot.panels{panels = panels, file = csp.study.files(args, "detailed_diagrams")}
