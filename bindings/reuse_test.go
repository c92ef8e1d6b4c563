package bindings

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A route is one way for a number to reach the result of a sweep. In its texts, # stands for that number
// and ~ for another, which the result does not depend on.
type route struct {
	setup    string // Lua before the sweep
	term     string // an expression inside run
	files    map[string]string
	argument string
	// isUnsettled marks a script whose state depends on which sweeps are reused. It may recompute without an edit.
	isUnsettled bool
}

var routes = map[string]route{
	"constant": {term: "#"},
	"upvalue":  {setup: "local a, unread = #, ~", term: "a"},
	"field":    {setup: "settings = {used = #, unused = ~}", term: "settings.used"},
	"helper":   {setup: "local function helper() return # end -- ~", term: "helper()"},
	"inherited": {
		setup: "local heir = setmetatable({}, {__index = {v = #}})", term: "heir.v"},
	"argument": {term: "csp.args{given = 0}.given", argument: "given=#"},
	"file":     {term: `tonumber(io.open("number.txt"):read("*a"))`, files: map[string]string{"number.txt": "#"}},
	"module": {
		term: `require("plain").v`, files: map[string]string{"plain.lua": "return {v = #}"}},
	"module reads a global as it loads": {
		setup: "EARLY, UNREAD = #, ~", term: `require("early").v`,
		files: map[string]string{"early.lua": "return {v = EARLY}"}},
	"module reads a global when called": {
		setup: "LATE = {v = #, w = ~}", term: `require("late").f()`,
		files: map[string]string{"late.lua": "return {f = function() return LATE.v end}"}},
	"loaded module reads a global": {
		setup: `require "loaded" SEEN = #`, term: `require("loaded").f()`,
		files: map[string]string{"loaded.lua": "return {f = function() return SEEN end} -- ~"}},
	"script changes a module": {
		setup: `require("changed").T = #`, term: `require("changed").T`,
		files: map[string]string{"changed.lua": "return {T = 0}"}},
	"module reads a file as it loads": {
		term: `require("reader").v`,
		files: map[string]string{
			"reader.lua": `return {v = tonumber(io.open("read.txt"):read("*a"))}`, "read.txt": "#"}},
	"script's module reads a file as it loads": {
		setup: `require "eager"`, term: `require("eager").v`,
		files: map[string]string{
			"eager.lua": `return {v = tonumber(io.open("eager.txt"):read("*a"))}`, "eager.txt": "#"}},
	"module that catches an error as it loads": {
		term:  `require("careful").v`,
		files: map[string]string{"careful.lua": `return {v = select(2, pcall(error, {#}))[1]}`}},
	"module of a module": {
		term:  `require("outer").v`,
		files: map[string]string{"outer.lua": `return {v = require("inner").v}`, "inner.lua": "return {v = #}"}},
	"module with a computed name": {
		setup: "NAMED = #", term: `require("na" .. "med").v`,
		files: map[string]string{"named.lua": `local csp = require "csp" return {v = csp.mean{NAMED}}`}},
	"preloaded module": {
		setup: "package.preload.made = function() return {v = #} end", term: `require("made").v`},
	"module defines globals": {
		term:  `require("old") and old_style()`,
		files: map[string]string{"old.lua": "function old_style() return # end"}},
	"dofile": {
		setup: "FOR_FILE, NOT_FOR_FILE = #, ~", term: `dofile("done.lua")`,
		files: map[string]string{"done.lua": "function defined() return FOR_FILE end return defined()"}},
	"loadstring": {setup: "FOR_TEXT, NOT_FOR_TEXT = #, ~", term: `loadstring("return FOR_" .. "TEXT")()`},
	"string method": {
		setup: "function string.f(s) return s:g() end function string.g() return # end " +
			"function string.unused() return ~ end",
		term: `("x"):f()`},
	"string operator":   {setup: `getmetatable("").__call = function() return # end`, term: `("x")()`},
	"replaced function": {setup: "math.tanh = function() return # end", term: `loadstring("return math.tanh(0)")()`},
	"global that an earlier sweep and the script set": {
		setup: `csp.sweep{name = "earlier", run = function() dofile("set.lua") end} dofile("set.lua")`,
		term:  `require("math") and SET`, files: map[string]string{"set.lua": "SET = #"}, isUnsettled: true},
	"module that an earlier sweep changes": {
		setup: `csp.sweep{name = "changer", force = true, run = function() require("shared").v = # end}`,
		term:  `require("shared").v`, files: map[string]string{"shared.lua": "return {}"}},
	"module that an earlier sweep loads": {
		setup: `WHEN = # csp.sweep{name = "loader", run = function() require "once" end} WHEN = -1`,
		term:  `require("once").v`, files: map[string]string{"once.lua": "return {v = WHEN}"}, isUnsettled: true},
	"module that calls a solver as it loads": {
		term:  `require("slow").v`,
		files: map[string]string{"slow.lua": "csp.anneal.run{n = 300, k = 3, alpha = 2, seed = 1} return {v = #}"}},
	"module kept in an upvalue": {
		setup: `local M local function lazily() M = M or require "kept" return M.v end`,
		term:  "lazily()", files: map[string]string{"kept.lua": "return {v = #}"}, isUnsettled: true},
	"module taken from package.loaded": {
		term:  `(package.loaded.taken or require "taken").v`,
		files: map[string]string{"taken.lua": "return {v = #}"}, isUnsettled: true},
	"file run only once": {
		term:  `(once or dofile "once.lua" or once)()`,
		files: map[string]string{"once.lua": "function once() return # end"}, isUnsettled: true},
	"file kept by a module": {
		term: `require("keeper")()`,
		files: map[string]string{
			"keeper.lua": `local v return function() v = v or io.open("kept.txt"):read("*n") return v end`,
			"kept.txt":   "#"},
		isUnsettled: true},
	"file kept by a point that goes on to a solver": {
		setup: `local cache = {} local function cached()
			if not cache.v then
				cache.v = io.open("kept.txt"):read("*n")
				csp.anneal.run{n = 300, k = 3, alpha = 2, seed = 1}
			end
			return cache.v
		end`,
		term: "cached()", files: map[string]string{"kept.txt": "#"}, isUnsettled: true},
	"file opened for update": {
		term: `io.open("update.txt", "r+"):read("*n")`, files: map[string]string{"update.txt": "#"}},
	"file opened to append and read": {
		term: `io.open("append.txt", "a+"):read("*n")`, files: map[string]string{"append.txt": "#"}},
	"log and scratch files": {
		setup: `local function scratch()
			io.open("log.txt", "a+"):write("a line")
			local name = os.tmpname()
			io.open(name, "w"):write(#)
			local v = io.open(name):read("*n")
			os.remove(name)
			return v
		end`,
		term: "scratch()"},
	"order of keys": {
		setup: "local W = {} W[# == 0 and 'a' or 'b'] = 1 W.a, W.b = 1, 1", term: "next(W)"},
	"nested sweep": {
		setup: "INSIDE = #",
		term:  `csp.sweep{name = "inner", run = function() return {v = loadstring("return INSIDE")()} end}[1].v`},
}

