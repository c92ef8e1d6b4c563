-- Selecting, sorting, grouping and averaging rows. A row is a table from the names of columns to values.
local native = ...

csp.rows = {}

--- A list of names, from a list, one name or none.
---@param names string|string[]|nil
---@return string[]
local function as_list(names)
  return type(names) == "table" and names or {names}
end

--- ipairs for a list that must be whole: ipairs itself would silently end at a nil, and lose all that follows.
---@param list any[]
---@return function,table,integer
local function items(list)
  for i = 1, table.maxn(list) - 1 do
    if list[i] == nil then
      native.fail(("item %d of the list is nil, and more items follow it"):format(i))
    end
  end
  return ipairs(list)
end

--- Catches a misspelt column, which would otherwise select or group silently.
---@param rows table[]
---@param name string
local function require_column(rows, name)
  for _, row in items(rows) do
    if row[name] ~= nil then
      return
    end
  end
  if #rows > 0 then
    native.fail(("no row has a column %q"):format(tostring(name)))
  end
end

--- A value as text, with quotes that tell the string "1" from the number.
---@param value any
---@return string
local function quoted(value)
  if type(value) == "number" and value == value and tonumber(tostring(value)) ~= value then
    return ("%.17g"):format(value) -- 14 digits would show 700.0000000000001 as 700
  end
  return type(value) == "string" and ("%q"):format(value) or tostring(value)
end

