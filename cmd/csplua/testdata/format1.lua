csp.log("kinds ε", {
  x = 0.1, nan = 0 / 0, inf = -math.huge, yes = true, text = "it's", list = {1, 2}, bulk = csp.range(1, 300),
})
csp.sweep{name = "points", over = {k = {1, 2}}, run = function(p)
  if p.k == 2 then error("no", 0) end
  return {y = 10 * p.k}
end}
