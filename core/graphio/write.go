package graphio

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"csplua/core/graph"
)

// Write writes an instance in a format, or in the one that a path's ending names.
// It compresses if the path ends in ".gz". w must keep its first error, as a bufio.Writer does.
//
// CNF is always an equivalent SAT formula, so a not-all-equal constraint becomes two clauses.
func Write(w io.Writer, g *graph.Graph, path, format string) error {
	if plain, compressed := strings.CutSuffix(path, ".gz"); compressed {
		packer := gzip.NewWriter(w)
		return cmp.Or(Write(packer, g, plain, format), packer.Close())
	}
	format = cmp.Or(format, formatOf(path))
	for a := 0; a < g.M() && (format == "hmetis" || format == "edges"); a++ {
		if len(g.Constraint(a)) == 0 {
			return fmt.Errorf("constraint %d is empty, which only CNF and HIF can hold", a+1)
		}
	}
	switch format {
	case "cnf":
		return writeCNF(w, g)
	case "hmetis":
		return writeHMetis(w, g)
	case "hif":
		return writeHIF(w, g)
	case "edges":
		return writeEdges(w, g, strings.HasSuffix(path, ".csv"))
	}
	return fmt.Errorf(`cannot tell a writable format from %q: end it in .cnf, .hgr, .json or .edges, or give format`, path)
}

func writeLine(w io.Writer, line []byte, constraint []graph.Literal, sign int, end string) []byte {
	line = line[:0]
	for _, l := range constraint {
		line = append(strconv.AppendInt(line, int64(sign*l.Signed()), 10), ' ')
	}
	if end == "" {
		line = line[:len(line)-1]
	}
	line = append(append(line, end...), '\n')
	_, _ = w.Write(line) // w keeps the error
	return line
}

func writeCNF(w io.Writer, g *graph.Graph) error {
	signs := []int{1, -1}
	if g.Kind() == graph.SAT {
		signs = signs[:1]
	} else {
		fmt.Fprintln(w, "c each not-all-equal constraint is a clause followed by its negation")
	}
	for i, label := range g.Labels {
		fmt.Fprintf(w, "c variable %d is %q\n", i+1, label)
	}
	_, err := fmt.Fprintf(w, "p cnf %d %d\n", g.N(), g.M()*len(signs))
	var line []byte
	for a := range g.M() {
		for _, sign := range signs {
			line = writeLine(w, line, g.Constraint(a), sign, "0")
		}
	}
	return err
}

func writeHMetis(w io.Writer, g *graph.Graph) error {
	if g.Signed() {
		return errors.New("hMETIS cannot hold negated literals; write CNF, HIF or an edge list")
	} else if g.Kind() != graph.Bicoloring {
		fmt.Fprintln(w, "%", kindMark+graph.KindNames[g.Kind()])
	}
	_, err := fmt.Fprintln(w, g.M(), g.N())
	var line []byte
	for a := range g.M() {
		line = writeLine(w, line, g.Constraint(a), 1, "")
	}
	return err
}

func writeEdges(w io.Writer, g *graph.Graph, commas bool) (err error) {
	signed := g.Kind() != graph.Bicoloring
	if i := slices.IndexFunc(g.Labels, func(label string) bool {
		return label == "" || strings.ContainsAny(label, "\r\n") || (signed && label[0] == '-')
	}); i >= 0 {
		return fmt.Errorf("an edge list cannot hold the label %q; write HIF", g.Labels[i])
	}
	if signed {
		fmt.Fprintln(w, "#", kindMark+graph.KindNames[g.Kind()])
	}
	separator := map[bool]string{false: " ", true: ","}[commas]
	for a := 0; a < g.M() && err == nil; a++ {
		var names []string
		for _, l := range g.Constraint(a) {
			name := "-"[:l&1] + g.Label(l.Variable())
			if strings.ContainsAny(name, " \t,;\"#%") {
				name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
			}
			names = append(names, name)
		}
		_, err = fmt.Fprintln(w, strings.Join(names, separator))
	}
	return err
}

// WriteSolution writes an assignment as SAT competitions want it. It claims only a solution that it has checked.
func WriteSolution(w io.Writer, g *graph.Graph, spins []int8) error {
	if err := g.CheckSpins(spins); err != nil {
		return err
	}
	if violated, _ := g.Count(spins); violated > 0 {
		_, err := fmt.Fprintf(w, "c the assignment violates %d constraints\ns UNKNOWN\n", violated)
		return err
	}
	fmt.Fprint(w, "s SATISFIABLE\nv")
	for i, spin := range spins {
		if fmt.Fprint(w, " ", (i+1)*int(spin)); i%8 == 7 {
			fmt.Fprint(w, "\nv")
		}
	}
	_, err := fmt.Fprint(w, " 0\n")
	return err
}
