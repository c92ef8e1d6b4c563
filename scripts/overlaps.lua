-- Overlaps and complexities of the high- and low-overlap solutions against ε, at k = 5.
--
-- The overlap q1 says how alike two solutions of one cluster are, and the complexity Σ is the entropy of the
-- clusters. The 1RSB equations are iterated from a start of high overlap (HO) and from one of low overlap (LO).
local args = csp.args({k = 5, alpha = {9.5, 9.6, 9.7}, out = "figures"}, {
  smoke = {alpha = {9.7}, step = 0.12, accuracy = "low"},
  quick = {step = 0.005, accuracy = "normal"},
  paper = {step = 0.002, accuracy = "high"},
})
csp.study.announce(args, #args.alpha * 0.7 / args.step)

-- q1 and Σ from both starts, and the phase that they imply, along ε at each density.
local rows = csp.sweep{
  name = "overlaps",
  over = {alpha = args.alpha, eps = csp.range(-0.06, 0.18, args.step)},
  fixed = {k = args.k, accuracy = args.accuracy},
  run = csp.cavity.phase,
}
local cuts = csp.rows.group(rows, "alpha")

-- Neighbouring biases in the same phase make one stretch.
local stretches = {}
for _, cut in ipairs(cuts) do
  local stretch
  for _, row in ipairs(cut.rows) do
    if not stretch or row.phase ~= stretch.phase then
      stretch = {alpha = row.alpha, phase = row.phase, from_eps = row.eps}
      table.insert(stretches, stretch)
    end
    stretch.to_eps = row.eps
  end
end
csp.print(stretches, {title = "Phases along ε (the paper: an RS window at 9.5 and 9.6, none at 9.7)"})

--- A quantity against ε, from both starts.
---@param cut table the group of rows at one density
---@param quantity string the name of its columns, before _high and _low
---@param label string of the y axis
---@return table
local function panel(cut, quantity, label)
  return {
    title = "α = " .. cut.alpha,
    ylabel = label,
    data = cut.rows,
    kind = "points", x = "eps", y = quantity .. "_high", label = "from high overlap",
    layers = {{kind = "points", y = quantity .. "_low", label = "from low overlap", color = 4}},
  }
end

-- Each density has a column of the figure: the overlaps above, and the complexities below.
local panels = {}
for i, cut in ipairs(cuts) do
  panels[i] = panel(cut, "q1", "q_{1}")
  panels[#cuts + i] = panel(cut, "complexity", "Σ(m = 1)")
end
csp.plot.panels{
  panels = panels, legend = "shared",
  columns = #args.alpha, width = 8, height = 6.5,
  file = csp.study.files(args, "overlaps"),
}
