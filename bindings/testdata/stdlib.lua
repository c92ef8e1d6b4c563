local function same(list, text) assert(table.concat(list, " ") == text, table.concat(list, " ")) end

for from = -30, 30, 7 do
  for step = 1, 9, 2 do
    local range = csp.range(from / 100, (from + 20 * step) / 100, step / 100)
    assert(#range == 21)
    for i, x in ipairs(range) do assert(x == tonumber(("%.2f"):format((from + (i - 1) * step) / 100))) end
  end
end
same(csp.range(3, 1, -1), "3 2 1")
same(csp.range(1, 0), "")
same(csp.range(0, 1, 0.4), "0 0.4 0.8")
same(csp.range(1e-9, 3e-9, 1e-9), "1e-09 2e-09 3e-09")
assert(#csp.range(0, 1, 1 / 3) == 4 and 1 / csp.range(-0.2, 0.2, 0.1)[3] > 0)
same(csp.logrange(0.001, 10, 5), "0.001 0.01 0.1 1 10")

local rows = {{k = 5, u = 1, s = "b"}, {k = 4, u = 0 / 0, s = "a"}, {k = 5, u = 3, s = "a"}, {k = 4, s = "c"}}
same(csp.rows.column(csp.rows.sort(rows, {"-u", "s"}), "s"), "a b a c")
local mean = csp.rows.average(csp.rows.filter(rows, {k = 5}), "u", "k")[1]
assert(mean.u == 2 and mean.u_err == 1 and mean.count == 2 and mean.k == 5)
assert(#csp.rows.group(rows, {"k", "s"}) == 4 and not pcall(csp.rows.average, rows, "u", "k"))

for _, file in ipairs{"t.csv", "t.tsv", "t.dat"} do
  csp.write_table(file, {{x = 0.1 + 0.2, name = "=ε, x"}, {x = -1, list = {1, 2}}})
  local back = csp.read_table(file)
  assert(back[1].x == 0.1 + 0.2 and back[1].name == "=ε, x" and back[2].list[2] == 2 and back[2].name == nil)
end
