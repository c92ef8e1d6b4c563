package graphio

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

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

var (
	quotedCell = regexp.MustCompile(`"[^"]*"`)
	columnName = regexp.MustCompile(`(?i)^(source|target|from|to|nodes?|vertex|vertices|edges?|hyperedge|weight|members?|u|v)[ _]?(id|\d*)$`)
)

// cells splits a line at the separator, or at blanks if that is 0, and drops the empty cells.
func cells(line string, separator rune) ([]string, error) {
	if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
		return nil, errors.New("this is not UTF-8 text; save the file as UTF-8")
	}
	if separator == 0 && !strings.Contains(line, `"`) {
		return strings.Fields(line), nil
	}
	parser := csv.NewReader(strings.NewReader(line))
	parser.Comma, parser.TrimLeadingSpace = cmp.Or(separator, ' '), true
	fields, err := parser.Read()
	if err != nil {
		return nil, errors.New("a quote is misplaced or not closed")
	}
	for i, field := range fields {
		if !strings.Contains(line, `"`+field+`"`) {
			fields[i] = strings.TrimSpace(field)
		}
	}
	return slices.DeleteFunc(fields, func(field string) bool { return field == "" }), nil
}

// separatorOf picks the separator that most of the lines have. 0 stands for blanks.
func separatorOf(lines []string) (best rune) {
	most := 0
	for _, separator := range "\t;," {
		count := 0
		for _, line := range lines {
			if strings.ContainsRune(quotedCell.ReplaceAllString(line, ""), separator) {
				count++
			}
		}
		if count > most && 3*count > len(lines) {
			best, most = separator, count
		}
	}
	// Tabs and spaces that are mixed between numbers all separate.
	if best == '\t' && strings.Trim(strings.Join(lines[len(lines)/2:], ""), "0123456789- \t") == "" {
		return 0
	}
	return best
}

func allNumbers(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool { return strings.Trim(field, "-+0123456789") != "" })
}

// edges reads one edge, or one vertex–edge pair, from each line.
func (r *reader) edges() (*graph.Graph, error) {
	var lines []string
	var numbers []int
	for line, ok := r.next("#%"); ok; line, ok = r.next("#%") {
		if !strings.HasPrefix(line, "sep=") {
			lines, numbers = append(lines, line), append(numbers, r.line)
		}
	}
	separator := separatorOf(lines[:min(len(lines), 200)])
	rows := make([][]string, len(lines))
	for i, line := range lines {
		var err error
		// networkx ends each line with a dictionary of attributes.
		if rows[i], err = cells(strings.TrimSuffix(line, " {}"), separator); err != nil {
			r.line = numbers[i]
			return nil, err
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("the file has no edges")
	}
	numeric := len(rows) > 1 && !slices.ContainsFunc(rows[min(2, len(rows)-1):], func(row []string) bool { return !allNumbers(row) })
	var l labelled
	for i, row := range rows {
		r.line = numbers[i]
		looksLikeNames := i < 2 && !allNumbers(row) && (numeric || i == 0 && !slices.ContainsFunc(row, func(cell string) bool { return !columnName.MatchString(cell) }))
		switch {
		case len(row) == 0, i == 0 && r.Header != nil && *r.Header:
		case looksLikeNames && r.Header == nil:
			return nil, fmt.Errorf("%.40q looks like a header or a title; give header = true to skip it or header = false to keep it, or start it with #", lines[i])
		case r.Format == "incidences" && len(row) != 2:
			return nil, fmt.Errorf("expected a vertex and an edge, got %.40q", lines[i])
		case r.Format == "incidences":
			*l.edge(row[1]) = append(*l.edge(row[1]), r.vertex(&l, row[0]))
		default:
			constraint := make([]graph.Literal, len(row))
			for j, name := range row {
				constraint[j] = r.vertex(&l, name)
			}
			l.constraints = append(l.constraints, constraint)
		}
	}
	return l.build(&r.builder)
}

// vertex reads a name, in which a leading minus negates unless the instance is a bicoloring.
func (r *reader) vertex(l *labelled, name string) graph.Literal {
	if r.builder.Kind == graph.Bicoloring {
		return l.literal(name, false)
	}
	return l.literal(strings.CutPrefix(name, "-"))
}
