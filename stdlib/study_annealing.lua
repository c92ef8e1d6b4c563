-- The long run that the three annealing studies share.
--
-- At long times the energy of one run is a handful of constraints, so it varies far more from run to run than
-- from graph to graph. A batch of 64 replicas costs as much as 8 to 13 runs. So the time goes into few graphs,
-- each annealed by a batch at every τ, and the biases share the lanes of that batch.
local native = ...

local BIASES_IN_A_BATCH = 8
local REPLICAS = 64 / BIASES_IN_A_BATCH
local SHORTEST_TAU = 100
local KEYS = {"k", "alpha", "n", "graph", "tau", "eps"}
local COLUMNS = {"k", "alpha", "n", "graph", "tau", "eps", "tip", "count", "u0", "u0_err"}

-- For each k, seven biases around the best one for annealing, and the densities with the longest τ of each.
-- Those marked `scan` try every bias. The others give most lanes to ε = 0, since they lie around its threshold.
-- The one marked `tip` is α_opt, and also tries ε_opt.
local DESIGN = {
  [4] = {
    biases = {0.03, 0.06, 0.09, 0.12, 0.15, 0.18, 0.21},
    densities = {
      {alpha = 4.4, tau = 1e4},
      {alpha = 4.5, tau = 1e4},
      {tip = true, tau = 1e5},
      {alpha = 4.64, tau = 1e5},
      {alpha = 4.7, tau = 1e5},
      {alpha = 4.75, tau = 1e5, scan = true},
      {alpha = 4.8, tau = 1e5, scan = true},
      {alpha = 4.85, tau = 1e5, scan = true},
    },
  },
  [5] = {
    biases = {0.05, 0.08, 0.11, 0.14, 0.17, 0.2, 0.23},
    densities = {
      {alpha = 9, tau = 1e4},
      {alpha = 9.2, tau = 1e4},
      {alpha = 9.45, tau = 1e6},
      {tip = true, tau = 1e6},
      {alpha = 9.77, tau = 1e5, scan = true},
      {alpha = 9.9, tau = 1e6, scan = true},
      {alpha = 10.05, tau = 1e5, scan = true},
    },
  },
  [6] = {
    biases = {0.07, 0.1, 0.13, 0.16, 0.19, 0.22, 0.25},
    densities = {
      {alpha = 17, tau = 1e4},
      {alpha = 17.5, tau = 1e4},
      {alpha = 18.2, tau = 1e5},
      {tip = true, tau = 1e5},
      {alpha = 19.5, tau = 1e5, scan = true},
      {alpha = 20, tau = 1e5, scan = true},
    },
  },
}

-- A batch at τ = 10⁶ takes half an hour, so only the first graph of a density goes beyond this.
local LONGEST_TAU_OF_FURTHER_GRAPHS = 1e5

--- The tip of the RS phase for each k. It is rounded, so that stored runs outlast a change in its last digits.
---@param sizes integer[] the values of k
---@return table<integer, {alpha: number, eps: number}>
local function rounded_tips(sizes)
  local tips = {}
  for _, best in ipairs(csp.sweep{name = "optima", over = {k = sizes}, run = csp.cavity.optimal_bias}) do
    tips[best.k] = {alpha = tonumber(("%.3f"):format(best.alpha_opt)), eps = tonumber(("%.3f"):format(best.eps_opt))}
  end
  return tips
end

--- The biases of one batch. One that stands several times gets as many more replicas.
---@param density table an entry of DESIGN
---@param biases number[] the seven of DESIGN
---@param tip {alpha: number, eps: number}
---@return number[]
local function biases_of(density, biases, tip)
  if density.scan then
    return {0, unpack(biases)}
  end
  local spare = density.tip and tip.eps or 0
  return {0, 0, 0, spare, spare, biases[3], biases[4], biases[5]}
end

