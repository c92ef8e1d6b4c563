package bindings

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"csplua/core/store"
	"csplua/internal/lua51"
)

func TestPromptAndCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	const typed = `local mine = {a = 1}
mine.a +
1
_ * 3
{{k = 1}, {k = 22}}
while true do end
-- (interrupted)
g = csp.graph.new{edges = {{1, 2}}}
mine
`
	var out strings.Builder
	s := newSession(t, store.Run{}, &out)
	if err := s.Replay(t.Context(), typed); err != nil {
		t.Fatal(err)
	}
	if want := "2\n6\n k\n--\n 1\n22\n{a = 1}\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	for typed, want := range map[string]string{
		"csp.cav":                             "cavity",
		"x = csp.cavity.dyn":                  "dynamic_threshold",
		"print(min":                           "mine",
		"g:enu":                               "enumerate",
		"mine.":                               "a",
		"csp.cavity.solve{k = f(1, {2}), rev": "revealed = ",
		"csp.graph.read('a', {\nfor":          "format = ",
	} {
		if _, got := s.Complete(typed); !slices.Equal(got, []string{want}) {
			t.Errorf("%q completes to %q", typed, got)
		}
	}
}

func TestHelp(t *testing.T) {
	t.Chdir(t.TempDir())
	for call, want := range map[string]string{
		"help()":                          "csp.cavity       solve, branch,",
		"help(csp.model)":                 "csp.model.rs{…}\n    The replica-symmetric solution",
		`help "cavity.solve"`:             "default \"normal\")",
		"help(csp.graph.new{edges = {}})": "Graph:edge(index)\n",
		"help(csp.array)":                 `which help("Array") describes`,
		"help(csp.population)":            `help("Population")`,
		`help "Graph"`:                    "Graph:edge(index)\n",
		`help "Array:std"`:                "Array:std()\n  The standard",
		`A = csp.array help "A.sums"`:     "csp.array.sums(",
		"help(csp.range)":                 "csp.range(from, to, step)\n",
	} {
		if out, err := runScript(t, call); err != nil || !strings.Contains(out, want) {
			t.Errorf("%s: %v, and no %q in\n%s", call, err, want, out)
		}
	}
}

func TestCompletionOfChoices(t *testing.T) {
	s := newSession(t, store.Run{}, &strings.Builder{})
	for typed, want := range map[string]string{
		`csp.cavity.solve{problem = "s`:             `sat"`,
		`csp.graph.random{k = 3, problem='x`:        `xor'`,
		`csp.graph.random{problem = "sat", pla`:     `planted = `,
		`csp.graph.random{planted = `:               `false true`,
		`csp.graph.random{planted = t`:              `true`,
		`csp.graph.random{planted = pai`:            `pairs`,
		`csp.graph.random{planted =`:                ``,
		`csp.graph.random{problem = "pai`:           ``,
		`csp.read_table("t", {encoding = "utf-`:     `utf-8"`,
		`csp.read_table("t", {encoding = `:          `"cp1252" "utf-8"`,
		`csp.print(rows, {join_errors = f`:          `false`,
		`csp.sweep{run=csp.bp.run,fixed={kind="x`:   `xor"`,
		`csp.sweep{run=csp.model.rs,over={alp`:      `alpha = `,
		`csp.sweep{fixed={problem="s`:               ``,
		`csp.plot.lines{layers={{kind="hl`:          `hline"`,
		`csp.plot.lines{layers={{},{das`:            `dash = `,
		`csp.plot.lines{layers={das`:                ``,
		`csp.plot.panels{panels={{leg`:              `legend = `,
		`csp.plot.panels{panels={{layers={{kind="b`: `band"`,
		`csp.rows.shares(r,"s","n",{interval="j`:    `jeffreys"`,
		`problem = "s`:                              ``,
		`print("k = ", csp.cav`:                     `cavity`,
		`print('it\'s k=' .. csp.cav`:               `cavity`,
		`print("a") x = "csp.cav`:                   ``,
	} {
		if _, got := s.Complete(typed); strings.Join(got, " ") != want {
			t.Errorf("%s completes to %q, want %s", typed, got, want)
		}
	}
}

// In a session of an earlier release, a bare exit printed nil and went on.
func TestAStoredExitDoesNotEndAReplay(t *testing.T) {
	t.Chdir(t.TempDir())
	var out strings.Builder
	err := newSession(t, store.Run{}, &out).Replay(t.Context(), "exit\n6 * 7\n")
	if err != nil || out.String() != "nil\n42\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestCommandsAtThePrompt(t *testing.T) {
	t.Chdir(t.TempDir())
	var out strings.Builder
	s := newSession(t, store.Run{}, &out)
	for entry, want := range map[string]string{
		"help csp.fit":           "csp.fit.share{",
		"help fit.share; -- why": "Options",
		"help Array":             "Array:mean()",
		"help ;":                 "For more",
		"csp.array.new{1, 2.5}":  "Array{1, 2.5}\n",
	} {
		out.Reset()
		if err := s.Enter(t.Context(), entry); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: %v, and no %q in\n%s", entry, err, want, &out)
		}
	}
	for entry, status := range map[string]int{" exit ; ": 0, "quit ( );": 0, "exit -- bye": 0, "exit(3)": 3} {
		if err := s.Enter(t.Context(), entry); !errors.Is(err, lua51.Exit{Status: status}) {
			t.Errorf("%s: %v", entry, err)
		}
	}
}
