-- Past the paper: annealing against focused Metropolis search, at equal CPU time.
--
-- The rivals are annealing at each bias ε and focused search at each noise η. Their sweeps differ in cost,
-- so each is timed first, and then given as many sweeps as fit into each number of seconds.
local args = csp.args({k = 5, alpha = 9.8, eps = {0, 0.15}, eta = {0.12, 0.16, 0.19, 0.22}, out = "figures"}, {
  smoke = {n = 500, seconds = {0.002, 0.01}, samples = 2},
  quick = {n = 1e4, seconds = {0.03, 0.1, 0.3, 1, 3}, samples = 6},
  paper = {n = 1e5, seconds = {1, 10, 100, 1000}, samples = 10},
})

local model = {k = args.k, alpha = args.alpha, n = args.n}
local rivals = {}
for _, eps in ipairs(args.eps) do
  table.insert(rivals, {solver = "annealing, ε = " .. eps, eps = eps})
end
for _, eta in ipairs(args.eta) do
  table.insert(rivals, {solver = "focused, η = " .. eta, eta = eta})
end
csp.study.announce(args, csp.mean(args.seconds) * #args.seconds * #rivals * args.samples)

--- Runs a rival on a new graph: focused search if it has an eta, and annealing otherwise.
---@param rival table merged with the model
---@param tau integer sweeps
---@return table
local function search(rival, tau)
  local options = {
    n = rival.n, k = rival.k, alpha = rival.alpha,
    eps = rival.eps, eta = rival.eta,
    tau = tau,
    keep_spins = false,
  }
  return (rival.eta and csp.anneal.focused or csp.anneal.run)(options)
end

--- Times each rival, doubling its sweeps until a run outlasts the budget or finds a solution.
---@param point table the model, with the rivals and the budget in seconds
---@return table[] # the rivals, with their sweeps_per_second
local function time_rivals(point)
  return csp.rows.map(point.rivals, function(rival)
    local tau = 1
    local started, run
    repeat
      tau, started = 2 * tau, os.clock()
      run = search(csp.rows.merge(point, rival), tau)
    until os.clock() - started > point.budget or run.solved
    return csp.rows.merge(rival, {sweeps_per_second = run.sweeps / (os.clock() - started)})
  end)
end

-- The speed of each rival. One point times them all in turn, so that nothing else runs meanwhile.
-- Being stored, the timing is made once.
local longest_time = math.max(unpack(args.seconds))
local speeds = csp.sweep{
  name = "search_speeds",
  fixed = csp.rows.merge(model, {rivals = rivals, budget = longest_time / 3}),
  run = time_rivals,
}

local points = {}
for i, rival in ipairs(rivals) do
  for _, seconds in ipairs(args.seconds) do
    local tau = math.ceil(seconds * speeds[i].sweeps_per_second)
    table.insert(points, csp.rows.merge(model, rival, {seconds = seconds, tau = tau}))
  end
end

--- The fewest violated constraints per variable that a rival meets on its way.
---@param point table a rival, with the model and tau
---@return {u_lowest: number}
local function lowest_energy(point)
  return {u_lowest = search(point, point.tau).lowest / point.n}
end

-- The lowest energy of each rival in each time.
local runs = csp.sweep{
  name = "search_rivals",
  over = points,
  samples = args.samples,
  run = lowest_energy,
}

local means = csp.rows.average(runs, "u_lowest", {"solver", "seconds", "tau"})
local at_last_time = csp.rows.filter(means, {seconds = args.seconds[#args.seconds]})
csp.print(csp.rows.sort(at_last_time, "u_lowest"), {
  title = ("The lowest energy met at k = %d, α = %g, N = %g"):format(args.k, args.alpha, args.n),
  digits = 3,
  join_errors = true,
})

local panel = {
  title = ("k = %d, α = %g, N = %d"):format(args.k, args.alpha, args.n),
  xlabel = "CPU time (s)",
  ylabel = "lowest energy u",
  data = means,
  kind = "linespoints", x = "seconds", y = "u_lowest", by = "solver",
  logx = true, logy = true,
}
csp.plot.panels{
  panels = {panel}, legend = "inside", width = 13, height = 10,
  file = csp.study.files(args, "focused_search"),
}