--- One point for each graph, the dearest first, so that no core ends on a long one alone.
---@param args table with k, n, graphs and max_tau
---@param tips table<integer, table> the result of rounded_tips
---@return table[]
local function list_graphs(args, tips)
  local points = {}
  for _, k in ipairs(args.k) do
    local design, tip = DESIGN[k], tips[k]
    for _, density in ipairs(design.densities) do
      for graph = 1, args.graphs do
        local limit = graph == 1 and math.huge or LONGEST_TAU_OF_FURTHER_GRAPHS
        table.insert(points, {
          k = k,
          alpha = density.tip and tip.alpha or density.alpha,
          n = args.n,
          graph = graph,
          longest = math.min(density.tau, limit, args.max_tau),
          biases = biases_of(density, design.biases, tip),
        })
      end
    end
  end
  return csp.rows.sort(points, {"-longest", "-k"})
end

--- Anneals one graph at every power of ten from SHORTEST_TAU to its longest τ.
---@param point table a result of list_graphs
---@return table[] # tau, eps and u0 of each replica
local function anneal_graph(point)
  local graph = csp.graph.random{n = point.n, k = point.k, alpha = point.alpha}
  local rows = {}
  local tau = SHORTEST_TAU
  while tau <= point.longest do
    local batch = csp.anneal.batch{
      graph = graph, tau = tau, eps = point.biases, replicas = REPLICAS, keep_spins = false,
    }
    for _, replica in ipairs(batch) do
      table.insert(rows, {tau = tau, eps = replica.eps, u0 = replica.u0})
    end
    tau = 10 * tau
  end
  return rows
end

---@param x number
---@param digits integer
---@return number
local function to_digits(x, digits)
  return tonumber(("%." .. digits .. "g"):format(x))
end

--- The mean over the replicas of each graph, τ and ε, rounded to what its error leaves of interest.
---@param replicas table[] the rows of the sweep
---@param tips table<integer, table> the result of rounded_tips
---@return table[]
local function average_replicas(replicas, tips)
  local means = csp.rows.sort(csp.rows.average(replicas, "u0", KEYS), KEYS)
  for _, mean in ipairs(means) do
    local tip = tips[mean.k]
    mean.tip = mean.alpha == tip.alpha and mean.eps == tip.eps
    mean.u0 = to_digits(mean.u0, 5)
    -- Where all replicas agree, the error is what one more violated constraint in one of them would add.
    mean.u0_err = to_digits(math.max(mean.u0_err, 1 / (mean.n * mean.count)), 3)
  end
  return means
end

---@param args table with k, n, graphs and max_tau
local function check_sizes(args)
  for _, k in ipairs(args.k) do
    if not DESIGN[k] then
      native.fail(("scale=long has k = 4, 5 and 6, not %s"):format(k))
    end
  end
  for name, least in pairs{n = 10, graphs = 1} do
    local value = args[name]
    if type(value) ~= "number" or value < least or value % 1 ~= 0 then
      native.fail(("%s must be a whole number of at least %d, got %s"):format(name, least, tostring(value)))
    end
  end
  if args.max_tau ~= 1e4 and args.max_tau ~= 1e5 and args.max_tau ~= 1e6 then
    native.fail(("max_tau must be 1e4, 1e5 or 1e6, got %s"):format(tostring(args.max_tau)))
  end
end

--- Anneals, or takes the stored points, and writes their means beside the figures.
---@param args table with k, n, graphs, max_tau and out
---@return table[]
local function run(args)
  check_sizes(args)
  local tips = rounded_tips(args.k)
  local points = list_graphs(args, tips)
  local batches = csp.rows.map(points, function(point)
    return {k = point.k, n = point.n, tau = point.longest * 10 / 9} -- the sum of its powers of ten
  end)
  csp.study.announce(args, csp.study.annealing_seconds(batches, true))

  local replicas = csp.sweep{name = "annealing_long", over = points, run = anneal_graph}
  if #replicas == 0 or #csp.rows.group(replicas, {"k", "alpha", "graph"}) < #points then
    native.fail("some graphs of the long run failed, so no data are written")
  end
  local means = average_replicas(replicas, tips)
  local file = args.out .. "/annealing_long.csv"
  csp.write_table(file, means, {columns = COLUMNS})
  print("Data: " .. file)
  return means
end

---@param list table[] gains the rows
---@param rows table[]
local function append(list, rows)
  for _, row in ipairs(rows) do
    table.insert(list, row)
  end
