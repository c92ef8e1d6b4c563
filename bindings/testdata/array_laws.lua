local A = csp.array
local function listed(a) return table.concat(a:list(), " ") end

local a = A.new{3, 1, 2}
assert(a:std() == 1)
assert(listed(a:sort()) == "1 2 3" and listed(a) == "3 1 2")
assert(listed(a:cumsum()) == "3 4 6")
assert(listed(a:take{3, 1}) == "2 3" and #a:take{} == 0)

local both = A.resample({a, -a}, {weights = {0, 0, 5}, size = 2})
assert(listed(both[1]) == "2 2" and listed(both[2]) == "-2 -2")
assert(listed(A.resample(a, {weights = a:eq(1)})) == "1 1 1")

local means = A.new{0, 400}
for _, drawn in ipairs{A.poisson(2, means), A.sums(A.full(9, 1), {poisson = means})} do
  assert(#drawn == 2 and drawn[1] == 0 and math.abs(drawn[2] - 400) < 100)
end

-- Only the call of a missing method is an error.
assert(a.median == nil and a["median"] == nil and A.exp == nil)
assert(not pcall(function() return a:median() end))