// A program is a script with two sweeps that take some routes, and the numbers that are in it at present.
type program struct {
	routes          []string
	used, unrelated map[string]int
	isolate         bool
}

// run writes the program's files into a folder, runs it there, and returns its rows and its reports.
func (p program) run(t *testing.T, folder string) (rows, reports string) {
	t.Helper()
	t.Chdir(folder)
	var setup, terms, arguments []string
	for _, name := range p.routes {
		r := routes[name]
		fill := strings.NewReplacer("#", strconv.Itoa(p.used[name]), "~", strconv.Itoa(p.unrelated[name])).Replace
		setup = append(setup, fill(r.setup))
		terms = append(terms, "("+fill(r.term)+")")
		if r.argument != "" {
			arguments = append(arguments, fill(r.argument))
		}
		for file, content := range r.files {
			if err := os.WriteFile(filepath.Join(folder, file), []byte(fill(content)), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	source := fmt.Sprintf(`%s
		local function run(p) return {terms = {%s}} end
		local first = csp.sweep{name = "first", over = {x = {1, 2, 3}}, run = run, isolate = %t}
		local second = csp.sweep{name = "second", over = {x = {1, 2}}, run = run, isolate = %[3]t}
		print "rows" csp.print(first) csp.print(second)`,
		strings.Join(setup, "\n"), strings.Join(terms, ", "), p.isolate)
	out, err := runScript(t, source, arguments...)
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, out, source)
	}
	reports, rows, _ = strings.Cut(out, "rows\n")
	return rows, reports
}

// checkEdits changes each number of a program in turn.
func checkEdits(t *testing.T, names []string) {
	const allReused = "sweep first: 0 computed, 3 reused\nsweep second: 0 computed, 2 reused\n"
	p := program{routes: names, used: map[string]int{}, unrelated: map[string]int{}}
	isUnsettled := routes[names[0]].isUnsettled
	kept := t.TempDir()
	before, _ := p.run(t, kept)
	for _, name := range names {
		p.unrelated[name]++
		if _, reports := p.run(t, kept); !isUnsettled && !strings.HasSuffix(reports, allReused) {
			t.Errorf("after an unrelated edit of %q:\n%s", name, reports)
		}
		p.used[name]++
		got, reports := p.run(t, kept)
		want, _ := p.run(t, t.TempDir())
		if got != want || want == before {
			t.Errorf("after an edit of %q the rows are\n%sand in a fresh database\n%s", name, got, want)
		}
		if !strings.Contains(reports, "3 stored points not reused: ") || strings.Contains(reports, "warning") {
			t.Errorf("after an edit of %q:\n%s", name, reports)
		}
		before = want
	}
}

func TestASweepFollowsEveryEditAndNoOther(t *testing.T) {
	var names []string
	for name, r := range routes {
		if r.isUnsettled {
			t.Run(name, func(t *testing.T) { checkEdits(t, []string{name}) })
		} else {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	// Each route comes up once, beside others at random.
	random := rand.New(rand.NewPCG(1, 2))
	random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	for some := range slices.Chunk(names, 3) {
		t.Run(strings.Join(some, ","), func(t *testing.T) { checkEdits(t, some) })
	}
}

func TestASweepNamesWhatChanged(t *testing.T) {
	for name, want := range map[string]string{
		"constant":                          "the code of run changed",
		"field":                             "settings.used changed",
		"helper":                            "helper changed",
		"argument":                          "the script's arguments changed",
		"module reads a file as it loads":   "the file read.txt changed",
		"module reads a global when called": "the global LATE.v changed",
		"script changes a module":           "the module changed changed",
		"string method":                     "a method of strings changed",
	} {
		p := program{routes: []string{name}, used: map[string]int{}}
		folder := t.TempDir()
		p.run(t, folder)
		p.used[name]++
		if _, reports := p.run(t, folder); !strings.Contains(reports, "not reused: "+want+"\n") {
			t.Errorf("%s: want %q, got\n%s", name, want, reports)
		}
	}
}

func TestASweepFollowsTheVersionsOfWhatItCalls(t *testing.T) {
	t.Chdir(t.TempDir())
	const library = `return function() return csp.graph.new{edges = {{1, 2}}}:enumerate{eps = 0.1}.log_z end`
	if err := os.WriteFile("library.lua", []byte(library), 0o666); err != nil {
		t.Fatal(err)
	}
	const source = `csp.sweep{name = "s", run = function()
		return {z = require("library")(), slope = csp.fit.linear{x = {1, 2}, y = {1, 2}, err = {1, 1}}.slope,
			mean = csp.mean{1}}
	end}`
	for _, c := range []struct {
		function, onlyWith string
		recomputes         bool
	}{
		{"csp.cavity.solve", "", false},
		{"Graph:whiten", "", false},
		{"Graph:enumerate", "beta", false},
		{"Graph:enumerate", "eps", true},
		{"Graph:enumerate", "", true},
		{"csp.fit.linear", "", true},
		{"csp.mean", "", true},
	} {
		if out, err := runScript(t, source); err != nil {
			t.Fatal(out, err)
		}
		var out strings.Builder
		s := newSession(t, script(source), &out)
		f := s.declaration(c.function)
		f.Version++
		if c.onlyWith != "" {
			versions := map[int][]string{f.Version: {c.onlyWith}}
			for version, options := range f.OnlyWith {
				versions[version] = options
			}
			f.OnlyWith = versions
		}
		err := s.RunScript(t.Context())
		says := strings.Contains(out.String(), "the numerical version of "+c.function+" changed")
		if err != nil || says != c.recomputes || strings.Contains(out.String(), "1 computed") != c.recomputes {
			t.Errorf("%+v: %v\n%s", c, err, &out)
		}
	}
}

func TestASweepDoesNotDependOnTheStdlibsCode(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `csp.sweep{name = "s", run = function() return {n = #csp.rows.filter({{k = 1}}, {k = 1})} end}`
	if out, err := runScript(t, source); err != nil {
		t.Fatal(out, err)
	}
	var out strings.Builder
	s := newSession(t, script(source), &out)
	s.declaration("csp.rows.filter").Body = s.declaration("csp.rows.map").Body
	if err := s.RunScript(t.Context()); err != nil || !strings.Contains(out.String(), "0 computed, 1 reused") {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestASweepWarnsOfRowsOfOlderCode(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(samples, y int, more string) string {
		const source = `csp.sweep{name = "s", samples = %d, run = function() return {y = %d} end} %s
			print(csp.sql("select avg(y) as y from s")[1].y)`
		out, err := runScript(t, fmt.Sprintf(source, samples, y, more))
		if err != nil {
			t.Fatal(out, err)
		}
		return out
	}
	run(10, 1, "")
	if out := run(4, 1, ""); strings.Contains(out, "warning") {
		t.Errorf("with fewer samples of the same code:\n%s", out)
	}
	const warning = "1.4\n" +
		`warning: the view "s" also has 6 stored points of older code (the code of run changed)`
	if out := run(4, 2, ""); !strings.Contains(out, warning) {
		t.Errorf("after a change:\n%s", out)
	}
	if out := run(4, 2, `print(csp.prune "s")`); !strings.HasSuffix(out, "reused\n6\n2\n") {
		t.Errorf("pruning:\n%s", out)
	}
	if out := run(5, 2, ""); out != "sweep s: 1 computed, 4 reused\n2\n" {
		t.Errorf("after pruning:\n%s", out)
	}
}

// mustRun runs a script in the current folder, and returns all that it prints.
func mustRun(t *testing.T, source string, arguments ...string) string {
	t.Helper()
	out, err := runScript(t, source, arguments...)
	if err != nil {
		t.Fatal(out, err)
	}
	return out
}

func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPointsThatKeepNoStateDependOnlyOnWhatTheyRead(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `csp.sweep{name = "s", over = {m = {"a", "b", "c"}}, run = function(p)
		return {y = require(p.m).v}
	end}`
	writeFiles(t, map[string]string{"a.lua": "return {v = 1}", "b.lua": "return {v = 1}", "c.lua": "return {v = 1}"})
	mustRun(t, source)
	writeFiles(t, map[string]string{"a.lua": "return {v = 2}"})
	if out := mustRun(t, source); !strings.Contains(out, "1 computed, 2 reused") {
		t.Error(out)
	}
}

func TestAModuleDrawsTheSameWhicheverPointLoadsIt(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, map[string]string{"drawn.lua": "return {r = math.random()}"})
	const source = `local rows = csp.sweep{over = {x = %s}, run = function()
		return {r = require("drawn").r, y = math.random()}
	end}
	for _, row in ipairs(rows) do print("row", row.x, row.r, row.y) end`
	rowsOf := func(list string) []string {
		rows := regexp.MustCompile("row.*").FindAllString(mustRun(t, fmt.Sprintf(source, list)), -1)
		return slices.Sorted(slices.Values(rows))
	}
	forward := rowsOf("{1, 2, 3}")
	backward := rowsOf("{3, 2, 1}")
	if len(forward) != 3 || !slices.Equal(forward, backward) {
		t.Errorf("%q, and in the other order %q", forward, backward)
	}
}

func TestASweepThatReadsAllTheGlobalsIsReused(t *testing.T) {
	for _, term := range []string{`rawget(_G, "T")`, "getfenv().T", "setmetatable({}, {__index = _G}).T"} {
		t.Chdir(t.TempDir())
		source := `T = %d print(csp.sweep{name = "s", run = function() return {y = ` + term + `} end}[1].y)`
		mustRun(t, fmt.Sprintf(source, 1))
		if out := mustRun(t, fmt.Sprintf(source, 1)); out != "sweep s: 0 computed, 1 reused\n1\n" {
			t.Errorf("%s: %s", term, out)
		}
		if out := mustRun(t, fmt.Sprintf(source, 2)); !strings.HasSuffix(out, "changed\n2\n") {
			t.Errorf("%s after an edit: %s", term, out)
		}
	}
}

func TestASweepWarnsOfRowsOfAnOlderFunctionParameter(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local function run(p) return {y = p.f()} end
		csp.sweep{name = "s", samples = 2, fixed = {f = function() return %d end}, run = run}
		csp.sweep{name = "s", samples = 2, fixed = {f = function() return 0 end}, run = run} %s`
	for range 2 {
		if out := mustRun(t, fmt.Sprintf(source, 1, "")); strings.Contains(out, "warning") {
			t.Errorf("with two functions in one view:\n%s", out)
		}
	}
	const warning = "2 stored points of older code (the function in the parameter f changed"
	if out := mustRun(t, fmt.Sprintf(source, 2, "")); !strings.Contains(out, warning) {
		t.Errorf("after an edit:\n%s", out)
	}
	if out := mustRun(t, fmt.Sprintf(source, 2, `print(csp.prune "s")`)); !strings.HasSuffix(out, "reused\n2\n") {
		t.Errorf("pruning:\n%s", out)
	}
}

func TestRowsOfAnotherSettingAreNotOfOlderCode(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local a = csp.args{n = 1, T = 1}
		csp.sweep{name = "s", over = {n = {a.n}}, run = function() return {y = a.n * a.T} end}`
	mustRun(t, source, "n=1")
	if out := mustRun(t, source, "n=2"); strings.Contains(out, "warning") {
		t.Errorf("with a setting that is a parameter:\n%s", out)
	}
	if out := mustRun(t, source, "n=3", "T=2"); !strings.Contains(out, "2 stored points of older code") {
		t.Errorf("with one that is not:\n%s", out)
	}
}