end

--- What is wrong with a cell of the file, if anything.
---@param column string
---@param value any
---@return string?
local function fault_of(column, value)
  if column == "tip" then
    return type(value) ~= "boolean" and "true or false" or nil
  end
  if type(value) ~= "number" or value - value ~= 0 then -- x − x is NaN for NaN and the infinities
    return "finite number"
  end
  return value < 0 and column ~= "eps" and "number ≥ 0" or nil
end

--- The rows of some k in a file that `run` wrote.
---@param args table with k and data
---@return table[]
local function read(args)
  local rows = csp.read_table(args.data)
  for i, row in ipairs(rows) do
    for _, column in ipairs(COLUMNS) do
      local lack = fault_of(column, row[column])
      if lack then
        native.fail(("%s: row %d has no %s in a column %q"):format(args.data, i, lack, column))
      end
    end
  end
  for _, group in ipairs(csp.rows.group(rows, KEYS)) do
    if #group.rows > 1 then
      native.fail(("%s has several rows for k = %s, alpha = %s, graph %s, tau = %s and eps = %s"):format(
        args.data, group.k, group.alpha, group.graph, group.tau, group.eps))
    end
  end
  local chosen = {}
  for _, k in ipairs(args.k) do
    local of_k = csp.rows.filter(rows, {k = k})
    if #of_k == 0 then
      native.fail(("%s has no rows with k = %s"):format(args.data, k))
    end
    append(chosen, of_k)
  end
  return chosen
end

--- The rows of the graphs that reached the longest τ of their density, so that all τ have the same graphs.
---@param rows table[]
---@return table[]
local function complete_graphs(rows)
  local kept = {}
  for _, density in ipairs(csp.rows.group(rows, {"k", "alpha", "n"})) do
    local longest = math.max(unpack(csp.rows.column(density.rows, "tau")))
    for _, graph in ipairs(csp.rows.group(density.rows, "graph")) do
      if #csp.rows.filter(graph.rows, {tau = longest}) > 0 then
        append(kept, graph.rows)
      end
    end
  end
  return kept
end

--- The mean over graphs. Its error is that of their replicas, √(Σ u0_err²)/G for G graphs.
---@param rows table[]
---@return table[]
local function average_graphs(rows)
  return csp.rows.map(csp.rows.group(rows, {"k", "alpha", "n", "tau", "eps", "tip"}), function(mean)
    local graphs = mean.rows
    local variance = 0
    for _, graph in ipairs(graphs) do
      variance = variance + graph.u0_err ^ 2
    end
    mean.rows = nil
    mean.u0 = csp.mean(csp.rows.column(graphs, "u0"))
    mean.u0_err = math.sqrt(variance) / #graphs
    return mean
  end)
end

--- The long run that the annealing studies share. The first result has the mean energy of the replicas for each graph,
--- τ and ε: rows of k, alpha, n, graph, tau, eps, count, u0 and u0_err, in which `tip` marks (α_opt, ε_opt). A run
--- writes them to annealing_long.csv in the folder `args.out`, and `args.data` reads such a file in place of a run.
--- The second has their means over the graphs that reached the longest τ of their density.
---     csp.write_table("long.csv", {{k = 5, alpha = 9, n = 1e4, graph = 1, tau = 100, eps = 0, tip = false,
---       count = 8, u0 = 0.014, u0_err = 3e-4}})
---     print(csp.study.long_annealing{k = {5}, data = "long.csv"}[1].u0)
---@param args table what csp.args returned: the list `k`, and `data` or else `n`, `graphs`, `max_tau` and `out`
---@return table[],table[]
function csp.study.long_annealing(args)
  if args.k == nil then
    native.fail("csp.study.long_annealing needs k")
  end
  args = csp.rows.merge({out = "figures", data = ""}, args)
  args.k = type(args.k) == "table" and args.k or {args.k}
  if #csp.rows.group(csp.rows.map(args.k, function(k) return {k = k} end), "k") < #args.k then
    native.fail("k lists a value twice")
  end
  local rows = args.data == "" and run(args) or read(args)
  return rows, average_graphs(complete_graphs(rows))
end
