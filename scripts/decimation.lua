-- Past the paper: does the bias help BP-guided decimation too?
local args = csp.args({k = 5, alpha = {9.1, 9.4, 9.7, 10}, eps = {0, 0.06, 0.12, 0.2}, out = "figures"}, {
  smoke = {n = 60, samples = 3, fraction = 0.2, alpha = {7, 9}, eps = {0, 0.1}},
  quick = {n = 250, samples = 64, fraction = 0.05},
  paper = {n = 10000, samples = 50, fraction = 0.005},
})
local rounds = (math.log(args.n * args.fraction) + 1) / args.fraction
csp.study.announce(args, 4e-6 * args.n * args.alpha[1] * rounds * args.samples * #args.alpha * #args.eps)

-- Every bias is tried on the same graphs, which sharpens the comparison.
local runs = csp.sweep{
  name = "decimation",
  over = {alpha = args.alpha}, samples = args.samples,
  fixed = {k = args.k, n = args.n, eps = args.eps, fraction = args.fraction},
  run = function(p)
    local graph, plain = csp.graph.random{n = p.n, k = p.k, alpha = p.alpha}, nil
    return csp.rows.map(p.eps, function(eps)
      local run = csp.bp.decimate{graph = graph, eps = eps, fraction = p.fraction, max_sweeps = 8, keep_spins = false}
      local success = run.solved and 1 or 0
      plain = plain or success
      return csp.rows.merge(run, {eps = eps, success = success, gain = success - plain})
    end)
  end,
}

local rates = csp.rows.average(runs, "success", {"alpha", "eps"})
for _, rate in ipairs(rates) do
  -- Laplace's rule, so that a rate of 0 or 1 keeps an error.
  local p = (rate.success * rate.count + 1) / (rate.count + 2)
  rate.success_err = math.sqrt(p * (1 - p) / rate.count)
end
csp.print(rates, {title = "Share of the instances that are solved", digits = 3})
local gains = csp.rows.average(runs, "gain", "eps")
csp.print(gains, {title = ("Gain in that share over ε = %g, on the same graphs"):format(args.eps[1]), digits = 3})

csp.plot.panels{width = 9, file = csp.study.files(args, "decimation"), panels = {
  {kind = "linespoints", data = rates, x = "alpha", y = "success", by = "eps", title = "k = " .. args.k},
  {kind = "linespoints", data = rates, x = "eps", y = "success", by = "alpha", title = "N = " .. args.n},
}}
