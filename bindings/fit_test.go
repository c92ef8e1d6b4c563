package bindings

import (
	"strings"
	"testing"
)

func TestFitsWarnOnceOfAMisfit(t *testing.T) {
	t.Chdir(t.TempDir())
	const bent = "x = {1, 2, 3, 4}, y = {1, -1, -1, 1}" // about a line, χ² is 4/err², for 2 degrees of freedom
	for source, want := range map[string]int{
		"for i = 1, 3 do csp.fit.linear{" + bent + ", err = {0.1, 0.1, 0.1, i / 10}} end":  1,
		"csp.fit.linear{" + bent + ", err = {0.5, 0.5, 0.5, 0.5}}":                         0,
		"csp.fit.linear{x = {1, 2, 3}, y = {100, -100, 100}}":                              0,
		"csp.fit.sigmoid{x = {1, 2, 3}, y = {0.1, 0.9, 0.5}, trials = {1000, 1000, 1000}}": 1,
	} {
		if out := mustRun(t, source); strings.Count(out, "far too large") != want {
			t.Errorf("%s prints %q, want %d warning(s)", source, out, want)
		}
	}
}

func TestFitsWarnOnceForEachLine(t *testing.T) {
	t.Chdir(t.TempDir())
	out := mustRun(t, `local x, y = {1, 2, 3, 4}, {1, -1, -1, 1}
for i = 1, 3 do csp.fit.linear{x = x, y = y, err = 0.1 / i} end
csp.fit.linear{x = x, y = y, err = 0.01}
csp.sweep{name = "s", over = {e = {0.1, 0.2}}, run = function(p)
  return {chi2 = csp.fit.linear{x = x, y = y, err = p.e}.chi2} end}
local function tail() return csp.fit.linear{x = x, y = y, err = 0.05} end
tail()
for i = 1, 2 do csp.fit.sigmoid{x = {i, i + 1}, y = {0.1, 0.2}, trials = 1000} end
csp.fit.sigmoid{x = {1, 2}, y = {0.1, 0.2}, trials = 10}
csp.fit.root{fn = math.tan, from = 1, to = 2}
csp.fit.root{fn = math.tan, from = 4, to = 5}`)
	for part, want := range map[string]int{
		":2: csp.fit.linear: χ²/dof = 400/2 is far too large": 1,
		":3: csp.fit.linear: χ²/dof = 40000/2 ":               1,
		":5: csp.fit.linear: χ²/dof":                          1,
		": csp.fit.linear: χ²/dof = 1600/2 ":                  1,
		"far too large":                                       4,
		":8: csp.fit.sigmoid: midpoint":                       1,
		":9: csp.fit.sigmoid: midpoint":                       1,
		":9: csp.fit.sigmoid: width":                          1,
		"csp.fit.root: the sign changes at a pole":            2,
	} {
		if strings.Count(out, part) != want {
			t.Errorf("want %q %d time(s) in\n%s", part, want, out)
		}
	}
}
