// Package graphio reads and writes instances in the formats that other tools use.
package graphio

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"csplua/core/graph"
	"csplua/internal/textio"
)

// Formats are the names of the formats. "incidences" is a list of vertex–edge pairs.
var Formats = []string{"cnf", "col", "hmetis", "hif", "edges", "incidences"}

// Options say how to read a file. The zero value detects what it can.
type Options struct {
	Format string
	// Kind is by default SAT for CNF and bicoloring otherwise, unless the file names one.
	Kind *graph.Kind
	// Header says whether the first row of an edge list names its columns.
	Header *bool
	// Warn hears of what the file holds that the instance does not.
	Warn func(message string)
}

// formatOf goes by the ending of a path, past any ".gz".
func formatOf(path string) string {
	return map[string]string{
		".cnf": "cnf", ".dimacs": "cnf", ".col": "col", ".clq": "col", ".hgr": "hmetis", ".hmetis": "hmetis", ".json": "hif", ".hif": "hif",
		".csv": "edges", ".tsv": "edges", ".edges": "edges", ".edgelist": "edges",
	}[filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))]
}

// sniff recognises the formats that announce themselves.
func sniff(head string) string {
	if strings.HasPrefix(strings.TrimSpace(head), "{") {
		return "hif"
	}
	for line := range strings.Lines(head) {
		if fields := strings.Fields(strings.ToLower(line)); len(fields) >= 4 && fields[0] == "p" {
			return map[string]string{"cnf": "cnf", "wcnf": "cnf", "edge": "col", "edges": "col", "col": "col"}[fields[1]]
		}
	}
	return ""
}

// ReadFile reads an instance, plain or gzipped.
func ReadFile(ctx context.Context, path string, o Options) (*graph.Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(ctx, file, path, o)
}

// Read is ReadFile on a stream. The name serves for errors, and as a hint of the format.
func Read(ctx context.Context, raw io.Reader, name string, o Options) (*graph.Graph, error) {
	text, err := textio.Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &reader{ctx: ctx, Options: o, in: bufio.NewReaderSize(text, 1<<16)}
	if o.Kind != nil {
		r.builder.Kind = *o.Kind
	}
	head, _ := r.in.Peek(1 << 16) // a short or failing read shows again later
	for _, format := range []string{o.Format, sniff(string(head)), formatOf(name), "edges"} {
		if r.Format = format; format != "" {
			break
		}
	}
	parse, known := map[string]func() (*graph.Graph, error){
		"cnf": r.cnf, "col": r.col, "hmetis": r.hmetis, "hif": r.hif, "edges": r.edges, "incidences": r.edges,
	}[r.Format]
	if !known {
		return nil, fmt.Errorf("unknown format %q", r.Format)
	}
	g, err := parse()
	if r.failure != nil {
		err = r.failure
	}
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", name, max(r.line, 1), err)
	}
	if g.Tautologies > 0 {
		r.warn("%d constraints hold a variable with both signs; they always hold, and were dropped", g.Tautologies)
	}
	return g, nil
}

var errNotUTF8 = errors.New("this is not UTF-8 text; save the file as UTF-8")

const maxLine = 1 << 27

type reader struct {
	Options
	ctx     context.Context
	in      *bufio.Reader
	lines   *bufio.Scanner
	line    int
	failure error // of reading itself, which explains any error of parsing
	builder graph.Builder
}

func (r *reader) warn(format string, args ...any) {
	if r.Warn != nil {
		r.Warn(fmt.Sprintf(format, args...))
	}
}

// next returns the next line that is not blank and does not start with one of the comment marks.
func (r *reader) next(marks string) (line string, ok bool) {
	if r.lines == nil {
		r.lines = bufio.NewScanner(r.in)
		r.lines.Buffer(nil, maxLine)
	}
	for r.failure == nil && r.lines.Scan() {
		r.line++
		if line, r.failure = strings.TrimSpace(strings.Trim(r.lines.Text(), "\x1a\ufeff")), r.ctx.Err(); line == "" {
			continue
		} else if !strings.Contains(marks, line[:1]) || textio.StartsWithSpreadsheetError(line) {
			return line, true
		}
		if _, name, found := strings.Cut(line, kindMark); found {
			r.adoptKind(name)
		}
	}
	if err := r.lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		r.failure = fmt.Errorf("a line is longer than %d MiB", maxLine>>20)
	} else if err != nil {
		r.failure = fmt.Errorf("the file is damaged or cut short: %w", err)
	}
	return "", false
}

// kindMark, in a comment, tells the kind of an instance that csplua wrote.
const kindMark = "csplua kind: "

func (r *reader) adoptKind(name string) {
	for kind, known := range graph.KindNames {
		if name == known && r.Kind == nil {
			r.builder.Kind = graph.Kind(kind)
		}
	}
}

// counts parses the sizes in a header.
func counts(fields []string) (variables, constraints int, err error) {
	var sizes [2]float64
	for i, field := range fields {
		if sizes[i], err = strconv.ParseFloat(field, 64); err != nil || strings.Trim(field, "0123456789") != "" {
			return 0, 0, fmt.Errorf("the header needs counts, got %.30q", field)
		}
	}
	return int(sizes[0]), int(sizes[1]), graph.CheckSize(sizes[0], sizes[1])
}

// literal parses a number from −n to n; from 1 to n unless signed. It returns 0 as it is.
func literal(field string, n int, signed bool) (int, error) {
	x, err := strconv.Atoi(field)
	switch {
	case err != nil:
		return 0, fmt.Errorf("expected a whole number, got %.30q", field)
	case x > n || x < -n || (x < 1 && !signed):
		return 0, fmt.Errorf("%d is not among the variables 1 to %d that the header declares", x, n)
	}
	return x, nil
}

func (r *reader) addVertices(fields []string, n int) error {
	constraint := make([]graph.Literal, len(fields))
	for i, field := range fields {
		x, err := literal(field, n, false)
		if err != nil {
			return err
		}
		constraint[i] = graph.NewLiteral(x)
	}
	return r.builder.Add(constraint)
}
