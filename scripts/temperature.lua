-- The dynamic line at the paper's positive temperatures, with a check for reentrance.
--
-- The temperature enters as ω_0 = exp(−β), the weight of a violated constraint. There is reentrance if,
-- at some bias ε, heating lowers the dynamic threshold α_d.
local args = csp.args({k = {4, 5, 6}, out = "figures"}, {
  smoke = {k = {4}, step = 0.6, accuracy = "low"},
  quick = {step = 0.02, accuracy = "normal"},
  paper = {step = 0.01, accuracy = "high"},
})
csp.study.announce(args, #args.k * 3 / args.step)

-- The values of ω_0 for each k.
local weights = {[4] = {0, 0.1, 0.2}, [5] = {0, 0.002, 0.005, 0.01}}
local other_weights = {0, 0.005, 0.01}

-- α_d against ε at each temperature. No rows are read until every k has had its sweep, so that
-- `csplua submit` can send them all at once.
local lines = {}
for i, k in ipairs(args.k) do
  lines[i] = csp.sweep{
    name = "thermal_lines",
    over = {w0 = weights[k] or other_weights, eps = csp.range(-0.32, 0.32, args.step)},
    fixed = {k = k, accuracy = args.accuracy},
    run = csp.cavity.dynamic_threshold,
  }
end

--- The least rise of α_d from one temperature to the next, over all biases.
---@param rows table[] the lines of one k
---@return table # the rise with its error, and the eps and the warmer w0 at which it is found
local function least_rise(rows)
  local least = {rise = math.huge}
  for _, bias in ipairs(csp.rows.group(rows, "eps")) do
    local heating = csp.rows.sort(bias.rows, "w0")
    for i = 2, #heating do
      local colder, warmer = heating[i - 1], heating[i]
      local rise = warmer.alpha_d - colder.alpha_d
      if rise < least.rise then
        least = {rise = rise, rise_err = warmer.alpha_d_err + colder.alpha_d_err, eps = bias.eps, w0 = warmer.w0}
      end
    end
  end
  return least
end

local verdicts = {}
local panels = {}
for i, k in ipairs(args.k) do
  local least = least_rise(lines[i])
  -- A fall counts only if it is larger than its error. The paper finds none.
  local reentrant = least.rise < -least.rise_err
  verdicts[i] = csp.rows.merge({k = k}, least, {reentrant = reentrant, paper = false})

  local discontinuous = csp.rows.filter(lines[i], {kind = "discontinuous"})
  panels[i] = {
    title = ("k = %d, with markers where discontinuous"):format(k),
    xlabel = [[$\alpha_{\rm d}$]],
    legend = "inside",
    data = lines[i],
    x = "alpha_d", y = "eps", by = "w0", sort = "y",
    layers = {{data = discontinuous, kind = "points", by = "w0"}},
  }
end

csp.print(verdicts, {
  title = "The least rise of α_d from one temperature to the next (points in the figure are discontinuous)",
  columns = {"k", "rise", "eps", "w0", "reentrant", "paper"},
  digits = 4,
  join_errors = true,
})
csp.plot.panels{panels = panels, width = 9, file = csp.study.files(args, "temperature")}
