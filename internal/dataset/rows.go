// Package dataset reads the option `data` of plots and fits: rows, a SQL query, or a list of numbers.
package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/suggest"
)

// Option declares `data`.
var Option = declare.Raw("data", "table[]|string", "rows, or a SQL query", lua.LTTable, lua.LTString)

// ValueColumn is the column that a plain list of numbers becomes.
const ValueColumn = "value"

// Rows are Lua tables, so they are used under the Lua lock. Those that Read returns are never empty.
type Rows []*lua.LTable

// Read returns the rows of a call's `data`.
func Read(c *declare.Call) (rows Rows, err error) {
	if query, isQuery := c.Lua("data").(lua.LString); isQuery {
		rows, err = queried(c, string(query))
	} else {
		rows, err = listed(c.State, c.Lua("data"))
	}
	if err == nil && len(rows) == 0 {
		return nil, errors.New("data has no rows")
	}
	return rows, err
}

func queried(c *declare.Call, query string) (Rows, error) {
	records, err := c.Host.Engine.Query(c.Context(), query)
	if err != nil {
		return nil, err
	}
	rows := make(Rows, len(records))
	for i, record := range records {
		if err := interruption(c.Context(), i); err != nil {
			return nil, err
		}
		rows[i] = convert.ToLua(c.State, record).(*lua.LTable)
	}
	return rows, nil
}

var errNoList = errors.New("data must be a list of rows or a SQL query")

func listed(L *lua.LState, data lua.LValue) (rows Rows, err error) {
	list, isTable := data.(*lua.LTable)
	if !isTable {
		return nil, errNoList
	}
	for key, item := range convert.Entries(list) {
		if err := interruption(L.Context(), len(rows)); err != nil {
			return nil, err
		}
		if key != lua.LNumber(len(rows)+1) {
			return nil, errNoList
		}
		if item.Type() == lua.LTNumber {
			item = convert.ToLua(L, value.Row(ValueColumn, item))
		}
		row, isRow := item.(*lua.LTable)
		if !isRow {
			return nil, fmt.Errorf("row %d of data is %s, not a table", len(rows)+1, convert.Describe(item))
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// interruption returns the cause of the end of ctx, which it looks for only once in many rows.
func interruption(ctx context.Context, row int) error {
	const stride = 1024
	if row%stride != 0 {
		return nil
	}
	return context.Cause(ctx)
}

func cell(row *lua.LTable, column string) float64 { return number(row.RawGetString(column)) }

// number has true as 1 and false as 0. Anything else that is no number is NaN.
func number(v lua.LValue) float64 {
	switch v {
	case lua.LTrue:
		return 1
	case lua.LFalse:
		return 0
	}
	if x, isNumber := v.(lua.LNumber); isNumber {
		return float64(x)
	}
	return math.NaN()
}

// First is the number in a column of the first row, or NaN.
func (rows Rows) First(column string) float64 { return cell(rows[0], column) }

// Have reports whether any row has a column.
func (rows Rows) Have(column string) bool {
	for _, row := range rows {
		if row.RawGetString(column) != lua.LNil {
			return true
		}
	}
	return false
}

func (rows Rows) require(column string) error {
	if rows.Have(column) {
		return nil
	}
	return fmt.Errorf("no row has a column %q; %s", column, suggest.Closest(column, convert.Names(rows[0])))
}

// Numbers returns a column, with NaN for whatever is no number.
func (rows Rows) Numbers(column string) []float64 {
	numbers := make([]float64, len(rows))
	for i, row := range rows {
		numbers[i] = cell(row, column)
	}
	return numbers
}

// Check requires that columns exist, and hold numbers, booleans or nil. It skips an empty name.
func (rows Rows) Check(columns ...string) error {
	for _, column := range columns {
		if column == "" {
			continue
		}
		if err := rows.require(column); err != nil {
			return err
		}
		for i, row := range rows {
			v := row.RawGetString(column)
			if v != lua.LNil && v.Type() != lua.LTNumber && v.Type() != lua.LTBool {
				return fmt.Errorf("the column %q must hold numbers, but row %d has %s",
					column, i+1, convert.Describe(v))
			}
		}
	}
	return nil
}

// EvenlySpaced reports whether a column moves in equal steps. The last may differ, as that of a trace does.
func (rows Rows) EvenlySpaced(column string) bool {
	values := rows.Numbers(column)
	for i := 2; i < len(values)-1; i++ {
		excess := (values[i] - values[i-1]) - (values[1] - values[0])
		if math.Abs(excess) > 1e-9*math.Abs(values[i]) {
			return false
		}
	}
	return true
}
