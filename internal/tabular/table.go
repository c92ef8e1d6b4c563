// Package tabular reads and writes tables of values: aligned text, CSV, TSV, gnuplot columns and JSON.
// It also writes LaTeX and Markdown.
//
// table.go has the [Table]. display.go rounds one for a person to read, and write.go
// writes one with every digit, for another program. concise.go joins numbers with their
// errors. document.go has what latex.go and markdown.go share, and latex_text.go escapes text.
//
// [Parse] reads a file as a spreadsheet, a program or a person saved it. What the text
// leaves in doubt is an error that names the option which settles it. read.go holds
// its steps:
//
//   - markup.go warns of LaTeX and Markdown;
//   - separator.go finds what separates the cells;
//   - split.go cuts the text into records of cells;
//   - header.go tells titles, the names of the columns and the data apart;
//   - comments.go finds the names in a comment;
//   - numbers.go knows the ways to write a number, and finds the file's decimal mark;
//   - columns.go and cells.go turn the cells into values.
//
// guard.go and json.go each have both directions: of marking a cell as text, and of JSON.
// pace.go lets the loops of all these end with a context.
package tabular

import (
	"context"
	"slices"

	"csplua/core/value"
)

// Table is rows of values under named columns. Each row has a value for every column; nil is a missing one.
type Table struct {
	Columns []string
	Rows    [][]any
}

// FromRecords lays out records under the given columns, or if columns is nil, under all of theirs.
func FromRecords(records []value.Record, columns []string) Table {
	t, _ := FromRecordsUntil(context.Background(), records, columns) // which never ends
	return t
}

// FromRecordsUntil is FromRecords that gives up when ctx ends.
func FromRecordsUntil(ctx context.Context, records []value.Record, columns []string) (Table, error) {
	p := &pace{ctx: ctx}
	if columns == nil {
		columns = columnsOf(p, records)
	}
	t := layOut(p, records, columns)
	return t, ctx.Err()
}

func layOut(p *pace, records []value.Record, columns []string) Table {
	t := Table{Columns: columns, Rows: make([][]any, len(records))}
	for i, record := range until(p, records) {
		t.Rows[i] = make([]any, len(columns))
		for j, name := range until(p, columns) {
			if j < len(record) && record[j].Name == name {
				t.Rows[i][j] = record[j].Value // which spares the search
			} else {
				t.Rows[i][j] = record.Get(name)
			}
		}
	}
	return t
}

// columnsOf lists the names in records, in the order in which they first appear.
func columnsOf(p *pace, records []value.Record) []string {
	var columns []string
	seen := map[string]bool{}
	for _, record := range until(p, records) {
		for _, field := range record {
			if !seen[field.Name] {
				seen[field.Name] = true
				columns = append(columns, field.Name)
			}
		}
	}
	return columns
}

// BlankColumns lists the columns in which no row has a value.
func (t Table) BlankColumns() []string {
	var blank []string
	for j, name := range t.Columns {
		if !slices.ContainsFunc(t.Rows, func(row []any) bool { return row[j] != nil }) {
			blank = append(blank, name)
		}
	}
	return blank
}

// Records is the inverse of FromRecords.
func (t Table) Records() []value.Record {
	records := make([]value.Record, len(t.Rows))
	for i := range records {
		records[i] = t.Record(i)
	}
	return records
}

// Record is row i with its names. A missing value stays, as a field that holds nil.
func (t Table) Record(i int) value.Record {
	record := make(value.Record, len(t.Rows[i]))
	for j, v := range t.Rows[i] {
		record[j] = value.Field{Name: t.Columns[j], Value: v}
	}
	return record
}
