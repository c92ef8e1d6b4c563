package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"csplua/core/graph"
)

// problemLine reads "p TYPE variables constraints".
func (r *reader) problemLine(types ...string) (n, m int, err error) {
	line, _ := r.next("cC#%")
	fields := strings.Fields(strings.ToLower(line))
	if len(fields) != 4 || fields[0] != "p" || !slices.Contains(types, fields[1]) {
		return 0, 0, fmt.Errorf("expected the header \"p %s VARIABLES CONSTRAINTS\", got %.40q", types[0], line)
	}
	return counts(fields[2:])
}

func (r *reader) cnf() (*graph.Graph, error) {
	if r.Kind == nil {
		r.builder.Kind = graph.SAT
	}
	n, m, err := r.problemLine("cnf")
	if err != nil {
		return nil, err
	}
	var clause []graph.Literal
	clauses, empty := 0, 0
	for line, ok := r.next("cC#"); ok && line[0] != '%'; line, ok = r.next("cC#") { // SATLIB ends with "%" and "0"
		for field := range strings.FieldsSeq(line) {
			x, err := literal(field, n, true)
			switch {
			case err != nil:
				return nil, err
			case clauses == m && x == 0: // a stray terminator
			case clauses == m:
				return nil, fmt.Errorf("there are more clauses than the %d that the header declares", m)
			case x != 0:
				clause = append(clause, graph.NewLiteral(x))
			default:
				if err := r.builder.Add(clause); err != nil {
					return nil, err
				}
				clause, clauses, empty = clause[:0], clauses+1, empty+max(1-len(clause), 0)
			}
		}
	}
	if len(clause) > 0 {
		return nil, errors.New("the last clause does not end with 0; the file may be cut short")
	} else if clauses < m {
		return nil, fmt.Errorf("the file ends after %d of the %d clauses that the header declares", clauses, m)
	} else if empty > 0 {
		r.warn("%d clauses are empty, so the instance has no solution", empty)
	}
	return r.builder.Graph(n), nil
}

// col reads a DIMACS graph. Published files list each edge once or twice, and
// count either way in the header, so only another count shows a damaged file.
func (r *reader) col() (*graph.Graph, error) {
	n, m, err := r.problemLine("edge", "edges", "col")
	if err != nil {
		return nil, err
	}
	seen, listed := map[[2]int]bool{}, 0
	for line, ok := r.next("cC#%"); ok; line, ok = r.next("cC#%") {
		fields := strings.Fields(line)
		if len(fields[0]) == 1 && strings.Contains("ndvxsbl", fields[0]) { // DIMACS's lines for weights, geometry and solutions
			continue
		} else if !strings.EqualFold(fields[0], "e") || len(fields) < 3 || len(fields) > 4 {
			return nil, fmt.Errorf("expected \"e VERTEX VERTEX\", got %.40q", line)
		}
		a, errA := literal(fields[1], n, false)
		b, errB := literal(fields[2], n, false)
		if edge := [2]int{min(a, b), max(a, b)}; errA != nil || errB != nil || !seen[edge] {
			if seen[edge], err = true, r.addVertices(fields[1:3], n); err != nil {
				return nil, err
			}
		}
		listed++
	}
	if listed < m && 2*len(seen) != m {
		return nil, fmt.Errorf("the file ends after %d of the %d edges that the header declares", listed, m)
	} else if listed > m && len(seen) != m {
		r.warn("the header declares %d edges, and there are %d", m, len(seen))
	}
	return r.builder.Graph(n), nil
}

func (r *reader) hmetis() (*graph.Graph, error) {
	line, _ := r.next("%#")
	fields := strings.Fields(line)
	if len(fields) == 2 {
		fields = append(fields, "0")
	}
	if len(fields) != 3 || !slices.Contains([]string{"0", "00", "1", "01", "10", "11"}, fields[2]) {
		return nil, fmt.Errorf("expected the header \"EDGES VERTICES\", then perhaps 1, 10 or 11, got %.40q", line)
	}
	n, m, err := counts([]string{fields[1], fields[0]})
	if err != nil {
		return nil, err
	}
	skip, vertexWeights := int(fields[2][len(fields[2])-1]-'0'), 0
	if fields[2] == "10" || fields[2] == "11" {
		vertexWeights = n
	}
	if skip+vertexWeights > 0 {
		r.warn("the weights in the file are ignored")
	}
	for i := range m + vertexWeights {
		line, ok := r.next("%#")
		switch fields = strings.Fields(line); {
		case !ok:
			err = fmt.Errorf("the file ends early: the header declares %d edges and %d vertex weights", m, vertexWeights)
		case i >= m && len(fields) != 1:
			err = fmt.Errorf("expected a vertex weight, got %.40q", line)
		case i < m && len(fields) == skip:
			err = errors.New("the edge has a weight and no vertices")
		case i < m:
			err = r.addVertices(fields[skip:], n)
		}
		if err != nil {
			return nil, err
		}
	}
	if _, more := r.next("%#"); more {
		return nil, fmt.Errorf("there are more lines than the header declares (%d edges)", m)
	}
	return r.builder.Graph(n), nil
}
