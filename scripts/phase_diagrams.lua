-- Zero-temperature phase diagrams in the plane of α and ε.
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {5}, step = 0.35, accuracy = "low"},
  quick = {step = 0.025, accuracy = "normal"},
  paper = {step = 0.01, accuracy = "high"},
})
csp.study.announce(args, #args.k * 1.4 / args.step)

local paper = {[4] = {4.578, -0.10}, [5] = {9.636, 0.06}, [6] = {18.879, 0.12}}
local lines = csp.sweep{
  name = "phase_lines",
  over = {k = args.k, eps = csp.range(-0.35, 0.35, args.step)},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.dynamic_threshold,
}
local bounds = csp.sweep{
  name = "phase_bounds",
  over = {k = args.k, eps = csp.range(-0.35, 0.35, 0.005)},
  run = csp.model.bounds,
}
local optima = csp.sweep{
  name = "phase_optima",
  over = {k = args.k},
  fixed = {accuracy = args.accuracy},
  run = csp.cavity.optimal_bias,
}

local panels = csp.rows.map(optima, function(best)
  best.paper_alpha, best.paper_eps = unpack(paper[best.k] or {})
  local line, closed = csp.rows.filter(lines, {k = best.k}), csp.rows.filter(bounds, {k = best.k})
  local left, right = 0.68 * best.alpha_opt, 1.25 * best.alpha_opt
  table.insert(line, {eps = best.eps_opt, alpha_d = best.alpha_opt})
  return {
    title = "k = " .. best.k, xlabel = "α", y = "eps", xrange = {left, right}, yrange = {-0.35, 0.35},
    kind = "band", data = line, x = "alpha_d", x2 = left, sort = "y", color = 0, label = "RS phase",
    layers = {
      {data = closed, x = "alpha_ks", sort = "y", label = "Kesten–Stigum"},
      {data = closed, x = "alpha_rigidity", sort = "y", dash = "dotted", label = "rigidity"},
      {data = closed, x = "alpha_zero_entropy", sort = "y", dash = "dashdot", label = "zero entropy"},
      {data = csp.rows.filter(line, {kind = "discontinuous"}), kind = "points", color = 7, label = "discontinuous"},
      {data = {best}, x = "alpha_opt", y = "eps_opt", kind = "points", color = 2, label = "optimum"},
      {kind = "hline", at = 0, dash = "dashed"},
    },
  }
end)
csp.print(optima, {
  title = "The largest α of the RS phase",
  columns = {"k", "alpha_opt", "alpha_opt_err", "paper_alpha", "eps_opt", "eps_opt_err", "paper_eps", "cusp"},
  digits = 6,
})
csp.plot.panels{panels = panels, width = 8, file = csp.study.files(args, "phase_diagrams")}
