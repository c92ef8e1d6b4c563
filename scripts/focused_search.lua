-- Past the paper: annealing against focused Metropolis search, at equal CPU time.
local args = csp.args({k = 5, alpha = 9.8, eps = {0, 0.15}, eta = {0.12, 0.16, 0.19, 0.22}, out = "figures"}, {
  smoke = {n = 500, seconds = {0.002, 0.01}, samples = 2},
  quick = {n = 1e4, seconds = {0.03, 0.1, 0.3, 1, 3}, samples = 6},
  paper = {n = 1e5, seconds = {1, 10, 100, 1000}, samples = 10},
})
local rivals = csp.rows.map(args.eps, function(eps) return {solver = "annealing, ε = " .. eps, eps = eps} end)
for _, eta in ipairs(args.eta) do table.insert(rivals, {solver = "focused, η = " .. eta, eta = eta}) end
csp.study.announce(args, csp.mean(args.seconds) * #args.seconds * #rivals * args.samples)

---@param p table a rival, with the model
---@param tau integer sweeps
---@return table
local function search(p, tau)
  local options = {n = p.n, k = p.k, alpha = p.alpha, eps = p.eps, eta = p.eta, tau = tau, keep_spins = false}
  return (p.eta and csp.anneal.focused or csp.anneal.run)(options)
end

-- One point times all rivals in turn, so that nothing else runs meanwhile. Being stored, the timing is made once.
local model = {k = args.k, alpha = args.alpha, n = args.n}
local speeds = csp.sweep{
  name = "search_speeds",
  fixed = csp.rows.merge(model, {rivals = rivals, budget = math.max(unpack(args.seconds)) / 3}),
  run = function(p)
    return csp.rows.map(p.rivals, function(rival)
      local tau = 1
      local started, run
      repeat
        tau, started = 2 * tau, os.clock()
        run = search(csp.rows.merge(p, rival), tau)
      until os.clock() - started > p.budget or run.solved
      return csp.rows.merge(rival, {sweeps_per_second = run.sweeps / (os.clock() - started)})
    end)
  end,
}

local points = {}
for i, rival in ipairs(rivals) do
  for _, seconds in ipairs(args.seconds) do
    local tau = math.ceil(seconds * speeds[i].sweeps_per_second)
    table.insert(points, csp.rows.merge(model, rival, {seconds = seconds, tau = tau}))
  end
end
local runs = csp.sweep{
  name = "search_rivals", over = points, samples = args.samples,
  run = function(p) return {u_lowest = search(p, p.tau).lowest / p.n} end,
}

local means = csp.rows.average(runs, "u_lowest", {"solver", "seconds", "tau"})
csp.print(csp.rows.sort(csp.rows.filter(means, {seconds = args.seconds[#args.seconds]}), "u_lowest"), {
  title = ("The lowest energy met at k = %d, α = %g, N = %g"):format(args.k, args.alpha, args.n), digits = 3,
})
csp.plot.panels{file = csp.study.files(args, "focused_search"), panels = {{
  kind = "linespoints", data = means, x = "seconds", y = "u_lowest", by = "solver", logx = true, logy = true,
  xlabel = "CPU seconds", ylabel = "lowest u", title = ("k = %d, α = %g"):format(args.k, args.alpha),
}}}
