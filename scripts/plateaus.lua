-- Plateaus of q1, and α_d from the plateau time t* and from the stability parameter λ.
local args = csp.args({out = "figures"}, {
  smoke = {size = 8000, points = 6, steps = 60},
  quick = {size = 200000, points = 10, steps = 300},
  paper = {size = 1000000, points = 12, steps = 400},
})
csp.study.announce(args, 2.5e-7 * args.size * args.points * (args.steps + 200))

local model = {k = 6, eps = 0.08, w0 = 0.005}
local runs = csp.sweep{
  name = "plateau_traces",
  over = {alpha = {19.2, 19.3, 19.4, 19.6, 19.8}},
  fixed = csp.rows.merge(model, {size = args.size, max_steps = 150}),
  run = csp.population.plateau_time,
}
local traces = {}
for _, run in ipairs(runs) do
  for t, q1 in ipairs(run.trace) do table.insert(traces, {alpha = run.alpha, t = t, q1 = q1}) end
end

local paper = {plateau = 19.47, lambda = 19.467, continuous = 4.088}
local fits = csp.sweep{
  name = "plateau_fits",
  over = {csp.rows.merge(model, {fit = "lambda"}), {k = 4, fit = "lambda"}, csp.rows.merge(model, {fit = "plateau"})},
  fixed = {size = args.size, alphas = args.points, steps = args.steps},
  run = function(p)
    local own = {k = p.k, eps = p.eps, w0 = p.w0}
    local fit = csp.bifurcation.threshold(
      csp.rows.merge(own, {method = p.fit, size = p.size, points = p.alphas, steps = p.steps}))
    return csp.rows.merge(fit, {grid = csp.cavity.dynamic_threshold(own).alpha_d, paper = paper[fit.method]})
  end,
}
csp.print(fits, {
  title = "α_d from populations, beside the grid solver and the paper",
  columns = {"k", "method", "alpha_d", "alpha_d_err", "grid", "paper", "window", "terms"}, digits = 5,
})

local labels = {plateau = "t*^{−2}", lambda = "(1 − λ)^{2}", continuous = "1 − λ"}
local panels = csp.rows.map(fits, function(fit)
  return {
    kind = "points", data = fit.points, x = "alpha", y = "y", ylabel = labels[fit.method], label = "populations",
    title = ("k = %d: α_{d} = %.3f ± %.3f"):format(fit.k, fit.alpha_d, fit.alpha_d_err),
    layers = {
      {data = fit.curve, label = "fit"},
      {kind = "vline", at = fit.grid, dash = "dashed", label = "grid solver"},
    },
  }
end)
table.insert(panels, 1, {data = traces, x = "t", y = "q1", by = "alpha", title = "k = 6, ε = 0.08, ω_{0} = 0.005"})
csp.plot.panels{panels = panels, columns = 2, file = csp.study.files(args, "plateaus")}
