-- Continuous and discontinuous bifurcations of scalar maps, with iterates and branches.
local args = csp.args({out = "figures"}, {smoke = {step = 0.2}, quick = {step = 0.01}, paper = {step = 0.002}})
csp.study.announce(args, 5)

---@param power integer
---@return fun(x: number, alpha: number): number
local function map(power)
  return function(x, alpha) return 1 - math.exp(-alpha * x ^ power) end
end

local found = csp.sweep{
  name = "scalar_bifurcations",
  over = {{power = 1, paper_alpha_d = 1}, {power = 2, paper_alpha_d = 2.45541}},
  run = function(p) return csp.bifurcation.find{map = map(p.power), alpha_max = 4} end,
}
csp.print(found, {title = "f(x, α) = 1 − exp(−α x^power)"})
local fold = found[2]

local branches = csp.sweep{
  name = "scalar_branches",
  over = {power = {1, 2}, alpha = csp.range(0.5, 4, args.step)},
  run = function(p) return csp.bifurcation.fixed_points{map = map(p.power), alpha = p.alpha} end,
}
local iterates = csp.sweep{
  name = "scalar_iterates",
  over = {alpha = {2.4, 2.44, 2.45, 2.453}},
  run = function(p) return csp.bifurcation.iterate{map = map(2), alpha = p.alpha, steps = 180} end,
}
local times = csp.sweep{
  name = "scalar_plateaus",
  over = {distance = csp.logrange(1e-7, 1e-2, 6)},
  run = function(p)
    local t = csp.bifurcation.plateau_time{map = map(2), alpha = fold.alpha_d - p.distance}.t_star
    return {t_star = t, scaled = t * math.sqrt(p.distance), limit = fold.K_double_prime}
  end,
}
csp.print(times, {title = "Plateau times: t* √(α_d − α) tends to 2π/K′"})

---@param power integer
---@param alphas number[]
---@return table
local function graph_of(power, alphas)
  local layers = csp.rows.map(alphas, function(alpha)
    return {kind = "curve", from = 0, to = 1, label = "α = " .. alpha, fn = function(x) return map(power)(x, alpha) end}
  end)
  table.insert(layers, {kind = "curve", fn = function(x) return x end, color = 0, dash = "dashed", label = "x"})
  return {title = "f = 1 − exp(−αx^{" .. power .. "})", xlabel = "x", ylabel = "f(x, α)", layers = layers}
end

---@param power integer
---@param stable boolean
---@return table[]
local function branch(power, stable)
  return csp.rows.filter(branches, function(r) return r.power == power and r.x > 0 and r.stable == stable end)
end

csp.plot.panels{columns = 2, file = csp.study.files(args, "scalar_bifurcations"), panels = {
  graph_of(1, {0.7, 1, 1.5}),
  graph_of(2, {2, 2.45541, 3}),
  {data = iterates, x = "t", y = "x", by = "alpha", title = "Iterates below the fold"},
  {x = "alpha", y = "x", data = branch(1, true), label = "power 1", title = "Non-trivial fixed points", layers = {
    {data = branch(2, true), label = "power 2, stable", color = 2},
    {data = branch(2, false), label = "power 2, unstable", color = 2, dash = "dashed"},
    {data = found, x = "alpha_d", kind = "points", color = 7, label = "bifurcations"},
  }},
}}
