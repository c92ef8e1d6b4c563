-- Continuous and discontinuous bifurcations of scalar maps, with iterates and branches.
--
-- The maps x ↦ f(x, α) are toy models of the 1RSB equations. Each has the fixed point 0, and gains others at
-- α_d: continuously for the power 1, and at a fold, away from 0, for the power 2.
local args = csp.args({out = "figures"}, {
  smoke = {step = 0.2},
  quick = {step = 0.01},
  paper = {step = 0.002},
})
csp.study.announce(args, 5)

--- The map f(x, α) = 1 − exp(−α x^power).
---@param power integer
---@return fun(x: number, alpha: number): number
local function map(power)
  return function(x, alpha)
    return 1 - math.exp(-alpha * x ^ power)
  end
end

-- α_d of both maps, with the constants of their critical laws.
local bifurcations = csp.sweep{
  name = "scalar_bifurcations",
  over = {
    {power = 1, paper_alpha_d = 1},
    {power = 2, paper_alpha_d = 2.45541},
  },
  run = function(point)
    return csp.bifurcation.find{map = map(point.power), alpha_max = 4}
  end,
}
csp.print(bifurcations, {title = "f(x, α) = 1 − exp(−α x^power)"})
local fold = bifurcations[2]

-- The fixed points against α, each with its stability.
local branches = csp.sweep{
  name = "scalar_branches",
  over = {power = {1, 2}, alpha = csp.range(0.5, 4, args.step)},
  run = function(point)
    return csp.bifurcation.fixed_points{map = map(point.power), alpha = point.alpha}
  end,
}

-- The iterates just below the fold, which linger on a plateau before they fall to 0.
local iterates = csp.sweep{
  name = "scalar_iterates",
  over = {alpha = {2.4, 2.44, 2.45, 2.453}},
  run = function(point)
    return csp.bifurcation.iterate{map = map(2), alpha = point.alpha, steps = 180}
  end,
}

-- The length t* of that plateau against the distance α_d − α, beside its limit K″/√(α_d − α).
local times = csp.sweep{
  name = "scalar_plateaus",
  over = {distance = csp.logrange(1e-7, 1e-2, 6)},
  run = function(point)
    local t_star = csp.bifurcation.plateau_time{map = map(2), alpha = fold.alpha_d - point.distance}.t_star
    return {
      t_star = t_star,
      scaled = t_star * math.sqrt(point.distance),
      limit = fold.K_double_prime,
    }
  end,
}
csp.print(times, {title = "Plateau times: t* √(α_d − α) tends to 2π/K′"})

--- A panel with the graph of a map at some values of α, and the diagonal, which it meets at its fixed points.
---@param power integer
---@param alphas number[]
---@return table
local function graph_of(power, alphas)
  local f = map(power)
  local layers = {}
  for _, alpha in ipairs(alphas) do
    table.insert(layers, {
      kind = "curve", from = 0, to = 1, label = "α = " .. alpha,
      fn = function(x) return f(x, alpha) end,
    })
  end
  table.insert(layers, {
    kind = "curve", color = 0, dash = "dashed", label = "f = x",
    fn = function(x) return x end,
  })
  return {
    title = ([[$f = 1 - \exp(-\alpha x^{%s})$]]):format(power == 1 and "" or power),
    xlabel = "x", ylabel = "f(x, α)", legend = "inside",
    layers = layers,
  }
end

--- The stable or the unstable fixed points of a map, other than 0.
---@param power integer
---@param stable boolean
---@return table[]
local function branch(power, stable)
  return csp.rows.filter(branches, function(row)
    return row.power == power and row.x > 0 and row.stable == stable
  end)
end

local iterates_panel = {
  title = "Iterates below the fold", ylabel = "x_{t}", yrange = {-0.04, 1.1}, legend = "top right",
  data = iterates, x = "t", y = "x", by = "alpha",
}
local branches_panel = {
  title = "Non-trivial fixed points", legend = "inside",
  data = branch(1, true),
  x = "alpha", y = "x", label = "power 1",
  layers = {
    {data = branch(2, true), label = "power 2, stable", color = 2},
    {data = branch(2, false), label = "power 2, unstable", color = 2, dash = "dashed"},
    {data = bifurcations, x = "alpha_d", kind = "points", color = 7, label = "bifurcations"},
  },
}
csp.plot.panels{
  panels = {graph_of(1, {0.7, 1, 1.5}), graph_of(2, {2, 2.45541, 3}), iterates_panel, branches_panel},
  columns = 2,
  file = csp.study.files(args, "scalar_bifurcations"),
}
