package graphio

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"csplua/core/graph"
)

func describe(g *graph.Graph) string {
	text := fmt.Sprint(graph.KindNames[g.Kind()], " ", g.N())
	for a := range g.M() {
		text += " |"
		for _, l := range g.Constraint(a) {
			text += " " + "-"[:l&1] + g.Label(l.Variable())
		}
	}
	return text
}

var samples = []struct{ name, text, want string }{
	{"a.cnf", "c x\r\np  cnf 3  3 \r\n 1 -2\r\n3 0 2 2 0\r\n1 -1 0\r\n%\r\n0\r\n", "sat 3 | 1 -2 3 | 2"},
	{"a.txt", "\ufeffp cnf 2 2\n0\n1\t2 0", "sat 2 | | 1 2"},
	{"a.col", "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "bicoloring 4 | 1 2 | 2 3"},
	{"a.col", "p edge 3 4\ne 1 2\ne 3 3\n", "bicoloring 3 | 1 2 | 3"},
	{"a.hgr", "% x\n2 3 11\n7 1 2\n\n9 2 3\n1\n1\n1\n", "bicoloring 3 | 1 2 | 2 3"},
	{"a.json", `{"nodes": [{"node": "z"}], "incidences": [{"edge": 1, "node": 1}, {"edge": 1, "node": "1"}, {"edge": 1, "node": 1}]}`, `bicoloring 3 | 1 "1"`},
	{"a.json", `{"incidences": []}`, "bicoloring 0"},
	{"a.csv", "10,0,7\n0,7,\n", "bicoloring 3 | 10 0 7 | 0 7"},
	{"a.csv", "Jean Valjean;\"ε, x\"\nJavert;Jean Valjean", "bicoloring 3 | Jean Valjean ε, x | Javert Jean Valjean"},
	{"a.col", "p edge 2 1\ne 1 2\ns 2\nl 1 1\n", "bicoloring 2 | 1 2"},
	{"a.txt", "1.000e+00 2.000e+00\n2.0 3\n", "bicoloring 3 | 1 2 | 2 3"},
	{"a.txt", "Zoe\u0301 b\nZo\u00e9 c\n", "bicoloring 3 | Zoé b | Zoé c"},
	{"a.txt", "1 2 1\n2 3 0.5\n3 4 1\n", `a.txt:2: "0.5" is no whole number`},
	{"a.csv", "1,2\n#REF!,3\n3,4\n", `a.csv:2: "#REF!" is no whole number`},
	{"a.cnf", "p cnf 2 2\n1 2 0\n", "a.cnf:2: the file ends after 1 of"},
	{"a.cnf", "p cnf 2 1\n1 2", "a.cnf:2: the last clause"},
	{"a.cnf", "p cnf 2 1\n1 3 0", "a.cnf:2: 3 is not among"},
	{"a.cnf", "p cnf 2 1\n1 0\n2 0", "a.cnf:3: there are more clauses"},
	{"a.cnf", "p cnf 99999999999999999999 1\n", "a.cnf:1: an instance with 1e+20 variables"},
	{"a.col", "p edge 3 3\ne 1 2\n", "a.col:2: the file ends"},
	{"a.hgr", "2 3\n1 2\n0 1", "a.hgr:3: 0 is not among"},
	{"a.json", "{\n\"incidences\": [\n", "a.json:3: not a HIF file"},
	{"a.csv", "source,target\n1,2\n", `a.csv:1: "source,target" looks like a header`},
	{"a.cnf.gz", "\x1f\x8b\x08", "a.cnf.gz: damaged gzip"},
}

func TestRead(t *testing.T) {
	for _, c := range samples {
		g, err := Read(t.Context(), strings.NewReader(c.text), c.name, Options{})
		if err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: %v, want %s", c.text, err, c.want)
		} else if err == nil && describe(g) != c.want {
			t.Errorf("%q: %s, want %s", c.text, describe(g), c.want)
		}
	}
	g, err := Read(t.Context(), strings.NewReader("node,edge\n0,a\n1,b\n2,a\n"), "x", Options{Format: "incidences", Header: new(true), Kind: new(graph.NAE)})
	if err != nil || describe(g) != "nae 3 | 0 2 | 1" {
		t.Errorf("incidences: %v", err)
	}
}

func TestRoundTrips(t *testing.T) {
	for kind := range graph.Kind(3) {
		g, _ := graph.Random(t.Context(), graph.Ensemble{N: 10, M: 20, K: 3, Kind: kind, Regular: true}, 1)
		for _, name := range []string{"a.cnf.gz", "a.hgr", "a.json", "a.edges", "a.csv"} {
			var file bytes.Buffer
			if err := Write(&file, g, name, ""); (err != nil) != (name == "a.hgr" && kind != graph.Bicoloring) {
				t.Fatalf("%s: %v", name, err)
			} else if err != nil {
				continue
			}
			back, err := Read(t.Context(), &file, name, Options{})
			if err != nil {
				t.Fatal(err)
			}
			before, _ := g.Enumerate(t.Context(), graph.Measure{})
			after, _ := back.Enumerate(t.Context(), graph.Measure{})
			if before.Solutions != after.Solutions || (name != "a.cnf.gz" && describe(back) != describe(g)) {
				t.Errorf("%s: %s became %s", name, describe(g), describe(back))
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range samples {
		f.Add(c.name, c.text)
	}
	f.Fuzz(func(t *testing.T, name, text string) {
		g, err := Read(context.Background(), strings.NewReader(text), name, Options{})
		if err != nil || g.N() > 1e4 {
			return
		}
		var file bytes.Buffer
		if err := Write(&file, g, "a.json", ""); err != nil {
			t.Fatal(err)
		}
		if back, err := Read(context.Background(), &file, "a.json", Options{}); err != nil || back.M() != g.M() || back.N() != g.N() {
			t.Errorf("%s came back with %v", describe(g), err)
		}
	})
}
