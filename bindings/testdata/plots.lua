-- Figures are compared as SVG, which is the same for the same picture.
local function svg(draw, options)
  options.file = "figure.svg"
  draw(options)
  local file = assert(io.open(options.file))
  local content = file:read("*a")
  file:close()
  return content
end

local function count(text, word)
  return select(2, text:gsub(word, ""))
end

-- Lists draw what columns draw, and leave the script's rows alone.
local rows = {{x = 2, y = 4, e = 0.5}, {x = 1, y = -3, e = 0.2}}
local ofColumns = svg(csp.plot.points, {data = rows, x = "x", y = "y", err = "e"})
assert(ofColumns == svg(csp.plot.points, {x = {2, 1}, y = {4, -3}, err = {0.5, 0.2}, xlabel = "x", ylabel = "y"}))
assert(ofColumns == svg(csp.plot.points, {data = rows, x = "x", y = "y", err = {0.5, 0.2}}))
for name in pairs(rows[1]) do
  assert(#name == 1)
end
assert(svg(csp.plot.lines, {y = {5, 7, 6}}) == svg(csp.plot.lines, {x = {1, 2, 3}, y = {5, 7, 6}}))
assert(svg(csp.plot.histogram, {x = {1, 2, 2}}) == svg(csp.plot.histogram, {data = {1, 2, 2}}))

-- A layer of lists need not be as long as the data that it inherits.
local layer = {x = {1, 2, 3}, y = {0, 1, 0}, label = "guide"}
assert(count(svg(csp.plot.points, {data = rows, x = "x", y = "y", layers = {layer}}), "guide") == 1)

-- A shared legend has one entry for a label, though the panels meet the labels in different orders.
local first = {y = {1, 2}, label = "first"}
local second = {y = {2, 1}, label = "second"}
local panels = {{layers = {first, second}}, {layers = {second, first}}}
assert(count(svg(csp.plot.panels, {panels = panels}), "second") == 2)
assert(count(svg(csp.plot.panels, {panels = panels, legend = "shared"}), "second") == 1)
assert(count(svg(csp.plot.panels, {panels = panels, legend = "none"}), "second") == 0)
panels[1].legend = "top left"
assert(count(svg(csp.plot.panels, {panels = panels, legend = "none"}), "second") == 1)

-- Levels on a heat map are a layer of contours, and a heat map lies under the layers before it.
local x, y, z = {0, 1, 0, 1}, {0, 0, 1, 1}, {0, 1, 1, 2}
local withLevels = svg(csp.plot.heatmap, {x = x, y = y, z = z, levels = 0.77})
assert(count(withLevels, ">0.77<") == 1)
assert(withLevels == svg(csp.plot.heatmap, {x = x, y = y, z = z, layers = {{kind = "contours", levels = {0.77}}}}))
assert(withLevels == svg(csp.plot.contours, {x = x, y = y, z = z, levels = {0.77}, layers = {{kind = "heatmap"}}}))

-- A list of weights goes with a list of data too.
local weighted = svg(csp.plot.histogram, {x = {1, 2, 2}, weight = {3, 1, 1}})
assert(weighted == svg(csp.plot.histogram, {data = {1, 2, 2}, weight = {3, 1, 1}}))

-- The name of a column is text, unless it starts as a formula.
local sum, formula = "json_extract(r, '$.ab') + json_extract(r, '$.cd')", [[$\beta$]]
local named = {{[sum] = 1, [formula] = 2}}
assert(count(svg(csp.plot.points, {data = named, x = sum, y = {sum, formula}}), "%$") == 4)
assert(count(svg(csp.plot.histogram, {data = named, x = formula, weight = sum}), "%$") == 2)

-- One number is the error of all points, also on lines and where there is a column of errors.
local measured = {{x = 1, y = 2, y_err = 1}, {x = 2, y = 3, y_err = 1}}
for _, draw in ipairs{csp.plot.points, csp.plot.lines} do
  local ofLists = svg(draw, {data = measured, x = "x", y = "y", err = {0.1, 0.1}, xerr = {0.2, 0.2}})
  assert(ofLists == svg(draw, {data = measured, x = "x", y = "y", err = 0.1, xerr = 0.2}))
end

-- The subscript of a column is upright if it is a name.
local thresholds = {{alpha_d = 1, alpha_k = 2}}
local columns = {data = thresholds, x = "alpha_d", y = "alpha_k"}
local byDefault = svg(csp.plot.points, columns)
columns.xlabel, columns.ylabel = [[$\alpha_{\rm d}$]], [[$\alpha_k$]]
assert(byDefault == svg(csp.plot.points, columns))
