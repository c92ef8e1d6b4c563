local function near(got, want, tolerance) assert(math.abs(got - want) <= tolerance, got .. " is not " .. want) end

near(csp.model.rs{k = 4, alpha = 2, beta = math.log(2)}.free_entropy, math.log(2) + 2 * math.log(15 / 16), 1e-14)
assert(csp.model.bounds{k = 4, w0 = 0.1}.alpha_rigidity == math.huge)
assert(csp.model.rs{weights = {3, 1, 3}, alpha = 2}.ferromagnetic)
assert(csp.cavity.dynamic_threshold{k = 4, w0 = 1}.alpha_d == nil and csp.cavity.spinodals{k = 3}.alpha_high == nil)
assert(csp.cavity.sat_threshold{k = 4, w0 = 0.1}.alpha_sat == nil)

local point, mean = csp.cavity.solve{k = 4, alpha = 4.8, fields = true, accuracy = "low"}, 0
for _, field in ipairs(point.fields) do mean = mean + field.mass * field.h end
near(mean + point.hard_fraction, point.q1, 1e-3)

local population = csp.population.new{k = 5, alpha = 11, size = 2000, seed = 1}
population:step(7)
assert(population.q1 == csp.population.run{k = 5, alpha = 11, size = 2000, seed = 1, burn_in = 6, steps = 1}.q1)
population:set_alpha(5)
assert(population:step(60).q1 < 1e-6 and population.steps == 67)

local tree = csp.graph.new{edges = {{1, -2, 3}, {3, 4}, {-4}}, kind = "sat"}
near(csp.bp.run{graph = tree, eps = 0.3, beta = 2}.log_z, tree:enumerate{eps = 0.3, beta = 2}.log_z, 1e-10)
assert(csp.bp.run{graph = tree, fixed = {[4] = 1}}.contradiction)

local graph = csp.graph.random{n = 200, k = 4, alpha = 3}
local run = csp.anneal.run{graph = graph, tau = 300, trace = true}
assert(run.solved and graph:count(run.spins).violated == 0 and graph:whiten(run.spins).frozen == 0)
assert(#run.trace == 301 and run.trace[1].temperature == 0.5 and run.trace[301].temperature == 0)
assert(csp.anneal.run{graph = graph, start = run.spins, schedule = {0, 0}}.solved)

local fit = csp.fit.nonlinear{
  data = {{t = 1, v = 5}, {t = 2, v = 7}, {t = 3, v = 9}}, x = "t", y = "v", err = {1, 1, 1},
  start = {a = 0, b = 0}, fn = function(t, p) return p.a + p.b * t end,
}
near(fit.params.b, 2, 1e-8)
near(fit.errors.b, math.sqrt(0.5), 1e-6)
