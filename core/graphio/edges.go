package graphio

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"csplua/core/graph"
)

var (
	quotedCell = regexp.MustCompile(`"[^"]*"`)
	columnName = regexp.MustCompile(`(?i)^(source|target|from|to|nodes?|vertex|vertices|edges?|hyperedge|weight|members?|u|v)[ _]?(id|\d*)$`)
)

// cells splits a line at the separator, or at blanks if that is 0, and drops the empty cells.
func cells(line string, separator rune) ([]string, error) {
	if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
		return nil, errNotUTF8
	}
	line = norm.NFC.String(line) // one name may be spelt with separate accents or without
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

func isWhole(field string) bool { return strings.Trim(field, "-+0123456789") == "" }

// numbered reports whether most names are whole numbers. If so, it spells those alike that were saved as 12.0 or 1.2e+01.
func numbered(rows [][]string) bool {
	whole := func(name string) (float64, bool) {
		x, err := strconv.ParseFloat(name, 64)
		return x, err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53
	}
	excess := 0
	for _, row := range rows[min(1, len(rows)-1):] { // the first may be a header
		for _, name := range row {
			if _, ok := whole(name); ok {
				excess += 2
			}
			excess--
		}
	}
	for i := 0; i < len(rows) && excess > 0; i++ {
		for j, name := range rows[i] {
			if x, ok := whole(name); ok && !isWhole(name) {
				rows[i][j] = strconv.FormatFloat(x, 'f', 0, 64)
			}
		}
	}
	return excess > 0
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
	numeric := numbered(rows)
	var l labelled
	for i, row := range rows {
		r.line = numbers[i]
		odd := slices.IndexFunc(row, func(name string) bool { return numeric && !isWhole(name) && r.Format == "edges" })
		named := !slices.ContainsFunc(row, func(name string) bool { return !columnName.MatchString(name) })
		switch {
		case len(row) == 0, i == 0 && r.Header != nil && *r.Header:
		case i == 0 && (odd >= 0 || named) && r.Header == nil:
			return nil, fmt.Errorf("%.40q looks like a header or a title; give header = true to skip it or header = false to keep it, or start it with #", lines[i])
		case odd >= 0 && (r.Header == nil || *r.Header):
			return nil, fmt.Errorf("%.40q is no whole number, unlike most vertices; if it is a name, give header = false", row[odd])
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
