-- Overlaps and complexities of the high- and low-overlap solutions against ε, at k = 5.
local args = csp.args({k = 5, alpha = {9.5, 9.6, 9.7}, out = "figures"}, {
  smoke = {alpha = {9.7}, step = 0.12, accuracy = "low"},
  quick = {step = 0.005, accuracy = "normal"},
  paper = {step = 0.002, accuracy = "high"},
})
csp.study.announce(args, #args.alpha * 0.7 / args.step)

local rows = csp.sweep{
  name = "overlaps",
  over = {alpha = args.alpha, eps = csp.range(-0.06, 0.18, args.step)},
  fixed = {k = args.k, accuracy = args.accuracy},
  run = csp.cavity.phase,
}

local stretches, overlaps, complexities = {}, {}, {}
for i, group in ipairs(csp.rows.group(rows, "alpha")) do
  for j, row in ipairs(group.rows) do
    if j == 1 or row.phase ~= group.rows[j - 1].phase then
      table.insert(stretches, {alpha = row.alpha, phase = row.phase, from_eps = row.eps})
    end
    stretches[#stretches].to_eps = row.eps
  end
  ---@param column string
  ---@param label string
  ---@return table
  local function panel(column, label)
    return {
      title = "α = " .. group.alpha, data = group.rows, x = "eps", ylabel = label,
      kind = "points", y = column .. "_high", label = "HO start",
      layers = {{kind = "points", y = column .. "_low", label = "LO start", color = 4}},
    }
  end
  overlaps[i], complexities[i] = panel("q1", "q_{1}"), panel("complexity", "Σ(m = 1)")
end
csp.print(stretches, {title = "Phases along ε (the paper: an RS window at 9.5 and 9.6, none at 9.7)"})

for _, panel in ipairs(complexities) do table.insert(overlaps, panel) end
csp.plot.panels{
  panels = overlaps, columns = #args.alpha, width = 8, height = 6.5, file = csp.study.files(args, "overlaps"),
}
