-- Annealing with bias: u0 against ε with parabolas, and their minima against τ.
local args = csp.args({k = {4, 5, 6}, eps = {0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28}, out = "figures"}, {
  smoke = {k = {5}, densities = 1, n = 1000, tau = {30, 100, 300}, graphs = 3},
  quick = {densities = 1, n = 1e4, tau = {100, 300, 1e3, 3e3}, graphs = 6},
  paper = {densities = 3, n = 1e5, tau = {1e3, 1e4, 1e5, 1e6}, graphs = 10},
})
local densities = {[4] = {4.8, 4.75, 4.7}, [5] = {9.9, 9.8, 9.7}, [6] = {20, 19.5, 19}}

local points = {}
for _, k in ipairs(args.k) do
  for i = 1, args.densities do
    for _, tau in ipairs(args.tau) do table.insert(points, {k = k, alpha = densities[k][i], n = args.n, tau = tau}) end
  end
end
csp.study.announce(args, csp.study.annealing_seconds(points, true) * args.graphs)

-- Replicas share a graph, so each graph gives one independent mean for each bias.
local runs = csp.sweep{
  name = "annealing_bias", over = points, samples = args.graphs,
  fixed = {eps = args.eps, replicas = math.max(math.floor(64 / #args.eps), 1), keep_spins = false},
  run = function(p)
    local means = csp.rows.average(csp.anneal.batch(p), "u0", "eps")
    return csp.rows.map(means, function(m) return {eps = m.eps, u0 = m.u0, gain = means[1].u0 - m.u0} end)
  end,
}

local minima, gains, panels = {}, {}, {}
for _, model in ipairs(csp.rows.group(runs, {"k", "alpha"})) do
  local name, parabolas = {k = model.k, alpha = model.alpha}, {}
  for _, cooling in ipairs(csp.rows.group(model.rows, "tau")) do
    local fit = csp.anneal.optimal_bias{data = cooling.rows, graphs = "sample"}
    table.insert(minima, csp.rows.merge(name, {tau = cooling.tau}, fit))
    for _, point in ipairs(fit.curve) do table.insert(parabolas, csp.rows.merge(point, {tau = cooling.tau})) end
  end
  local best = csp.rows.sort(csp.rows.average(model.rows, "gain", {"tau", "eps"}), {"-tau", "-gain"})[1]
  table.insert(gains, csp.rows.merge(name, best, {standard_errors = best.gain / best.gain_err}))
  table.insert(panels, {
    title = ("k = %d, α = %g"):format(model.k, model.alpha), kind = "points", x = "eps", y = "u0", by = "tau",
    data = csp.rows.average(model.rows, "u0", {"tau", "eps"}), layers = {{data = parabolas, by = "tau"}},
  })
end
csp.print(minima, {
  title = "Minima of the parabolas (the paper: ε_SA > 0, above ε_opt, and nearly independent of τ)",
  columns = {"k", "alpha", "tau", "eps_sa", "eps_sa_err", "u0", "u0_err"}, digits = 3,
})
csp.print(gains, {
  title = ("How far the best bias lowers u0 below that of ε = %g, graph by graph"):format(args.eps[1]),
  columns = {"k", "alpha", "tau", "eps", "gain", "gain_err", "standard_errors"}, digits = 3,
})
for _, y in ipairs{"u0", "eps_sa"} do
  table.insert(panels, {
    title = "Minima", kind = "linespoints", data = minima, x = "tau", y = y, by = {"k", "alpha"},
    logx = true, logy = y == "u0",
  })
end
csp.plot.panels{panels = panels, width = 8, height = 7, file = csp.study.files(args, "annealing_bias")}
