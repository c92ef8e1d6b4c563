-- Past the paper: the relaxation of Monte Carlo dynamics, which stops at the dynamic threshold.
--
-- Where planting is quiet, the hidden assignment is an equilibrium configuration of a typical instance. Started there,
-- the correlation C(t) with the start decays below α_d, in a time that grows as (α_d − α)^−γ. Above α_d it stays on
-- a plateau, whose height is the cavity method's q1.
--
-- `below` and `above` list the ratios α/α_d of the runs, and `between` further ones for the cavity's curve.
-- k, q and beta are those of the table `cases` unless they are given. beta=1000 is as good as zero temperature.
local args = csp.args({problem = "bicoloring", k = 0, q = 0, beta = 0, out = "figures"}, {
  smoke = {n = 400, samples = 3, sweeps = 1000, plateau_sweeps = 30, accuracy = "low",
    below = {0.2, 0.35, 0.5, 0.65}, above = {1.2}, between = {1.1}},
  quick = {n = 20000, samples = 6, sweeps = 10000, plateau_sweeps = 1000, accuracy = "low",
    below = {0.68, 0.72, 0.76, 0.8, 0.83, 0.86, 0.88, 0.9, 0.92},
    above = {1.03, 1.08, 1.2}, between = {1.01, 1.05, 1.13}},
  paper = {n = 200000, samples = 16, sweeps = 400000, plateau_sweeps = 30000, accuracy = "normal",
    below = {0.8, 0.84, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97},
    above = {1.01, 1.02, 1.04, 1.08, 1.2}, between = {1.005, 1.06, 1.13}},
})
csp.study.announce(args, 1e-7 * args.n * args.samples * (args.sweeps + #args.above * args.plateau_sweeps))

-- Each has a discontinuous transition. At a temperature the dynamics is quicker than among solutions.
local cases = {
  bicoloring = {k = 6, beta = 2},
  nae = {k = 6, beta = 2},
  sat = {k = 5, beta = 4},
  xor = {k = 4, beta = 1.2},
  coloring = {q = 8, beta = 1.2},
}
local case = cases[args.problem] or error("problem must be bicoloring, nae, sat, xor or coloring", 0)
local model = csp.rows.merge(case, {problem = args.problem})
for _, name in ipairs{"k", "q", "beta"} do
  model[name] = args[name] ~= 0 and args[name] or model[name]
end
if args.problem == "sat" then
  print("Planting is not quiet in k-SAT: the instances are not typical, and need not follow the cavity's values.")
end

local solver = csp.rows.merge(model, {accuracy = args.accuracy})
local threshold = csp.sweep{name = "relaxation_threshold", over = {solver}, run = csp.cavity.dynamic_threshold}[1]
local alpha_d = threshold and threshold.alpha_d or error("the cavity method finds no dynamic threshold", 0)

-- The relaxation time is that at which C(t) has come all but this share of the way from 1 to q0.
local LEFT = math.exp(-1)
-- A run below α_d ends once less than this share is left. One above goes on, or its end would pass for a plateau.
local FORGOTTEN = 0.25

--- The trace of C(t) on a new instance, and the relaxation time if it is reached.
---@param point table a model, with n, alpha, its ratio to α_d, q0 and the most sweeps
---@return {trace: table[], log_tau: number?}
local function relax(point)
  local chain = csp.anneal.chain{
    problem = point.problem, k = point.k, q = point.q, beta = point.beta, n = point.n, alpha = point.alpha,
    planted = true, start = "planted",
  }
  local trace = {}
  local log_tau
  local before = {t = 1, left = 1}
  for _, t in ipairs(csp.logrange(1, point.sweeps, math.ceil(10 * math.log10(point.sweeps)) + 1, {integers = true})) do
    chain:step(t - chain.sweeps)
    table.insert(trace, {t = t, c = chain.overlap})
    local left = (chain.overlap - point.q0) / (1 - point.q0)
    if left < LEFT and not log_tau then
      -- C is close to linear in ln t between two times.
      log_tau = math.log(before.t) + math.log(t / before.t) * (before.left - LEFT) / (before.left - left)
    end
    if left < FORGOTTEN and point.ratio < 1 then
      break
    end
    before = {t = t, left = left}
  end
  return {trace = trace, log_tau = log_tau}
end

--- The density at a point's ratio α/α_d.
---@param point {ratio: number}
---@return {alpha: number}
local function density(point)
  return {alpha = point.ratio * alpha_d}
end

--- Runs at some ratios α/α_d, in a group for each.
---@param name string
---@param ratios number[]
---@param sweeps integer
---@return table[]
local function runs_at(name, ratios, sweeps)
  local fixed = csp.rows.merge(model, {n = args.n, sweeps = sweeps, q0 = threshold.q0 or 0})
  local runs = csp.sweep{
    name = name, over = {ratio = ratios}, samples = args.samples, fixed = fixed, derive = density, run = relax,
  }
  return csp.rows.group(runs, {"ratio", "alpha"})
end
local liquid = runs_at("relaxation", args.below, args.sweeps)
local glass = runs_at("relaxation_plateaus", args.above, args.plateau_sweeps)

-- The mean C(t), at the times that all instances of a density have reached.
local curves = {}
for _, groups in ipairs{liquid, glass} do
  for _, group in ipairs(groups) do
    local points = {}
    for _, run in ipairs(group.rows) do
      for _, point in ipairs(run.trace) do
        table.insert(points, {ratio = group.ratio, t = point.t, c = point.c})
      end
    end
    for _, mean in ipairs(csp.rows.filter(csp.rows.average(points, "c", {"ratio", "t"}), {count = #group.rows})) do
      table.insert(curves, mean)
    end
  end
end

--- The cavity method's solution at some ratios α/α_d.
---@param name string
---@param ratios number[]
---@return table[]
local function cavity_at(name, ratios)
  local alphas = csp.rows.map(ratios, function(ratio) return ratio * alpha_d end)
  return csp.sweep{name = name, over = {alpha = alphas}, fixed = solver, run = csp.cavity.solve}
end
local theory = cavity_at("relaxation_overlaps", args.above)
local branch = {{alpha = alpha_d, q1 = threshold.q1}, unpack(theory)}
for _, row in ipairs(cavity_at("relaxation_branch", args.between)) do
  table.insert(branch, row)
end

-- The plateau is the mean of C over the second half of a run. Its error comes from the scatter between instances.
local plateaus = csp.rows.map(glass, function(group)
  local heights = csp.rows.map(group.rows, function(run)
    local late = csp.rows.filter(run.trace, function(point) return 2 * point.t >= run.trace[#run.trace].t end)
    return (csp.mean(csp.rows.column(late, "c")))
  end)
  local plateau, plateau_err = csp.mean(heights)
  local cavity = csp.rows.filter(theory, {alpha = group.alpha})[1] or {}
  return {ratio = group.ratio, alpha = group.alpha, plateau = plateau, plateau_err = plateau_err, q1 = cavity.q1}
end)
csp.print(plateaus, {
  title = "The plateau of C(t) above α_d, beside the cavity's q1",
  columns = {"ratio", "alpha", "plateau", "q1"},
  digits = 4,
  join_errors = true,
})

-- The geometric mean of τ. A density at which some instance did not relax has none: the others would bias it.
local times = csp.rows.map(liquid, function(group)
  local logs = csp.rows.map(group.rows, function(run) return run.log_tau end)
  if #logs < #group.rows then
    print(("At α/α_d = %g, not every instance relaxed within %d sweeps."):format(group.ratio, args.sweeps))
    return nil
  end
  local log_tau, log_tau_err = csp.mean(logs)
  local tau = math.exp(log_tau)
  return {
    ratio = group.ratio, alpha = group.alpha, gap = 1 - group.ratio,
    log_tau = log_tau, log_tau_err = log_tau_err, tau = tau, tau_err = log_tau_err and tau * log_tau_err,
  }
end)
times = csp.rows.sort(times, "alpha")
csp.print(times, {
  title = "The relaxation time below α_d",
  columns = {"ratio", "alpha", "tau"},
  digits = 4,
  join_errors = true,
})

--- ln τ for τ = A·(1 − α/α_d)^−γ.
---@param alpha number
---@param p {log_a: number, gamma: number, alpha_d: number}
---@return number
local function divergence(alpha, p)
  return p.log_a - p.gamma * math.log(1 - alpha / p.alpha_d)
end

-- The law holds only near α_d. So the fit, in which α_d is free, is repeated without the farthest densities.
local fits = {}
for first = 1, #times - 3, 2 do
  local near = {unpack(times, first)}
  local start = {log_a = 0, gamma = 2, alpha_d = 1.1 * near[#near].alpha}
  local found, fit = pcall(csp.fit.nonlinear, {data = near, x = "alpha", y = "log_tau", fn = divergence, start = start})
  if found and fit.converged then
    -- A few instances give only rough errors, so those of the fit are widened if the points scatter more.
    local widening = math.sqrt(math.max(fit.chi2 / fit.dof, 1))
    table.insert(fits, csp.rows.merge(fit.params, {
      from_ratio = near[1].ratio, alpha_d_err = widening * fit.errors.alpha_d, gamma_err = widening * fit.errors.gamma,
      chi2 = fit.chi2, dof = fit.dof, cavity = alpha_d, cavity_err = threshold.alpha_d_err,
    }))
  else
    print(("The times from α/α_d = %g on do not determine a divergence."):format(near[1].ratio))
  end
end
csp.print(fits, {
  title = "Fits of τ = A·(1 − α/α_d)^−γ, beside the cavity's α_d; errors are widened by √(χ²/dof)",
  columns = {"from_ratio", "alpha_d", "cavity", "gamma", "chi2", "dof"},
  digits = 4,
  join_errors = true,
})

local model_name = ("%s, %s = %d, β = %g"):format(args.problem, model.q and "q" or "k", model.q or model.k, model.beta)
local panels = {
  {
    title = model_name .. [[, at each $\alpha/\alpha_{\rm d}$]],
    xlabel = "t (sweeps)", ylabel = "C(t)", logx = true,
    xrange = {0.5, 1.2 * math.max(args.sweeps, args.plateau_sweeps)}, yrange = {0, 1.02}, legend = "bottom left",
    data = csp.rows.map(curves, function(point) return csp.rows.merge(point, {ratio = tostring(point.ratio)}) end),
    x = "t", y = "c", by = "ratio",
    layers = {{kind = "hline", at = threshold.q1, dash = "dotted", label = [[$q_1(\alpha_{\rm d})$]]}},
  },
  {
    title = "The plateau", ylabel = "overlap", legend = "inside",
    data = plateaus, kind = "points", x = "alpha", y = "plateau", label = "dynamics",
    layers = {{data = branch, y = "q1", label = "cavity q_{1}"}},
  },
}
if #times > 0 then
  local layers = {{kind = "vline", at = alpha_d, dash = "dashed", label = [[cavity $\alpha_{\rm d}$]]}}
  if fits[1] then
    local function fitted(alpha) return math.exp(divergence(alpha, fits[1])) end
    local to = (times[#times].alpha + fits[1].alpha_d) / 2
    table.insert(layers, {kind = "curve", fn = fitted, from = times[1].alpha, to = to, color = 2, label = "fit"})
    table.insert(layers, {
      kind = "vline", at = fits[1].alpha_d, dash = "dotted", color = 2, label = [[fitted $\alpha_{\rm d}$]],
    })
  end
  table.insert(panels, {
    title = "The relaxation time", ylabel = "τ (sweeps)", logy = true, legend = "inside",
    data = times, kind = "points", x = "alpha", y = "tau", label = "dynamics", layers = layers,
  })
  table.insert(panels, {
    title = [[Against the distance to the cavity's $\alpha_{\rm d}$]],
    xlabel = [[$1 - \alpha/\alpha_{\rm d}$]], ylabel = "τ (sweeps)",
    data = times, kind = "points", x = "gap", y = "tau", logx = true, logy = true,
  })
end
csp.plot.panels{panels = panels, columns = 2, height = 10, file = csp.study.files(args, "relaxation")}
