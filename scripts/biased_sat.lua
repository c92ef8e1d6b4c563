-- Past the paper: the dynamic threshold of k-SAT against the bias.
--
-- The paper expects that a bias delays clustering in k-SAT as it does in bicoloring. A clause with
-- one true literal weighs 1 − ε.
local args = csp.args({out = "figures"}, {
  smoke = {k = {5}, eps = {0.1}, optimum = false, accuracy = "low", size = 4096},
  quick = {k = {4, 5, 6}, eps = csp.range(-0.05, 0.25, 0.05), optimum = true, accuracy = "low"},
  paper = {k = {4, 5, 6}, eps = csp.range(-0.1, 0.3, 0.025), optimum = true, accuracy = "high"},
})
csp.study.announce(args, #args.k * (60 * #args.eps + 200))

local line = csp.sweep{
  name = "biased_sat",
  over = {k = args.k, eps = args.eps},
  fixed = {problem = "sat", accuracy = args.accuracy, size = args.size},
  run = csp.cavity.dynamic_threshold,
}
csp.print(line, {
  title = "α_d against the bias",
  columns = {"k", "eps", "alpha_d", "kind", "converged"},
  digits = 5,
  join_errors = true,
})

--- The best bias, and the share by which it raises α_d.
---@param point table with problem, k and accuracy
---@return table
local function optimum(point)
  local uniform = csp.cavity.dynamic_threshold(point)
  local best = csp.cavity.optimal_bias(point)
  return csp.rows.merge(best, {
    gain = best.alpha_opt / uniform.alpha_d - 1,
    gain_err = (best.alpha_opt_err + uniform.alpha_d_err) / uniform.alpha_d, -- bounds add
    converged = uniform.converged and best.converged,
  })
end

local optima = {}
if args.optimum then
  optima = csp.sweep{
    name = "biased_sat_optima",
    over = {k = args.k},
    fixed = {problem = "sat", accuracy = args.accuracy, size = args.size},
    run = optimum,
  }
  csp.print(optima, {
    title = "The best bias",
    columns = {"k", "alpha_opt", "eps_opt", "gain", "cusp", "converged"},
    digits = 5,
    join_errors = true,
  })
end

-- A point that has not converged gets the open form of its marker.
local series = {
  {rows = line, x = "eps", y = "alpha_d", converged = true, color = 1, label = "at fixed ε"},
  {rows = line, x = "eps", y = "alpha_d", converged = false, color = 4, label = "not converged"},
  {rows = optima, x = "eps_opt", y = "alpha_opt", converged = true, color = 2, label = "optimum"},
  {rows = optima, x = "eps_opt", y = "alpha_opt", converged = false, color = 5, label = "optimum, not converged"},
}
local panels = {}
for i, k in ipairs(args.k) do
  local layers = {}
  for _, s in ipairs(series) do
    local rows = csp.rows.filter(s.rows, function(row) return row.k == k and row.converged == s.converged end)
    if #rows > 0 then
      layers[#layers + 1] = {kind = "points", data = rows, x = s.x, y = s.y, color = s.color, label = s.label}
    end
  end
  panels[i] = {title = k .. "-SAT", xlabel = "ε", ylabel = [[$\alpha_{\rm d}$]], layers = layers}
end
csp.plot.panels{panels = panels, legend = "shared", width = 8, file = csp.study.files(args, "biased_sat")}
