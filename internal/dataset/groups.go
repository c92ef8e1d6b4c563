package dataset

import (
	"cmp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/lazy"
)

// Sorted returns a copy in the order of the numbers in some columns. Ties keep their order.
func (rows Rows) Sorted(columns ...string) Rows {
	sorted := slices.Clone(rows)
	slices.SortStableFunc(sorted, func(a, b *lua.LTable) int {
		for _, column := range columns {
			if order := cmp.Compare(cell(a, column), cell(b, column)); order != 0 {
				return order
			}
		}
		return 0
	})
	return sorted
}

// Group is the rows that share their values in some columns.
type Group struct {
	Rows
	Name  string // those values, as in "k = 4, ε = 0.1"
	Label string // the same for a figure, which may have TeX
}

// Groups splits rows by some columns, in the order of their values. Without columns there is one group.
func (rows Rows) Groups(columns ...string) ([]Group, error) {
	for _, column := range columns {
		if err := rows.require(column); err != nil {
			return nil, err
		}
	}
	var groups []Group
	positions := map[string]int{}
	for _, row := range rows.Sorted(columns...) {
		name := groupName(row, columns, Symbol)
		position, known := positions[name]
		if !known {
			position = len(groups)
			positions[name] = position
			groups = append(groups, Group{Name: name, Label: groupName(row, columns, Label)})
		}
		groups[position].Rows = append(groups[position].Rows, row)
	}
	return groups, nil
}

// groupName lets text speak for itself, and puts the column's symbol before any other value.
func groupName(row *lua.LTable, columns []string, symbol func(column string) string) string {
	parts := make([]string, len(columns))
	for i, column := range columns {
		v, _ := convert.Plain.Value(row.RawGetString(column)) // what is no data groups as nil
		if text, isText := v.(string); isText {
			parts[i] = text
		} else {
			parts[i] = symbol(column) + " = " + string(value.Encode(v))
		}
	}
	return strings.Join(parts, ", ")
}

var symbols = map[string]string{
	"alpha":  "α",
	"beta":   "β",
	"eps":    "ε",
	"lambda": "λ",
	"tau":    "τ",
	"theta":  "θ",
	"q1":     "q_{1}",
	"u0":     "u_{0}",
	"w0":     "ω_{0}",
}

// Symbol writes a column's name as the paper would: alpha_d as α with a subscript.
func Symbol(column string) string {
	stem, subscript, _ := strings.Cut(column, "_")
	symbol, known := symbols[stem]
	switch {
	case known && subscript == "":
		return symbol
	case known && !strings.Contains(symbol, "_"):
		return symbol + "_{" + subscript + "}"
	}
	return column
}

// indices are the letters that stand for a number in a subscript. Any other is short for a word, as d is for dynamic.
const indices = "ijkmnpqtxyzN"

var letterSubscript = lazy.Regexp(`^(\p{Greek})_\{([A-Za-z])\}$`)

// Label is Symbol for a figure, where a subscript that is a name is upright. One of several letters is so without TeX.
func Label(column string) string {
	symbol := Symbol(column)
	parts := letterSubscript().FindStringSubmatch(symbol)
	if parts == nil || symbol == column || strings.Contains(indices, parts[2]) {
		return symbol
	}
	return "$" + parts[1] + `_{\rm ` + parts[2] + "}$"
}
