-- Plateaus of q1, and α_d from the plateau time t* and from the stability parameter λ.
--
-- Just below a discontinuous transition, the overlap q1 of a population lingers for t* steps before it falls,
-- and t*^−2 vanishes linearly at α_d. From above, (1 − λ)² does so, or 1 − λ at a continuous transition.
local args = csp.args({out = "figures"}, {
  smoke = {size = 8000, points = 6, steps = 60},
  quick = {size = 200000, points = 10, steps = 300},
  paper = {size = 1000000, points = 12, steps = 400},
})
csp.study.announce(args, 2.5e-7 * args.size * args.points * (args.steps + 200))

-- The paper's example of a discontinuous transition.
local model = {k = 6, eps = 0.08, w0 = 0.005}

-- q1 after each step, at densities on both sides of α_d.
local runs = csp.sweep{
  name = "plateau_traces",
  over = {alpha = {19.2, 19.3, 19.4, 19.6, 19.8}},
  fixed = csp.rows.merge(model, {size = args.size, max_steps = 150}),
  run = csp.population.plateau_time,
}
local traces = {}
for _, run in ipairs(runs) do
  for t, q1 in ipairs(run.trace) do
    table.insert(traces, {alpha = run.alpha, t = t, q1 = q1})
  end
end

-- The paper's α_d, by the method that a fit reports.
local paper = {plateau = 19.47, lambda = 19.467, continuous = 4.088}

--- α_d from populations, with those of the grid solver and of the paper.
---@param point table a model, with the method (fit), the size, the number of alphas and the steps
---@return table
local function fit_threshold(point)
  local measure = {k = point.k, eps = point.eps, w0 = point.w0}
  local fit = csp.bifurcation.threshold(csp.rows.merge(measure, {
    method = point.fit,
    size = point.size,
    points = point.alphas,
    steps = point.steps,
  }))
  return csp.rows.merge(fit, {
    grid = csp.cavity.dynamic_threshold(measure).alpha_d,
    paper = paper[fit.method],
  })
end

-- α_d of that model by both methods, and of the continuous transition at k = 4.
local fits = csp.sweep{
  name = "plateau_fits",
  over = {
    csp.rows.merge(model, {fit = "lambda"}),
    {k = 4, fit = "lambda"},
    csp.rows.merge(model, {fit = "plateau"}),
  },
  fixed = {size = args.size, alphas = args.points, steps = args.steps},
  run = fit_threshold,
}
csp.print(fits, {
  title = "α_d from populations, beside the grid solver and the paper",
  columns = {"k", "method", "alpha_d", "grid", "paper", "window", "terms"},
  digits = 5,
  join_errors = true,
})

local panels = {
  {
    title = "k = 6, ε = 0.08, ω_{0} = 0.005", legend = "inside",
    data = traces, x = "t", y = "q1", by = "alpha",
  },
}
local labels = {plateau = "(t*)^{−2}", lambda = "(1 − λ)^{2}", continuous = "1 − λ"}
for _, fit in ipairs(fits) do
  table.insert(panels, {
    title = ([[k = %d: $\alpha_{\rm d}$ = %s]]):format(fit.k, csp.format(fit.alpha_d, fit.alpha_d_err)),
    ylabel = labels[fit.method],
    legend = "inside",
    data = fit.points,
    kind = "points", x = "alpha", y = "y", label = "populations",
    layers = {
      {data = fit.curve, label = "fit"},
      {kind = "vline", at = fit.grid, dash = "dashed", label = "grid solver"},
    },
  })
end
csp.plot.panels{panels = panels, columns = 2, file = csp.study.files(args, "plateaus")}
