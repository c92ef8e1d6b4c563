-- An isolated sweep gives the rows of a plain one, and each of its points starts from the script's state.
-- luacheck: globals SCALE LAZY LOG PAUSED WORDS FRESH string math csp

local function spell(v)
  if type(v) == "number" then return string.format("%.17g", v) end
  if type(v) ~= "table" then return tostring(v) end
  local parts = {}
  for key, item in pairs(v) do parts[#parts + 1] = spell(key) .. "=" .. spell(item) end
  return "{" .. table.concat(parts, ",") .. "}"
end

local function same_rows(options)
  options.isolate = true
  local isolated = csp.sweep(options)
  options.isolate = false
  local plain = csp.sweep(options)
  assert(#plain > 0 and spell(isolated) == spell(plain), spell(isolated) .. "\n" .. spell(plain))
end

local function write(path, text)
  local file = assert(io.open(path, "w"))
  file:write(text)
  file:close()
end

-- Random streams, solvers, arrays, graphs, the stdlib, and parameters that are no data.
local graph = csp.graph.random{n = 30, k = 3, alpha = 1}
local array = csp.array.new{1, 2, 3}
local function double(x) return 2 * x end
same_rows{
  over = {f = {double, math.exp}, g = {graph, csp.graph.random{n = 20, k = 3, alpha = 1}}},
  fixed = {nested = {a = array, list = {double}}},
  run = function(p)
    return {
      {u = math.random(), y = p.f(1), m = csp.anneal.run{graph = p.g, tau = 5}.u0, is = p.g == graph},
      {a = array * 2, drawn = csp.array.resample(array), is = p.nested.a == array and p.nested.list[1] == double},
      {mean = csp.mean{1, math.random()}, deep = {list = {{1}, {x = "y"}}}, seed = csp.seed},
    }
  end,
}
same_rows{over = {k = {3, 4}}, run = csp.model.bounds}

-- More functions among the parameters than a job keeps.
local calls = 0
local many = csp.sweep{
  isolate = true,
  over = {x = csp.range(1, 1010, 1)},
  derive = function(p) return {f = function() calls = calls + 1 return p.x + calls end} end,
  run = function(p) return {y = p.f()} end,
}
assert(#many == 1010 and calls == 0)
for _, row in ipairs(many) do assert(row.y == row.x + 1) end

-- Changes to the library, environments, modules, lists with holes, and a long chain.
SCALE = 3
function string.scaled(text) return #text * SCALE end
math.tau, csp.mine, math.cosh = 2 * math.pi, {double}, nil
write("eager.lua", "return {v = 1}")
write("lazy.lua", "LAZY = math.random() return {v = SCALE}")
write("broken.lua", "error 'broken'")
require("eager").v = 2
pcall(require, "broken")
local boxed = setfenv(function() return SCALE end, {SCALE = 7})
local holey, chain, proxy = {1, nil, 3}, nil, newproxy(true)
getmetatable(proxy).__len = function() return 5 end
for _ = 1, 1000 do chain = {chain} end
same_rows{samples = 2, run = function()
  local link, links = chain, 0
  while link do link, links = link[1], links + 1 end
  return {v = {("ab"):scaled(), math.tau, csp.mine[1](2), math.cosh == nil, boxed(), #holey, #proxy, links, _G.SCALE}}
end}
same_rows{samples = 3, run = function()
  return {v = {require("eager").v, require("lazy").v, LAZY, math.random(), select(2, pcall(require, "broken"))}}
end}

-- What is not read need not be fit to copy.
local settings = {level = 2, file = io.open("log.txt", "w")}
LOG = settings.file
same_rows{run = function() return {v = settings.level + require("eager").v} end}
PAUSED, WORDS = coroutine.create(print), ("a b"):gmatch("%a")
for code, expected in pairs{
  ["LOG:write 'x'"] = "global LOG is an open file",
  ["io.type(LOG)"] = "global LOG is an open file",
  ["coroutine.resume(PAUSED)"] = "global PAUSED is a coroutine",
  ["if type(WORDS) == 'function' then WORDS() end"] = "global WORDS is an iterator",
  ["io.read()"] = "isolate cannot copy the standard input",
  ["io.stdin:lines()()"] = "isolate cannot copy the standard input",
} do
  local why = csp.sweep{isolate = true, run = function() return {why = select(2, pcall(loadstring(code)))} end}[1].why
  assert(why and why:find(expected, 1, true), code)
end

-- Sweeps inside points, isolated or not.
for _, inner in ipairs{false, true} do
  same_rows{samples = 2, run = function()
    local rows = csp.sweep{samples = 2, isolate = inner, run = function()
      return {u = math.random() + require("eager").v + csp.mean{SCALE}}
    end}
    return {u = {rows[1].u, rows[2].u}}
  end}
end

-- No kind of change reaches the next point, or the script.
local count, memo, zero = 0, {}, {0}
local function bump() count = count + 1 end
local function environment() return SCALE end
local function survey()
  return spell{count, memo, 1 / zero[1], SCALE, FRESH, ("").added, environment(), getmetatable(memo), getmetatable(1),
    require("eager").v, package.loaded.late, io.output() == io.stdout, getfenv(0) == _G, getmetatable(array).added}
end
write("late.lua", "return 1")
local untouched = survey()
local rows = csp.sweep{samples = 5, isolate = true, run = function(p)
  local found = survey()
  bump()
  assert(count == 1, "closures must share an upvalue")
  memo[p.sample], memo.last, zero[1], SCALE, FRESH, string.added = 1, 1, -zero[1], 4, 1, 1
  getmetatable(array).added, require("eager").v = 1, require("late")
  setfenv(environment, {})
  setmetatable(memo, {})
  debug.setmetatable(1, {})
  io.output("other.txt")
  coroutine.wrap(function() coroutine.yield() end)()
  setfenv(0, {})
  return {found = found}
end}
assert(#rows == 5 and survey() == untouched)
for _, row in ipairs(rows) do assert(row.found == untouched, row.found) end

-- Random webs of tables and closures, changed at random. Each isolated point must see
-- what a plain sweep of that point alone sees in a web that was built afresh.
local function build(seed)
  math.randomseed(seed)
  local nodes = {}
  for i = 1, 6 do nodes[i] = {} end
  for i = 7, 10, 2 do
    local cell = nodes[math.random(6)]
    nodes[i], nodes[i + 1] = function() return cell end, function(v) cell = v end
  end
  local function change()
    local t, v = nodes[math.random(6)], nodes[math.random(14)]
    local key = ({"a", "b", "c", 1, 2, 3, 0.5, true, nodes[1], nodes[7]})[math.random(10)]
    local action = math.random(8)
    if action == 1 then nodes[6 + 2 * math.random(2)](v)
    elseif action == 2 then setmetatable(t, nodes[math.random(6)])
    else rawset(t, key, action == 3 and math.random() or v) end
  end
  for _ = 1, 40 do change() end
  return function()
    for _ = 1, 20 do change() end
    local names, seen = {}, {}
    for i, node in ipairs(nodes) do names[node] = "node" .. i end
    local function note(v) seen[#seen + 1] = names[v] or spell(v) end
    for i = 1, 6 do
      for key, item in pairs(nodes[i]) do note(key) note(item) end
      note(getmetatable(nodes[i]))
      note(#nodes[i])
    end
    note(nodes[7]())
    note(nodes[9]())
    return {seen = table.concat(seen, " ")}
  end
end
for seed = 1, 3 do
  local points = csp.sweep{over = {x = csp.range(1, 8, 1)}, run = build(seed), isolate = true}
  for x = 1, 8 do
    assert(points[x].seen == csp.sweep{fixed = {x = x}, run = build(seed)}[1].seen)
  end
end
