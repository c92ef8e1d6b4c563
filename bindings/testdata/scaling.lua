local function near(got, want, tolerance)
  assert(math.abs(got - want) <= tolerance, ("got %.17g, want %.17g"):format(got, want))
end

-- Without a success, Wilson's interval ends at z²/(trials + z²).
local none = csp.rows.shares({{ok = false}, {ok = 0}, {ok = false}, {}}, "ok")[1]
assert(none.ok == 0 and none.ok_low == 0 and none.ok_trials == 3 and none.ok_err > 0)
near(none.ok_high, 1 / 4, 1e-9)
local counted = csp.rows.shares({{won = 1000, of = 4000}, {won = 2000, of = 6000}}, "won", nil,
  {trials = "of", interval = "jeffreys", level = 0.95})[1]
near(counted.won, 0.3, 0)
near(counted.won_err, math.sqrt(0.3 * 0.7 / 10000), 1e-6)
near(counted.won_high, 0.3 + 1.96 * counted.won_err, 1e-4)

-- Outcomes give the same fits as their shares.
local runs = {}
for _, n in ipairs{16, 64, 256} do
  for step = -4, 4 do
    for sample = 1, 40 do
      local solved = (sample - 0.5) / 40 < 1 / (1 + math.exp(step / 16 * n ^ 0.5))
      runs[#runs + 1] = {n = n, alpha = 2 + step / 16, solved = solved}
    end
  end
end
local shares = csp.rows.shares(runs, "solved", {"n", "alpha"})
local function fit(name, data, options)
  return csp.fit[name](csp.rows.merge({data = data, x = "alpha", y = "solved"}, options))
end
local few = {resamples = 10, seed = 1}
local collapse = fit("collapse", shares, few)
near(collapse.x_c, 2, 1e-3)
near(collapse.nu, 2, 0.1)
near(fit("collapse", runs, few).nu, collapse.nu, 1e-6)
assert(#collapse.rows == 27 and collapse.quality < 1 and collapse.converged)
near(collapse.rows[1].x, (1.75 - collapse.x_c) * 16 ^ (1 / collapse.nu), 1e-9)
near(collapse.rows[1].y_err, shares[1].solved_err, 1e-12)

local held = fit("collapse", shares, {nu = 2, x_c = 2, resamples = 2})
assert(held.nu == 2 and held.nu_err == 0 and held.x_c == 2 and held.x_c_err == 0)

local crossing = fit("crossing", shares, few)
near(crossing.x_c, 2, 1e-3)
near(crossing.pairs[2].y_c, 0.5, 1e-2)
assert(crossing.pairs[2].n1 == 64 and crossing.pairs[2].n2 == 256)

local sigmoid = fit("sigmoid", csp.rows.filter(runs, {n = 64}))
near(sigmoid.midpoint, 2, 1e-6)
near(sigmoid.width, 1 / 8, 0.005)
assert(not sigmoid.rising and sigmoid.dof == 7)

-- Least squares take shares of 0 and 1 too.
assert(fit("linear", csp.rows.filter(shares, {n = 256})).slope < 0)

-- A list takes true and false, as a column does.
near(csp.fit.sigmoid{x = {1, 1, 1, 3, 3, 3}, y = {true, true, false, true, false, false}}.midpoint, 2, 1e-6)

-- 256^(1/ν) overflows.
assert(not pcall(fit, "collapse", shares, {nu = 0.007, x_c = 2, resamples = 2}))

-- Several crossings are listed, and none is passed off as the only one.
local parabolas = {}
for _, n in ipairs{100, 400} do
  for x = -2, 2.5, 0.25 do
    parabolas[#parabolas + 1] = {n = n, x = x, y = (x * x - 1) * math.log(n)}
  end
end
local twice = csp.fit.crossing{data = parabolas, err = 0.01, resamples = 5}
assert(not twice.converged and twice.reason:find("narrow x") and #twice.crossings == 2)
near(twice.crossings[1].x_c, -1, 1e-3)
near(twice.crossings[2].x_c, 1, 1e-3)
assert(#crossing.crossings == 1 and crossing.drifting == false and crossing.reason == nil)

local apart = fit("collapse", shares, {x_c = 9, nu = 1, resamples = 2})
assert(not apart.converged and apart.reason:find("do not overlap"))

-- One number stands for the trials or the errors of all points.
near(csp.fit.sigmoid{x = {3, 5}, y = {0.8, 0.2}, trials = 50}.midpoint_err, 1 / (4 * math.log(4)), 1e-5)
near(csp.fit.linear{x = {-1, 1}, y = {0, 1}, err = 0.1}.slope_err, 0.1 / math.sqrt(2), 1e-12)
near(csp.fit.linear{x = {{-1, 1}}, y = {0, 1}, err = 0.1}.slope_err, 0.1 / math.sqrt(2), 1e-12)
local of_ten = csp.rows.shares({{won = 3}, {won = 4}}, "won", nil, {trials = 10})[1]
assert(of_ten.won == 7 / 20 and of_ten.won_trials == 20)

-- Rows keep 0.1 + 0.2 apart from 0.3, and the fits pool them.
local split = csp.rows.shares({
  {x = 0.1 + 0.2, y = 10}, {x = 0.3, y = 6}, {x = 0.5, y = 1}, {x = 0.5, y = 3},
}, "y", "x", {trials = 10})
local pooled = csp.fit.sigmoid{data = split}
assert(#split == 3 and pooled.dof == 0)
near(pooled.midpoint, 0.4, 1e-6)
