-- What the embedded studies share: their estimates of cost, the names of their figures, and a fit.
csp.study = {}

--- At scale=long or paper, prints what the study is expected to cost before it starts.
---     csp.study.announce({scale = "paper"}, 7200)
---@param args table what csp.args returned, of which `scale` is read
---@param seconds number the expected CPU time, summed over all cores
function csp.study.announce(args, seconds)
  if args.scale ~= "paper" and args.scale ~= "long" then
    return
  end
  -- The time is given in the largest unit of which it makes at least two.
  local amount, unit = seconds, "seconds"
  for _, larger in ipairs{{60, "minutes"}, {3600, "hours"}, {86400, "days"}} do
    if seconds >= 2 * larger[1] then
      amount, unit = seconds / larger[1], larger[2]
    end
  end
  local advice = seconds > 86400 and "; `csplua submit` spreads it over a Slurm cluster" or ""
  io.stderr:write(("Expected cost: about %.0f CPU-%s%s.\n"):format(amount, unit, advice))
end

--- The files of a figure, as PNG and PDF in the folder `args.out`, or in figures/. It says where they go.
---     csp.show(csp.study.files({out = "figures"}, "phase_diagram"))
---@param args table what csp.args returned, of which `out` is read
---@param name string the name of the files, without folder or ending
---@return string[]
function csp.study.files(args, name)
  local stem = (args.out or "figures") .. "/" .. name
  print("Figure: " .. stem .. ".png and .pdf")
  return {stem .. ".png", stem .. ".pdf"}
end

--- A rough CPU time, in seconds, for annealing each of some points once.
---     print(csp.study.annealing_seconds{{k = 5, n = 1e5, tau = 1e6}})
---@param points table[] rows with k (spins per constraint), n (variables) and tau (sweeps)
---@param batch? boolean true for a batch of 64 replicas at each point, in place of one run
---@return number
function csp.study.annealing_seconds(points, batch)
  local seconds = 0
  for _, point in ipairs(points) do
    -- Fitted to the benchmark. A move takes 20 ns at k = 4 and N = 10⁵, about twice as long for each
    -- further k, and longer as the graph outgrows the cache. A batch costs as much as 8 runs.
    local per_move = 2e-8 * 1.9 ^ (point.k - 4) * (point.n / 1e5) ^ 0.25 * (batch and 8 or 1)
    seconds = seconds + per_move * point.n * point.tau
  end
  return seconds
end

--- The last τ of each range: every one with a factor of 100 below it, or else the longest.
---@param rows table[]
---@return number[]
local function range_ends(rows)
  local times = csp.rows.column(csp.rows.sort(csp.rows.group(rows, "tau"), "tau"), "tau")
  local ends = csp.rows.filter(times, function(tau) return tau >= 100 * times[1] end)
  return #ends > 0 and ends or {times[#times]}
end

--- The decay at each density, from all its rows.
---@param rows table[]
---@return table[]
local function decays_of(rows)
  return csp.rows.map(csp.rows.group(csp.rows.sort(rows, "alpha"), "alpha"), function(density)
    local found, decay = pcall(csp.anneal.decay, {data = density.rows})
    return found and csp.rows.merge({alpha = density.alpha}, decay) or nil
  end)
end

--- The algorithmic threshold for each range of two decades of τ, which shows how it drifts. A row has `from_tau`,
--- `to_tau`, and the results of csp.anneal.threshold for the densities that reached `to_tau`. If those place no
--- threshold, a warning says why, and the row has only their `decays`.
---     local rows = csp.sweep{over = {alpha = {4, 4.5, 5}, tau = {3, 30, 300}}, samples = 4,
---       fixed = {k = 4, n = 1000, keep_spins = false}, run = csp.anneal.run}
---     print(csp.study.threshold_drift(rows)[1].to_tau)
---@param rows table[] with alpha, tau and u0, and a column `graph` if replicas anneal the same graphs at every τ
---@return table[]
function csp.study.threshold_drift(rows)
  local graphs = rows[1] and rows[1].graph ~= nil and "graph" or nil
  return csp.rows.map(range_ends(rows), function(last)
    local has_reached = {}
    for _, row in ipairs(csp.rows.filter(rows, {tau = last})) do
      has_reached[row.alpha] = true
    end
    local data = csp.rows.filter(rows, function(row)
      return has_reached[row.alpha] and row.tau >= last / 100 and row.tau <= last
    end)
    local range = {from_tau = csp.rows.sort(data, "tau")[1].tau, to_tau = last}
    local found, fit = pcall(csp.anneal.threshold, {data = data, graphs = graphs})
    if not found then
      io.stderr:write(("warning: no threshold for tau from %g to %g: %s\n"):format(range.from_tau, last, fit))
      fit = {decays = decays_of(data)}
    end
    return csp.rows.merge(range, fit)
  end)
end
