package graphio

import (
	"cmp"
	"slices"
	"strconv"

	"csplua/core/graph"
)

// namer numbers names in order of first appearance.
type namer struct {
	index map[string]int
	names []string
}

func (n *namer) number(name string) int {
	i, known := n.index[name]
	if !known {
		if n.index == nil {
			n.index = map[string]int{}
		}
		i = len(n.names)
		n.index[name], n.names = i, append(n.names, name)
	}
	return i
}

// labelled collects constraints whose vertices, and perhaps edges, have names.
type labelled struct {
	vertices, edges namer
	constraints     [][]graph.Literal
}

func (l *labelled) literal(vertex string, negated bool) graph.Literal {
	if negated {
		return graph.NewLiteral(-l.vertices.number(vertex) - 1)
	}
	return graph.NewLiteral(l.vertices.number(vertex) + 1)
}

func (l *labelled) edge(name string) *[]graph.Literal {
	if l.edges.number(name) == len(l.constraints) {
		l.constraints = append(l.constraints, nil)
	}
	return &l.constraints[l.edges.number(name)]
}

// build numbers the vertices by value if their names are all whole numbers, and else by first appearance.
func (l *labelled) build(b *graph.Builder) (*graph.Graph, error) {
	names, values := slices.Clone(l.vertices.names), map[string]int{}
	for _, name := range names {
		if x, err := strconv.Atoi(name); err == nil {
			values[name] = x
		}
	}
	if len(values) == len(names) {
		slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	}
	place := make([]graph.Literal, len(names))
	for i, name := range names {
		place[l.vertices.index[name]] = graph.NewLiteral(i + 1)
	}
	for _, constraint := range l.constraints {
		for j, literal := range constraint {
			constraint[j] = place[literal.Variable()] | literal&1
		}
		if err := b.Add(constraint); err != nil {
			return nil, err
		}
	}
	g := b.Graph(len(names))
	g.Labels = names
	return g, nil
}
