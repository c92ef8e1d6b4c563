assert(require "csp" == csp)

local function draw(p)
  return {u = math.random(), q = csp.anneal.run{n = 30, k = 3, alpha = 2 + p.x, tau = 3}.freezing}
end
local forward = csp.sweep{over = {x = {1, 2, 3}, y = {0}}, samples = 2, run = draw}
local backward = csp.sweep{over = {{y = 0, x = 3}, {y = 0, x = 1}}, samples = 2, run = draw}
assert(#forward == 6 and forward[5].u == backward[1].u and forward[5].q == backward[1].q and forward[5].sample == 1)
assert(forward[1].u ~= forward[2].u and forward[1].u ~= forward[3].u)

local options = {
  name = "it's \"α\" select",
  over = {eps = csp.range(0.1, 0.3, 0.1), k = {4, 5}},
  fixed = {graph = csp.graph.new{edges = {{1, 2}}}},
  derive = function(p) return {twice = 2 * p.k} end,
  where = function(p) return p.twice > 8 end,
  run = function(p)
    if p.eps == 0.1 then return {} end
    return {{part = 1, nan = 0 / 0, spins = csp.range(1, 500)}, {part = 2, ok = false, n = p.graph.n}}
  end,
}
for _ = 1, 2 do
  local rows = csp.sweep(options)
  assert(#rows == 4 and rows[1].nan ~= rows[1].nan and rows[1].spins[500] == 500)
  assert(rows[2].ok == false and rows[2].n == 2 and rows[2].graph == options.fixed.graph and rows[4].eps == 0.3)
end
local stored = csp.sql([[select * from "it's ""α"" select" where eps = 0.3 and part = ?]], 2)
assert(#stored == 1 and stored[1].ok == false and stored[1].twice == 10)

local batch = csp.sweep{fixed = {n = 20, k = 3, alpha = 1, tau = 2, eps = {0, 0.5}}, run = csp.anneal.batch}
assert(#batch == 2 and batch[2].eps == 0.5 and batch[2].order == "random")

local traced = csp.sweep{
  fixed = {n = 20, k = 3, alpha = 1, tau = 2, trace = true}, run = function(p) return csp.anneal.run(p) end,
}
assert(#traced[1].trace == 3)

local seed = "18446744073709551615"
csp.log("seeds", {seed = seed, inf = math.huge})
assert(csp.sql("select * from seeds")[1].seed == seed and csp.sql("select inf from seeds")[1].inf == math.huge)
local function first_edge() return table.concat(csp.graph.random{n = 1e6, k = 3, m = 1, seed = seed}:edge(1), " ") end
assert(first_edge() == first_edge())
