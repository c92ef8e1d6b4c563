-- The dynamic line at the paper's positive temperatures, with a check for reentrance.
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {4}, step = 0.6, accuracy = "low"},
  quick = {step = 0.02, accuracy = "normal"},
  paper = {step = 0.01, accuracy = "high"},
})
csp.study.announce(args, #args.k * 3 / args.step)

local weights = {[4] = {0, 0.1, 0.2}, [5] = {0, 0.002, 0.005, 0.01}}
local panels, verdicts = {}, {}
for _, k in ipairs(args.k) do
  panels[#panels + 1] = {title = "k = " .. k, data = csp.sweep{
    name = "thermal_lines",
    over = {w0 = weights[k] or {0, 0.005, 0.01}, eps = csp.range(-0.32, 0.32, args.step)},
    fixed = {k = k, accuracy = args.accuracy},
    run = csp.cavity.dynamic_threshold,
  }}
end

for i, panel in ipairs(panels) do
  -- There is reentrance if, at some bias, heating lowers α_d.
  local least = {k = args.k[i], rise = math.huge}
  for _, column in ipairs(csp.rows.group(panel.data, "eps")) do
    local rows = csp.rows.sort(column.rows, "w0")
    for j = 2, #rows do
      local rise = rows[j].alpha_d - rows[j - 1].alpha_d
      if rise < least.rise then
        least.rise, least.rise_err = rise, rows[j].alpha_d_err + rows[j - 1].alpha_d_err
        least.eps, least.w0 = column.eps, rows[j].w0
      end
    end
  end
  verdicts[i] = csp.rows.merge(least, {reentrant = least.rise < -least.rise_err, paper = false})
  panels[i] = csp.rows.merge(panel, {x = "alpha_d", y = "eps", by = "w0", sort = "y", layers = {
    {data = csp.rows.filter(panel.data, {kind = "discontinuous"}), kind = "points", by = "w0"},
  }})
end
csp.print(verdicts, {
  title = "The least rise of α_d from one temperature to the next (points in the figure are discontinuous)",
  columns = {"k", "rise", "rise_err", "eps", "w0", "reentrant", "paper"}, digits = 4,
})
csp.plot.panels{panels = panels, width = 8, file = csp.study.files(args, "temperature")}
