package lua51

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

var programs = flag.Int("programs", 150, "generated programs to compare with lua5.1")

// Generated programs use only behaviour that the language defines: no order of
// pairs, no text of runtime errors, no addresses, no sign of zero or NaN.
const preamble = `
local function show(...)
  local parts = {select("#", ...)}
  for i = 1, select("#", ...) do
    local v = select(i, ...)
    local kind = type(v)
    if kind == "table" or kind == "function" or kind == "thread" then v = kind
    elseif v ~= v then v = "nan" elseif v == 0 then v = 0 end
    parts[i + 1] = tostring(v)
  end
  print(table.concat(parts, " "))
  return ...
end
local function try(ok, ...) if ok then return show(...) end print("failed") end
local function num(v) if type(v) == "number" and v > -1e9 and v < 1e9 and v ~= 0 then return v end return 3 end
local function two(a, b) return b, a end
local function none() end
local t, u, saved = {1, 2, 3}, {x = 1}, {}
`

type generator struct {
	*rand.Rand
	names  []string
	fresh  int
	inLoop bool
}

func (g *generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) variable() string { return g.names[g.IntN(len(g.names))] }

func (g *generator) list(depth, most int) string {
	parts := make([]string, 1+g.IntN(most))
	for i := range parts {
		parts[i] = g.expression(depth)
	}
	return strings.Join(parts, ", ")
}

func (g *generator) number(depth int) string {
	if depth <= 0 || g.IntN(3) == 0 {
		return g.pick("1", "2", "7", "0.1", "2.5", "1e3", "010", "0x1F", `"4"`, "num("+g.variable()+")", "num("+g.expression(depth-1)+")")
	}
	return fmt.Sprintf("num(%s %s %s)", g.number(depth-1), g.pick("+", "-", "*", "/", "%", "* -"), g.number(depth-1))
}

func (g *generator) expression(depth int) string {
	if depth <= 0 {
		return g.pick(g.variable(), g.variable(), g.variable(), "nil", "true", "false", "1", "0.5", `"s"`, "t[1]", "u.x", "G", "...", "(...)")
	}
	e := func() string { return g.expression(depth - 1 - g.IntN(2)) }
	switch g.IntN(15) {
	case 0, 1:
		return e() + g.pick(" and ", " or ") + e()
	case 2, 3:
		return "((" + e() + ")" + g.pick(" and ", " or ", " == ", " ~= ") + e() + ")"
	case 4:
		return "not (" + e() + ")"
	case 5:
		return g.number(depth) + g.pick(" + ", " - ", " .. ") + g.number(depth-1)
	case 6:
		return "num(" + e() + ")" + g.pick(" < ", " <= ", " > ") + "num(" + e() + ")"
	case 7:
		return g.pick("two", "show", "none") + "(" + g.list(depth-1, 3) + ")"
	case 8:
		return "(two(" + g.list(depth-1, 2) + "))"
	case 9:
		return "select('#', " + g.list(depth-1, 3) + ")"
	case 10:
		return fmt.Sprintf("({%s%s})[%d]", g.list(depth-1, 3), g.pick("", ", k = "+e()), 1+g.IntN(3))
	case 11:
		return "(function(...) return " + g.list(depth-1, 3) + " end)(" + g.list(0, 2) + ")"
	case 12:
		return "#{1, 2, k = " + e() + "}"
	}
	return g.expression(0)
}

func (g *generator) declare(count int) string {
	names := make([]string, count)
	for i := range names {
		g.fresh++
		names[i] = fmt.Sprint("v", g.fresh)
	}
	g.names = append(g.names, names...)
	return strings.Join(names, ", ")
}

func (g *generator) block(depth int, inLoop bool, declared int, frame string) string {
	defer func(n int, loop bool) { g.names, g.inLoop = g.names[:n], loop }(len(g.names), g.inLoop)
	g.inLoop = inLoop
	frame = strings.Replace(frame, "NAMES", g.declare(declared), 1)
	var body strings.Builder
	for range 1 + g.IntN(5) {
		body.WriteString(g.statement(depth-1) + ";\n")
	}
	return strings.Replace(frame, "BODY", body.String(), 1)
}

