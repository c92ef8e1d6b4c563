-- The long run of the annealing studies, on graphs that are small enough for a test.
local small = {k = {4}, n = 60, graphs = 1, max_tau = 1e4, out = "out"}
local runs, means = csp.study.long_annealing(small)

-- Each batch has 64 replicas, and each τ the same densities and biases.
for _, batch in ipairs(csp.rows.group(runs, {"alpha", "graph", "tau"})) do
  local replicas = 0
  for _, row in ipairs(batch.rows) do
    replicas = replicas + row.count
    assert(row.u0_err > 0)
    assert(#csp.rows.filter(runs, {alpha = row.alpha, eps = row.eps}) == 3)
  end
  assert(replicas == 64)
end
assert(#means == #runs)

-- The paper's tip is (4.578, −0.10).
local tips = csp.rows.filter(runs, {tip = true})
assert(#tips == 3 and math.abs(tips[1].alpha - 4.578) < 0.005 and math.abs(tips[1].eps + 0.1) < 0.005)

-- The file gives the same rows as the run.
local again = csp.study.long_annealing{k = {4}, data = "out/annealing_long.csv"}
assert(#again == #runs)
for i, row in ipairs(runs) do
  assert(csp.rows.filter(again, row)[1] == again[i])
end

-- Means leave out a graph that stops early, so that every τ has the same graphs.
local function row(graph, tau, u0, u0_err)
  local shared = {k = 5, alpha = 9, n = 100, eps = 0, tip = false, count = 8}
  return csp.rows.merge(shared, {graph = graph, tau = tau, u0 = u0, u0_err = u0_err})
end
csp.write_table("made_up.csv", {
  row(1, 10, 0.4, 0.03), row(1, 100, 0.2, 0.03), row(2, 10, 0.6, 0.04), row(2, 100, 0.3, 0.04), row(3, 10, 0.9, 0.01),
})
means = select(2, csp.study.long_annealing{k = {5}, data = "made_up.csv"})
assert(#means == 2 and means[1].u0 == 0.5 and math.abs(means[1].u0_err - 0.025) < 1e-15)

local function refuses(args, words)
  local ok, message = pcall(csp.study.long_annealing, csp.rows.merge(small, args))
  assert(not ok and message:find(words, 1, true), message)
end
refuses({k = {6}, data = "made_up.csv"}, "made_up.csv has no rows with k = 6")
csp.write_table("other.csv", {{k = 5, alpha = "x"}})
refuses({data = "other.csv"}, 'other.csv: row 1 has no finite number in a column "alpha"')
assert(not pcall(csp.study.long_annealing, {k = 4})) -- no run of hours starts from defaults
refuses({k = {7}}, "scale=long has k = 4, 5 and 6, not 7")
refuses({k = {5, 5}}, "k lists a value twice")
refuses({max_tau = 3e4}, "max_tau must be 1e4, 1e5 or 1e6, got 30000")
refuses({graphs = 0}, "graphs must be a whole number of at least 1")
refuses({n = 100.5}, "n must be a whole number of at least 10")
for words, rows in pairs{
  ['row 1 has no finite number in a column "u0"'] = {row(1, 10, 0 / 0, 0.1)},
  ['row 2 has no number ≥ 0 in a column "u0_err"'] = {row(1, 10, 1, 0.1), row(1, 100, 1, -0.1)},
  ["several rows for k = 5, alpha = 9, graph 1, tau = 10 and eps = 0"] = {row(1, 10, 1, 0.1), row(1, 10, 1, 0.1)},
} do
  csp.write_table("bad.csv", rows)
  refuses({k = 5, data = "bad.csv"}, words)
end

-- ln u0 = −s/2 + (α − 9)·s²/20 − s³/300 with s = ln τ has, around s, the threshold 9 + s/5.
local made_up = {}
for _, alpha in ipairs{10, 10.5, 11, 11.5} do
  for _, tau in ipairs{100, 1e3, 1e4, 1e5} do
    local s = math.log(tau)
    local u0 = math.exp(-s / 2 + (alpha - 9) * s ^ 2 / 20 - s ^ 3 / 300)
    for graph = 1, 2 do
      table.insert(made_up, {alpha = alpha, tau = tau, graph = graph, u0 = u0, u0_err = u0 / 100})
    end
  end
end
local drift = csp.study.threshold_drift(made_up)
assert(#drift == 2)
for i, middle in ipairs{1e3, 1e4} do
  assert(drift[i].from_tau == middle / 10 and drift[i].to_tau == middle * 10)
  assert(math.abs(drift[i].alpha_algo - (9 + math.log(middle) / 5)) < 1e-6, drift[i].alpha_algo)
  assert(drift[i].spread < 0.1)
end

-- Two densities place no threshold, but their decays are still there.
local few = csp.study.threshold_drift(csp.rows.filter(made_up, function(run) return run.alpha < 11 end))
assert(few[1].alpha_algo == nil and #few[1].decays == 2 and few[1].decays[1].class == "faster")
