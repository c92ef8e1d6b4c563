-- Past the paper: the thresholds of k-SAT, XORSAT, bicoloring and colouring, beside the published values.
--
-- Solutions split into clusters at α_d, condense on a few of them at α_c, and vanish at α_sat. At a temperature
-- the first two move to larger densities, along the lines T_d and T_K.
local args = csp.args({out = "figures"}, {
  smoke = {problems = {"xor"}, sizes = {3, 4}, warmths = {0}, accuracy = "low"},
  quick = {
    problems = {"sat", "xor", "bicoloring", "coloring"}, sizes = {3, 4, 5, 6},
    warmths = {0, 0.5, 0.75, 1}, accuracy = "low",
  },
  paper = {
    problems = {"sat", "xor", "bicoloring", "coloring"}, sizes = {3, 4, 5, 6, 7},
    warmths = csp.range(0, 1, 0.125), accuracy = "high",
  },
})
csp.study.announce(args, 300 * #args.problems * (#args.sizes + #args.warmths))

-- By k or q: the dynamic, condensation and satisfiability thresholds. Those of colouring are mean degrees.
local published = {
  -- Montanari, Ricci-Tersenghi and Semerjian (2008); Mertens, Mézard and Zecchina (2006)
  sat = {
    [3] = {d = 3.86, c = 3.86, sat = 4.26675},
    [4] = {d = 9.38, c = 9.547, sat = 9.931},
    [5] = {d = 19.16, c = 20.80, sat = 21.117},
    [6] = {d = 36.53, c = 43.08, sat = 43.37},
  },
  -- Mézard, Ricci-Tersenghi and Zecchina (2003)
  xor = {
    [3] = {d = 0.818469, c = 0.917935, sat = 0.917935},
    [4] = {d = 0.772280, c = 0.976770, sat = 0.976770},
  },
  -- Budzynski, Ricci-Tersenghi and Semerjian (2019)
  bicoloring = {[4] = {d = 4.083}, [5] = {d = 9.465}, [6] = {d = 18.088}},
  -- Zdeborová and Krzakala (2007)
  coloring = {
    [3] = {d = 4, c = 4, sat = 4.687},
    [4] = {sat = 8.901},
    [5] = {d = 12.837, c = 13.23, sat = 13.669},
  },
}

-- The member of each family whose lines are drawn, and the highest temperature on them.
local warm = {
  sat = {size = 4, temperature = 0.4},
  xor = {size = 3, temperature = 0.6},
  bicoloring = {size = 5, temperature = 0.3},
  coloring = {size = 5, temperature = 0.4},
}

--- The options that name a problem of some size, which is q for colouring and k for the others.
---@param point table with problem and size
---@return table
local function model(point)
  return {problem = point.problem, [point.problem == "coloring" and "q" or "k"] = point.size}
end

--- One threshold from a solver's result, under its short name and in the unit in which it is usually quoted.
---@param result table
---@param name string "d", "c" or "sat"
---@param problem string
---@return table
local function quoted(result, name, problem)
  local field = (problem == "coloring" and "degree_" or "alpha_") .. name
  return {[name] = result[field], [name .. "_err"] = result[field .. "_err"]}
end

--- The dynamic and the condensation threshold.
---@param point table with problem, size, accuracy, and a temperature unless that is 0
---@return table
local function glassy_thresholds(point)
  local options = csp.rows.merge(model(point), {accuracy = point.accuracy, beta = 1 / (point.temperature or 0)})
  local dynamic = csp.cavity.dynamic_threshold(options)
  local condensation = csp.cavity.condensation_threshold(options)
  return csp.rows.merge(
    quoted(dynamic, "d", point.problem),
    quoted(condensation, "c", point.problem),
    {kind = dynamic.kind, converged = dynamic.converged and condensation.converged}
  )
end

--- All three thresholds at zero temperature.
---@param point table with problem, size and accuracy
---@return table
local function thresholds(point)
  local options = model(point)
  if point.problem ~= "bicoloring" then -- whose surveys go by the size of one population
    options.accuracy = point.accuracy
  end
  local row = glassy_thresholds(point)
  local last = csp.cavity.sat_threshold(options)
  return csp.rows.merge(row, quoted(last, "sat", point.problem), {converged = row.converged and last.converged})
end

local rows = csp.sweep{
  name = "atlas",
  over = {problem = args.problems, size = args.sizes},
  fixed = {accuracy = args.accuracy},
  run = thresholds,
}
for _, row in ipairs(rows) do
  for name, value in pairs(published[row.problem][row.size] or {}) do
    row["published_" .. name] = value
  end
end

-- A warmth is a share of the highest temperature.
local lines = csp.sweep{
  name = "atlas_lines",
  over = {problem = args.problems, warmth = args.warmths},
  fixed = {accuracy = args.accuracy},
  derive = function(point)
    return {size = warm[point.problem].size, temperature = point.warmth * warm[point.problem].temperature}
  end,
  run = glassy_thresholds,
}

csp.print(rows, {
  title = "Thresholds at zero temperature, as α or for colouring as a mean degree; size is k or q",
  columns = {"problem", "size", "d", "published_d", "c", "published_c", "sat", "published_sat"},
  digits = 6,
  join_errors = true,
})
csp.print(lines, {
  title = "The lines T_d and T_K",
  columns = {"problem", "size", "temperature", "d", "c", "kind"},
  digits = 5,
  join_errors = true,
})

local titles = {sat = "%d-SAT", xor = "%d-XORSAT", bicoloring = "bicoloring, k = %d", coloring = "%d-colouring"}
local panels = {}
for i, problem in ipairs(args.problems) do
  panels[i] = {
    title = titles[problem]:format(warm[problem].size),
    xlabel = problem == "coloring" and "mean degree" or "α",
    ylabel = "T",
    data = csp.rows.filter(lines, {problem = problem}),
    kind = "linespoints", x = "d", y = "temperature", label = [[$T_{\rm d}$, dynamic]],
    layers = {{kind = "linespoints", x = "c", dash = "dashed", label = [[$T_{\rm K}$, Kauzmann]]}},
  }
end
csp.plot.panels{
  panels = panels, legend = "bottom right",
  columns = 2, height = 7,
  file = csp.study.files(args, "atlas"),
}
