-- Past the paper: the threshold of BP-guided decimation against the bias, for bicoloring.
--
-- The paper expects that a bias raises α_dec, the density up to which belief propagation follows the exact
-- marginals through a whole decimation. It cannot pass α_d, and so neither the Kesten–Stigum line.
local args = csp.args({out = "figures"}, {
  smoke = {k = {4}, eps = {0}, accuracy = "low"},
  quick = {k = {4, 5, 6, 7}, eps = csp.range(-0.12, 0.24, 0.03), accuracy = "low"},
  paper = {k = {4, 5, 6, 7}, eps = csp.range(-0.15, 0.3, 0.005), accuracy = "normal"},
})
csp.study.announce(args, 8 * #args.k * #args.eps)

--- α_dec, with the two thresholds that bound it.
---@param point table with k, eps and accuracy
---@return table
local function thresholds(point)
  local decimation = csp.cavity.decimation_threshold(point)
  local dynamic = csp.cavity.dynamic_threshold(point)
  return csp.rows.merge(decimation, {
    alpha_d = dynamic.alpha_d,
    alpha_d_err = dynamic.alpha_d_err,
    alpha_ks = csp.model.bounds{k = point.k, eps = point.eps}.alpha_ks,
    converged = decimation.converged and dynamic.converged,
  })
end

local rows = csp.sweep{
  name = "decimation_theory",
  over = {k = args.k, eps = args.eps},
  fixed = {accuracy = args.accuracy},
  run = thresholds,
}

--- The row of a line with the largest value in a column.
---@param line table[]
---@param column string
---@return table
local function highest(line, column)
  local sorted = csp.rows.sort(line, column)
  return sorted[#sorted]
end

local gains, panels = {}, {}
for i, k in ipairs(args.k) do
  local line = csp.rows.filter(rows, {k = k})
  local uniform = csp.rows.filter(line, {eps = 0})[1] or thresholds{k = k, eps = 0, accuracy = args.accuracy}
  local best = highest(line, "alpha_dec")
  gains[i] = {
    k = k,
    uniform = uniform.alpha_dec,
    uniform_err = uniform.alpha_dec_err,
    eps = best.eps,
    biased = best.alpha_dec,
    biased_err = best.alpha_dec_err,
    gain = best.alpha_dec / uniform.alpha_dec - 1,
    gain_of_alpha_d = highest(line, "alpha_d").alpha_d / uniform.alpha_d - 1,
  }
  panels[i] = {
    title = "k = " .. k,
    xlabel = "ε",
    ylabel = "α",
    yrange = {0.7 * uniform.alpha_dec, 1.15 * uniform.alpha_d},
    data = line,
    kind = "points", x = "eps", y = "alpha_dec", label = "α_{dec}",
    layers = {
      {y = "alpha_d", label = [[$\alpha_{\rm d}$]]},
      {y = "alpha_ks", dash = "dotted", color = 7, label = "Kesten–Stigum"},
    },
  }
end

csp.print(gains, {
  title = "α_dec without bias, and at the best bias of the grid",
  columns = {"k", "uniform", "eps", "biased", "gain", "gain_of_alpha_d"},
  digits = 5,
  join_errors = true,
})
csp.plot.panels{
  panels = panels, legend = "shared",
  columns = 2, width = 9, height = 7,
  file = csp.study.files(args, "decimation_theory"),
}
