package bindings

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"csplua/core/store"
)

// newSession works in the current folder.
func newSession(t *testing.T, run store.Run, out *strings.Builder) *Session {
	t.Helper()
	db, err := store.Open("results.db")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	s, err := NewSession(Config{DB: db, Run: run, Jobs: 2, Stdout: out, Stderr: out, Checkpoints: "checkpoints", CheckpointEvery: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runScript(t *testing.T, source string, arguments ...string) (string, error) {
	t.Helper()
	var out strings.Builder
	err := newSession(t, store.Run{Script: "test.lua", Source: source, Arguments: arguments}, &out).RunScript(t.Context())
	return out.String(), err
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// The scripts in testdata check themselves with assert.
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.lua")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			source := readFile(t, path)
			t.Chdir(t.TempDir())
			if out, err := runScript(t, source); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}

// Each line of the file is a call, a tab, and part of the error that it must give.
func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	cases := readFile(t, "testdata/errors.tsv")
	t.Chdir(t.TempDir())
	for line := range strings.Lines(cases) {
		source, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if _, err := runScript(t, "\n"+source); err == nil || !strings.HasPrefix(err.Error(), "test.lua:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestEveryExampleRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, f := range newSession(t, store.Run{}, &strings.Builder{}).functions {
		if out, err := runScript(t, f.example); err != nil || f.summary == "" || !strings.Contains(f.example, f.name[strings.Index(f.name, ":")+1:]) {
			t.Errorf("%s: %v\n%s", f.name, err, out)
		}
	}
}

// Whatever a function is given, it answers with a result or an error of its own: never with a panic.
func TestOddArgumentsNeverPanic(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, f := range newSession(t, store.Run{}, &strings.Builder{}).functions {
		name := f.name
		if class, method, ok := strings.Cut(name, ":"); ok {
			name = map[string]string{"Graph": "csp.graph.new{edges = {}}:", "Population": "csp.population.new{k = 3, alpha = 0, size = 10}:"}[class] + method
		}
		for _, argument := range []string{"", "{}", "0/0", "{data = {}}", "{x = {}, y = {}}", "{graph = csp.graph.new{edges = {{}}}}", "{graph = csp.graph.new{edges = {}}}", "{weights = {}}", "{weights = {1, 1}}", "{panels = {}}"} {
			if _, err := runScript(t, name+"("+argument+")"); err != nil && (!strings.HasPrefix(err.Error(), "test.lua:1:") || strings.Contains(err.Error(), "runtime error")) {
				t.Errorf("%s(%s): %v", name, argument, err)
			}
		}
	}
}

func TestArguments(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local a = csp.args({k = {4}, eps = 0, name = "x", plot = false}, {quick = {n = 1}, paper = {n = 9}})
		print(#a.k, a.eps, a.name, a.plot, a.n)`
	if out, err := runScript(t, source, "k=5,6", "eps=1e-2", "name=007 $x", "plot=true", "scale=paper"); out != "2\t0.01\t007 $x\ttrue\t9\n" {
		t.Errorf("%q, %v", out, err)
	}
	for argument, want := range map[string]string{"esp=1": `did you mean "eps"`, "eps=nan": "finite number", "k=4,x": "a list", "scale=papre": `"paper"`, "eps": "name=value"} {
		if _, err := runScript(t, source, argument); !errors.As(err, new(UsageError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", argument, err)
		}
	}
	if out, err := runScript(t, "print 'ran'", "k=1"); out != "" || !errors.As(err, new(UsageError)) {
		t.Errorf("a script without arguments: %q, %v", out, err)
	}
}

func TestWhatMakesASweepRecompute(t *testing.T) {
	t.Chdir(t.TempDir())
	source := `local config, unused = {scale = 2, other = 1}, 1
		offset = 10
		local function helper(x) return x * config.scale + offset end
		io.open("input.txt", "w"):write("one")
		csp.sweep{name = "s", over = {x = {1, 2}}, fixed = {n = 1}, seed = 1, force = false, run = function(p)
			return {y = helper(p.x), text = io.open("input.txt"):read("*a"), z = csp.model.bounds{k = 4}.theta}
		end}`
	counts := regexp.MustCompile(`\d computed, \d reused`)
	for _, edit := range [][3]string{
		{"", "", "2 computed, 0"}, {"local config", "-- a note\n\nprint(1)\nlocal config", "0 computed, 2"}, {"other = 1}, 1", "other = 5}, 7", "0 computed, 2"},
		{"{1, 2}", "{3, 2, 1}", "1 computed, 2"}, {"scale = 2", "scale = 3", "3 computed, 0"}, {"offset = 10", "offset = 11", "3 computed, 0"},
		{"x * config", "x + config", "3 computed, 0"}, {`"one"`, `"three"`, "3 computed, 0"}, {"seed = 1", "seed = 2", "3 computed, 0"},
		{"k = 4", "k = 5", "3 computed, 0"}, {"force = false", "force = true", "3 computed, 0"}, {"force = true", "force = false", "0 computed, 3"},
	} {
		source = strings.Replace(source, edit[0], edit[1], 1)
		if out, err := runScript(t, source); err != nil || !strings.HasPrefix(counts.FindString(out), edit[2]) {
			t.Errorf("after %q → %q: %q, %v", edit[0], edit[1], out, err)
		}
	}
	var out strings.Builder
	s := newSession(t, store.Run{Source: source + `print(#csp.sql "select * from s", #csp.sql "select * from s__all")`}, &out)
	s.declared[s.lookUp("csp.model.bounds")].version++
	if err := s.RunScript(t.Context()); err != nil || !strings.HasSuffix(out.String(), "3 computed, 0 reused\n3\t27\n") {
		t.Errorf("after a solver changed: %q, %v", out.String(), err)
	}
}

func TestFailedPointsAreRecordedAndRetried(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local rows = csp.sweep{name = "s", over = {x = {1, 2, 3}}, run = function(p)
			if p.x == 2 and os.rename("mended", "mended") == nil then error("broken") end
			return {y = p.x}
		end}
		print(#rows, csp.sql("select max(_error) as e from s__all")[1].e)`
	if out, err := runScript(t, source); err == nil || !strings.HasSuffix(out, "2\ttest.lua:2: broken\n") {
		t.Errorf("%q, %v", out, err)
	}
	if out, err := runScript(t, `io.open("mended", "w"):close() `+source); err != nil || !strings.Contains(out, "1 computed, 2 reused\n3\t") {
		t.Errorf("%q, %v", out, err)
	}
}

func TestPromptAndCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	var out strings.Builder
	s := newSession(t, store.Run{}, &out)
	if err := s.Replay(t.Context(), "local mine = {a = 1}\nmine.a +\n1\n_ * 3\n{{k = 1}, {k = 22}}\nwhile true do end\n"+interruptedMark+"g = csp.graph.new{edges = {{1, 2}}}\nmine\n"); err != nil {
		t.Fatal(err)
	}
	if want := "2\n6\n k\n--\n 1\n22\n{a = 1}\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	for typed, want := range map[string]string{
		"csp.cav": "cavity", "x = csp.cavity.dyn": "dynamic_threshold", "print(min": "mine", "g:deg": "degrees", "mine.": "a",
		"csp.cavity.solve{k = f(1, {2}), rev": "revealed = ", "csp.graph.read('a', {\nfor": "format = ",
	} {
		if _, got := s.Complete(typed); !slices.Equal(got, []string{want}) {
			t.Errorf("%q completes to %q", typed, got)
		}
	}
}