func (g *generator) statement(depth int) string {
	kinds := 21
	if depth <= 0 {
		kinds = 10
	}
	switch g.IntN(kinds) {
	case 0, 1, 2:
		targets := []string{g.variable(), g.variable(), g.variable(), "G", "u.x", "t[1]"}
		g.Shuffle(len(targets), func(i, j int) { targets[i], targets[j] = targets[j], targets[i] })
		return strings.Join(targets[:1+g.IntN(3)], ", ") + " = " + g.list(3, 3)
	case 3:
		values := g.pick("", " = "+g.list(3, 3), " = "+g.list(1, 3))
		return "local " + g.declare(1+g.IntN(3)) + values
	case 4, 5:
		return "show(" + g.list(3, 4) + ")"
	case 6:
		v := g.variable()
		return fmt.Sprintf("saved[#saved %% 9 + 1] = function(x) local old = %s; %s = x; return old end", v, v)
	case 7:
		return "for i, f in ipairs(saved) do show(f(i)) end"
	case 8:
		if g.inLoop {
			return "if " + g.expression(2) + " then break end"
		}
		return g.formatting()
	case 9:
		return g.pick(g.formatting(), g.patterns(), g.tables())
	case 10, 11:
		return "if " + g.expression(3) + g.block(depth, g.inLoop, 0, " then BODY") + g.pick(" end", g.block(depth, g.inLoop, 0, " else BODY end"))
	case 12:
		return g.block(depth, true, 1, "for NAMES = 1, 2 do BODY end")
	case 13:
		return g.block(depth, true, 1+g.IntN(3), "for NAMES in "+g.pick("ipairs{4, 5}", "next, {6}", "('ab'):gmatch'.'")+" do BODY end")
	case 14:
		return g.block(depth, true, 0, g.pick(
			"do local n = 0 while n < 2 do n = n + 1; BODY end end",
			"do local n = 0 repeat n = n + 1; BODY local stop = n > 1 until stop end",
			"while true do BODY break end"))
	case 15:
		return g.block(depth, g.inLoop, 0, "do BODY end")
	case 16:
		return g.block(depth, false, 2, "show(pcall(function(NAMES, ...) BODY "+g.pick("error('e%d', 0)", "error({})", "return ...")+" end, "+g.list(1, 4)+"))")
	case 17:
		return g.block(depth, false, 0, "show(xpcall(function(...) BODY error('x') end, function(e) return e, 1 end))")
	case 18:
		arguments := g.list(1, 3)
		return g.block(depth, false, 1, "do local co = coroutine.create(function(NAMES, ...) local p, q = coroutine.yield(...); show(p, q); BODY "+
			g.pick("error('c', 0)", "return coroutine.yield(1)", "")+" end) for _ = 1, 3 do show(coroutine.resume(co, "+arguments+")) show(coroutine.status(co)) end end")
	case 19:
		return g.block(depth, false, 2, "do local function f(NAMES, ...) BODY return ... end show(f("+g.list(2, 4)+")) end")
	}
	return g.block(depth, false, 1, "for v in coroutine.wrap(function(NAMES, ...) coroutine.yield(1); BODY end) do show(v) end")
}

func (g *generator) formatting() string {
	verb := g.pick("d", "i", "f", "e", "g", "G", "s", "x", "q")
	value := g.number(2)
	if verb == "x" {
		value = "math.abs(" + value + ")"
	} else if strings.Contains("fegGs", verb) {
		value = g.pick(value, value+" * 1e-7", value+" * 1e15", "1/0", "-1/0")
	}
	return fmt.Sprintf(`try(pcall(string.format, "<%%%s%s%s%s>", %s))`, g.pick("", "", "-", "+", "0", " "), g.pick("", "3", "12"), g.pick("", "", ".1", ".3", ".15"), verb, value)
}

func (g *generator) patterns() string {
	var pattern, text string
	for range g.IntN(5) {
		pattern += g.pick("a", "b", ".", "%d", "%A", "%s", "[ab]", "[^a-c1]", "[%d-]", "(a)", "(.-)", "()", "%1", "%b()", "%f[%w]", "^", "$", "(", "%.") + g.pick("", "", "*", "+", "-", "?")
	}
	for range g.IntN(9) {
		text += g.pick("a", "a", "b", "1", " ", "(", ")", ".", "-")
	}
	call := g.pick("find, %q, %q, 2", "find, %q, %q, -3", "find, %q, %q, 20", "match, %q, %q", "gsub, %q, %q, '<%%1%%0>'", "gsub, %q, %q, {a = 1}, 2", "gsub, %q, %q, two")
	return fmt.Sprintf("try(pcall(string."+call+")) try(pcall(function() for a, b in (%q):gmatch(%q) do show(a, b) end end)) show((%q):sub(%d, %d), (%[5]q):byte(%[6]d))",
		text, pattern, text, pattern, text, g.IntN(12)-6, g.IntN(12)-6)
}

func (g *generator) tables() string {
	return "do local list = {3, 1, 2, 5} " + g.pick("list[#list] = nil ", "") + g.pick("table.insert(list, 2, 0.1 + 0.2) ", "table.insert(list, 9) ", "") +
		g.pick("show(table.remove(list)) ", "show(table.remove(list, 1)) ", "show(table.remove(list, 7)) ") +
		g.pick("table.sort(list) ", "table.sort(list, function(a, b) return a > b end) ") + "show(#list, table.concat(list, ','), unpack(list, 2)) end"
}

func TestGeneratedProgramsAgainstLua51(t *testing.T) {
	reference, err := exec.LookPath("lua5.1")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("needs lua5.1")
	}
	failures := 0
	for seed := range uint64(*programs) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
		source := preamble + "local " + g.declare(3) + " = 1, 2\n"
		for range 4 {
			source += g.block(4, false, 0, "do BODY end\n")
		}
		source += "show(v1, v2, v3, G, t[1], u.x)"
		command := exec.Command(reference, "-")
		command.Stdin = strings.NewReader(source)
		want, wantErr := command.Output()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		got, err := runIn(ctx, source)
		cancel()
		if got == string(want) && (err == nil) == (wantErr == nil) {
			continue
		}
		gotLines, wantLines := strings.Split(got, "\n"), strings.Split(string(want), "\n")
		i := 0
		for i < min(len(gotLines), len(wantLines))-1 && gotLines[i] == wantLines[i] {
			i++
		}
		t.Errorf("seed %d, output line %d: got %q (%v), want %q (%v)\n%s", seed, i+1, gotLines[i], err, wantLines[i], wantErr, source)
		if failures++; failures == 5 {
			return
		}
	}
}