--- Text that is equal for equal values, tables included.
---@param value any
---@return string
local function identity(value)
  if type(value) == "table" then
    local fields = {}
    for key, field in pairs(value) do
      fields[#fields + 1] = identity(key) .. "=" .. identity(field)
    end
    table.sort(fields)
    return "{" .. table.concat(fields, ",") .. "}"
  end
  if type(value) == "number" then
    -- Adding 0 turns −0 into 0.
    return ("%.17g"):format(value + 0)
  end
  return quoted(value)
end

--- Whether two values are equal, where tables are compared by their contents, and NaN equals NaN.
---@param a any
---@param b any
---@return boolean
local function same(a, b)
  if a == b then
    return true
  end
  if type(a) == "table" and type(b) == "table" then
    return identity(a) == identity(b)
  end
  return a ~= a and b ~= b
end

--- The rows for which a function is true, or which have all the given values.
--- Numerical version: 2.
---     print(#csp.rows.filter({{k = 4}, {k = 5}}, {k = 5}))
---@param rows table[] the rows to choose from
---@param condition function|table a function of a row, or values such as {k = 5}
---@return table[]
function csp.rows.filter(rows, condition)
  local keep = condition
  if type(condition) == "table" then
    for name in pairs(condition) do
      require_column(rows, name)
    end
    keep = function(row)
      for name, wanted in pairs(condition) do
        if not same(row[name], wanted) then
          return false
        end
      end
      return true
    end
  end

  local kept = {}
  for _, row in items(rows) do
    if keep(row) then
      kept[#kept + 1] = row
    end
  end
  return kept
end

--- What a function returns for each item of a list, leaving out nil.
---     csp.show(csp.rows.map({1, 2}, function(k) return {k = k, twice = 2 * k} end))
---@param rows table[] the rows, or any list
---@param fn function takes an item, and returns what stands for it in the new list
---@return table[]
function csp.rows.map(rows, fn)
  local mapped = {}
  for _, row in items(rows) do
    mapped[#mapped + 1] = fn(row)
  end
  return mapped
end

--- A new row with the fields of all the given ones. Later ones win.
---     csp.show(csp.rows.merge({k = 5}, csp.model.bounds{k = 5}))
---@param ... table the rows whose fields are copied; nil is skipped
---@return table
function csp.rows.merge(...)
  local merged = {}
  for i = 1, select("#", ...) do
    for name, value in pairs(select(i, ...) or {}) do
      merged[name] = value
    end
  end
  return merged
end

--- The values of a column, as a list without the missing ones.
---     csp.show(csp.rows.column({{k = 4}, {k = 5}}, "k"))
---@param rows table[] the rows to take the values from
---@param name string the name of the column, which at least one row must have
---@return any[]
function csp.rows.column(rows, name)
  require_column(rows, name)
  return csp.rows.map(rows, function(row) return row[name] end)
end

--- Whether a value is nil or NaN, the one value that differs from itself.
---@param value any
---@return boolean
local function is_missing(value)
  return value == nil or value ~= value
end

--- A sorted copy. Ties keep their order; nil and NaN come last.
---     csp.print(csp.rows.sort({{k = 4, u = 1}, {k = 5, u = 2}}, "-u"))
---@param rows table[] the rows to sort
---@param by string|string[] the columns to compare, of which later ones break ties; a leading "-" sorts downwards
---@return table[]
function csp.rows.sort(rows, by)
  local keys = csp.rows.map(as_list(by), function(key)
    local sign, name = key:match("^(%-?)(.*)")
    require_column(rows, name)
    return {name = name, down = sign == "-"}
  end)
  local copy = csp.rows.filter(rows, function() return true end)

  -- The first key in which two rows differ decides. Ties keep their order because csplua's table.sort is stable.
  table.sort(copy, function(first, second)
    for _, key in ipairs(keys) do
      local a, b = first[key.name], second[key.name]
      if is_missing(a) ~= is_missing(b) then
        return is_missing(b)
      end
      if a ~= b and not is_missing(a) then
        -- Where Lua has no <, names are compared: those of the types, or "false" and "true".
        if type(a) ~= type(b) then
          a, b = type(a), type(b)
        end
        if type(a) == "boolean" then
          a, b = tostring(a), tostring(b)
        end
        return (a < b) ~= key.down
      end
    end
    return false
  end)
  return copy
end

--- Lists of the rows that agree in some columns, in order of first appearance.
---@param rows table[]
---@param names string[]
---@return table[][]
local function split(rows, names)
  for _, name in ipairs(names) do
    require_column(rows, name)
  end
  local parts = {}
  local part_by_key = {}
  for _, row in items(rows) do
    local key = ""
    for _, name in ipairs(names) do
      key = key .. identity(row[name]) .. ";"
    end
    if not part_by_key[key] then
      part_by_key[key] = {}
      table.insert(parts, part_by_key[key])
    end
    table.insert(part_by_key[key], row)
  end
  return parts
end

--- A new row with some columns of another.
---@param row table
---@param names string[]
---@return table
local function pick(row, names)
  local picked = {}
  for _, name in ipairs(names) do
    picked[name] = row[name]
  end
  return picked
end

--- The set of the names in a list.
---@param names string[]
---@return table<string, boolean>
local function set_of(names)
  local set = {}
  for _, name in ipairs(names) do
    set[name] = true
  end
  return set
end

--- Splits rows by some columns, in order of first appearance. Each group has those columns, and its `rows`.
--- Numerical version: 2.
---     for _, group in ipairs(csp.rows.group({{k = 4}, {k = 5}, {k = 4}}, "k")) do print(group.k, #group.rows) end
---@param rows table[] the rows to split
---@param by string|string[] the columns in which the rows of a group agree
---@return table[]
function csp.rows.group(rows, by)
  local names = as_list(by)
  if set_of(names).rows then
    native.fail('csp.rows.group: a group keeps its rows under the name "rows", so rename that column')
  end
  return csp.rows.map(split(rows, names), function(part)
    local group = pick(part[1], names)
    group.rows = part
    return group
  end)
end

--- A value as a finite number, with true and false as 1 and 0, or nil if it is none.
---@param value any
---@return number?
local function as_finite(value)
  local x = value == true and 1 or value == false and 0 or value
  -- x − x is NaN, and so not 0, for NaN and the infinities.
  return type(x) == "number" and x - x == 0 and x or nil
end

--- The mean of at least one finite number, and its standard error if there are more.
---@param numbers number[]
---@return number,number?
local function mean_and_error(numbers)
  -- Dividing by a power of 2 near the largest is exact, and keeps the squares from overflow and underflow.
  local largest = 0
  for _, x in ipairs(numbers) do
    largest = math.max(largest, math.abs(x))
  end
  local _, exponent = math.frexp(largest)
  local unit = math.ldexp(0.5, exponent)

  -- Welford's update. After i values, `mean` is their mean and `squares` is Σ (x − mean)² over them.
  local mean = 0
  local squares = 0
  for i, number in ipairs(numbers) do
    local x = number / unit
    local deviation = x - mean
    mean = mean + deviation / i
    squares = squares + deviation * (x - mean)
  end
  -- The standard error of n values is √(squares/(n (n − 1))).
  return mean * unit, #numbers > 1 and math.sqrt(squares / (#numbers - 1) / #numbers) * unit or nil
end

--- mean_and_error, or with the option `correlated` the same for the successive values of a series.
---@param numbers number[]
---@param options? {correlated: boolean?}
---@param subject string names the numbers in a warning
---@return number,number?
local function estimate(numbers, options, subject)
  local mean, err = mean_and_error(numbers)
  if err and options and options.correlated then
    err = native.correlated_error(numbers, subject)
  end
  return mean, err
end

--- The mean of a list of numbers, and its standard error, which is nil for one number.
--- The numbers must be independent unless `correlated` is set, and those of a Monte Carlo trace are not.
--- True and false count as 1 and 0.
---     local mean, err = csp.mean{1, 2, 3}
---@class csp.mean.options
---@field correlated? boolean the values are a time series, and the error is that of csp.autocorrelation
---@param values number[] at least one number, and all finite
---@param options? csp.mean.options
---@return number,number?
function csp.mean(values, options)
  local numbers = {}
  for i, value in items(values) do
    numbers[i] = as_finite(value)
      or native.fail(("csp.mean: value %d is %s, not a finite number"):format(i, tostring(value)))
  end
  if #numbers == 0 then
    native.fail("csp.mean: there are no values")
  end
  return estimate(numbers, options, "csp.mean: the series")
end

--- The numbers in a column, from the rows that have it.
---@param rows table[]
---@param name string
---@return number[]
local function numbers_in(rows, name)
  local numbers = {}
  for _, row in ipairs(rows) do
    local value = row[name]
    if value ~= nil then
      numbers[#numbers + 1] = as_finite(value)
        or native.fail(("csp.rows.average: column %q has %s, not a finite number"):format(name, tostring(value)))
    end
  end
  return numbers
end

--- Refuses to average a column whose error or count would take the place of another column of the result.
---@param names string[]
---@param taken table<string, boolean>
---@param suffix string
local function require_free(names, taken, suffix)
  for _, name in ipairs(names) do
    if taken[name .. suffix] then
      native.fail(("csp.rows.average: %q would be both a column and a result for %q"):format(name .. suffix, name))
    end
  end
end

--- One row for each group with, for each named column, the mean and its standard error (name_err). Rows that lack
--- a column are left out of its mean, and a group in which all lack it has none. `count` is the number of values
--- that were averaged. If that differs between the columns, it is the least, and each column has a name_count.
--- They have one too if a column is itself called count, which then keeps that name.
--- For true and false, csp.rows.shares has better errors.
--- Numerical version: 2.
---     csp.print(csp.rows.average({{k = 4, u = 1}, {k = 4, u = 2}}, "u", "k"))
---@class csp.rows.average.options
---@field correlated? boolean the rows of a group are a time series, and the errors are those of csp.autocorrelation
---@param rows table[] the rows, each an independent measurement unless `correlated` is set
---@param of string|string[] the columns to average
---@param by? string|string[] the columns to group by; by default all rows are one group
---@param options? csp.rows.average.options
---@return table[]
function csp.rows.average(rows, of, by, options)
  local names = as_list(of)
  local keys = as_list(by)
  local taken = csp.rows.merge(set_of(names), set_of(keys))
  require_free(names, taken, "_err")
  for _, name in ipairs(names) do
    require_column(rows, name)
  end

  local means = {}
  local counts = {} -- for each group, the fields name_count
  local counts_differ = false
  for i, part in ipairs(split(rows, keys)) do
    local mean = pick(part[1], keys)
    local least = #part
    counts[i] = {}
    for position, name in ipairs(names) do
      local numbers = numbers_in(part, name)
      if #numbers > 0 then
        mean[name], mean[name .. "_err"] = estimate(numbers, options, "csp.rows.average: the column " .. name)
      end
      counts[i][name .. "_count"] = #numbers
      counts_differ = counts_differ or position > 1 and #numbers ~= least
      least = math.min(least, #numbers)
    end
    if not taken.count then
      mean.count = least
    end
    means[i] = mean
  end

  if counts_differ or taken.count then
    require_free(names, taken, "_count")
    for i, mean in ipairs(means) do
      means[i] = csp.rows.merge(mean, counts[i])
    end
  end
  return means
end

--- The successes and the trials in a column, over the rows that have it.
---@param rows table[]
---@param name string
---@param given string|integer|nil the column of the trials, or their number in each row, which by default is 1
---@return integer,integer
local function count_successes(rows, name, given)
  local successes, trials = 0, 0
  for _, row in ipairs(rows) do
    if row[name] ~= nil then
      local won = as_finite(row[name])
      local tried = given or 1
      if type(given) == "string" then
        tried = row[given]
      end
      if type(tried) ~= "number" or tried < 0 or tried % 1 ~= 0 then
        native.fail(("csp.rows.shares: column %q has %s, not a count"):format(given, quoted(tried)))
      end
      if not won or won < 0 or won > tried or won % 1 ~= 0 then
        local wanted = given and ("a whole number from 0 to its %d trials"):format(tried)
          or "true, false, 0 or 1; for counts, give the option trials"
        native.fail(("csp.rows.shares: column %q has %s, not %s"):format(name, quoted(row[name]), wanted))
      end
      successes = successes + won
      trials = trials + tried
    end
  end
  return successes, trials
end

--- One row for each group with, for each named column, the share of its trials that succeeded. It comes with a
--- binomial error that is never 0 (name_err), an interval (name_low, name_high) and the number of trials
--- (name_trials), so that fits and plots take it as it is. Rows that lack a column are left out of its share.
---     csp.print(csp.rows.shares({{n = 9, solved = true}, {n = 9, solved = true}}, "solved", "n"))
---@class csp.rows.shares.options
---@field trials? string|integer each row's number of trials, or its column; the named columns then count successes
---@field interval? "wilson"|"jeffreys" the kind of interval; "wilson" by default
---@field level? number how often the interval is to hold the true probability; by default 0.683, as one error does
---@param rows table[] the rows, each an independent trial unless `trials` is set
---@param of string|string[] the columns, which hold true and false, or 1 and 0
---@param by? string|string[] the columns to group by; by default all rows are one group
---@param options? csp.rows.shares.options
---@return table[]
function csp.rows.shares(rows, of, by, options)
  options = options or {}
  if type(options.trials) == "number" and (options.trials < 1 or options.trials % 1 ~= 0) then
    native.fail(("csp.rows.shares: trials must be a column or a positive whole number, got %s"):format(options.trials))
  end
  local names = as_list(of)
  local keys = as_list(by)
  local taken = csp.rows.merge(set_of(names), set_of(keys))
  for _, name in ipairs(names) do
    require_column(rows, name)
    if set_of(keys)[name] then
      native.fail(("csp.rows.shares: %q is both in of and in by"):format(name))
    end
    for _, suffix in ipairs{"_err", "_low", "_high", "_trials"} do
      if taken[name .. suffix] then
        native.fail(("csp.rows.shares: %q would be both a column and a result for %q"):format(name .. suffix, name))
      end
    end
  end

  return csp.rows.map(split(rows, keys), function(part)
    local row = pick(part[1], keys)
    for _, name in ipairs(names) do
      local successes, trials = count_successes(part, name, options.trials)
      if trials > 0 then
        local r = csp.fit.share{
          successes = successes, trials = trials, interval = options.interval, level = options.level,
        }
        row[name], row[name .. "_err"] = r.share, r.share_err
        row[name .. "_low"], row[name .. "_high"] = r.low, r.high
      end
      row[name .. "_trials"] = trials
    end
    return row
  end)
end
