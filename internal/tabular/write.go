// Package tabular reads and writes tables of values: aligned text, CSV, TSV, gnuplot columns and JSON.
package tabular

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"csplua/core/value"
)

// Table is rows of values under named columns.
type Table struct {
	Columns []string
	Rows    [][]any
}

// FromRecords lays out records under the given columns, or if there are none, under all of theirs.
func FromRecords(records []value.Record, columns []string) Table {
	t := Table{Columns: columns}
	for i := 0; columns == nil && i < len(records); i++ {
		for _, field := range records[i] {
			if !slices.Contains(t.Columns, field.Name) {
				t.Columns = append(t.Columns, field.Name)
			}
		}
	}
	for _, record := range records {
		row := make([]any, len(t.Columns))
		for i, name := range t.Columns {
			row[i] = record.Get(name)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Records is the inverse of FromRecords.
func (t Table) Records() []value.Record {
	records := make([]value.Record, len(t.Rows))
	for i, row := range t.Rows {
		for j, v := range row {
			records[i] = append(records[i], value.Field{Name: t.Columns[j], Value: v})
		}
	}
	return records
}

// Brief is a value on one line, with numbers rounded to some digits and long lists cut.
func Brief(v any, digits int) string {
	if numbers, ok := v.([]float64); ok && len(numbers) > 12 {
		return fmt.Sprintf("{%d values}", len(numbers))
	}
	var parts []string
	switch v := v.(type) {
	case nil:
		return ""
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 || math.IsInf(v, 0) {
			return value.FormatNumber(v)
		}
		return strconv.FormatFloat(v, 'g', digits, 64)
	case value.Record:
		for _, field := range v {
			parts = append(parts, field.Name+" = "+Brief(field.Value, digits))
		}
	default:
		items, isList := value.List(v)
		if text := fmt.Sprint(v); !isList && strings.ContainsFunc(text, unicode.IsControl) {
			return strconv.Quote(text)
		} else if !isList {
			return text
		}
		if len(items) > 12 {
			return fmt.Sprintf("{%d values}", len(items))
		}
		for _, item := range items {
			parts = append(parts, Brief(item, digits))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// Aligned lays the table out for reading: numbers to the right, all else to the left.
func (t Table) Aligned(digits int) string {
	lines := make([]strings.Builder, len(t.Rows)+2)
	for j, name := range t.Columns {
		cells, numeric := []string{Brief(name, 0), ""}, false
		if strings.HasSuffix(name, "_err") {
			cells = append(cells, t.column(j, min(digits, 2), &numeric)...)
		} else {
			cells = append(cells, t.column(j, digits, &numeric)...)
		}
		width := 0
		for _, cell := range cells {
			width = max(width, runewidth.StringWidth(cell))
		}
		cells[1] = strings.Repeat("-", width)
		pad := runewidth.FillRight
		if numeric {
			pad = runewidth.FillLeft
		}
		for i, cell := range cells {
			lines[i].WriteString(pad(cell, width) + "  ")
		}
	}
	var out strings.Builder
	for i := range lines {
		out.WriteString(strings.TrimRight(lines[i].String(), " ") + "\n")
	}
	return out.String()
}

func (t Table) column(j, digits int, numeric *bool) []string {
	cells := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		_, isNumber := row[j].(float64)
		cells[i], *numeric = Brief(row[j], digits), *numeric || isNumber
	}
	return cells
}

// risky matches text that a spreadsheet would run as a formula, or that would
// be read back as a comment. It is written behind an apostrophe, which Parse removes.
var risky = regexp.MustCompile(`^'*(\s*[-=+@#%]|[\t\r])`)

func exact(v any) string {
	switch v := v.(type) {
	case nil:
		return ""
	case string:
		if risky.MatchString(v) {
			return "'" + v
		}
		return v
	}
	return string(value.Encode(v))
}

// Write writes every digit of the table, as "csv", "tsv", "gnuplot" or "json".
func (t Table) Write(w io.Writer, format string) error {
	if format == "json" {
		return t.writeJSON(w)
	}
	out := csv.NewWriter(w)
	out.Comma = map[string]rune{"csv": ',', "tsv": '\t', "gnuplot": ' '}[format]
	cells := make([]string, len(t.Columns))
	for j, name := range t.Columns {
		cells[j] = exact(name)
	}
	header := cells
	if format == "gnuplot" {
		header = append([]string{"#"}, cells...)
	}
	_ = out.Write(header) // an error sticks, and is returned below
	for _, row := range t.Rows {
		for j, v := range row {
			if cells[j] = exact(v); cells[j] == "" && (format == "gnuplot" || len(row) == 1) {
				cells[j] = "NA" // an empty cell would vanish
			}
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}

func (t Table) writeJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "[")
	for i, record := range t.Records() {
		if i > 0 {
			fmt.Fprint(out, ",\n ")
		}
		fmt.Fprint(out, toJSON(record))
	}
	fmt.Fprint(out, "]\n")
	return out.Flush()
}

// toJSON writes strict JSON, in which NaN and the infinities have to be strings.
func toJSON(v any) string {
	var parts []string
	if record, ok := v.(value.Record); ok {
		for _, field := range record {
			parts = append(parts, toJSON(field.Name)+":"+toJSON(field.Value))
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	if items, ok := value.List(v); ok {
		for _, item := range items {
			parts = append(parts, toJSON(item))
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	text, err := json.Marshal(v)
	if err != nil {
		return strconv.Quote(string(value.Encode(v)))
	}
	return string(text)
}
