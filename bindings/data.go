package bindings

import (
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
)

// dataRows are the rows that a plot or a fit reads.
type dataRows []*lua.LTable

// dataRows reads the option `data`: rows, a query, or a list of numbers, which becomes the column "value".
func (c *call) dataRows() (dataRows, error) {
	data := c.raw("data")
	if query, ok := data.(lua.LString); ok {
		records, err := c.query([]any{string(query)})
		if err != nil {
			return nil, err
		}
		data = c.toLua(records)
	}
	items, ok := listItems(data)
	if !ok {
		return nil, errors.New("data must be a list of rows or a SQL query")
	}
	rows := make(dataRows, len(items))
	for i, item := range items {
		if item.Type() == lua.LTNumber {
			item = c.toLua(value.Row("value", item))
		}
		if rows[i], ok = item.(*lua.LTable); !ok {
			return nil, fmt.Errorf("row %d of data is %s, not a table", i+1, describe(item))
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("data has no rows")
	}
	return rows, nil
}

// cell is a number of a row, with true as 1 and false as 0. Anything else is NaN.
func cell(row *lua.LTable, name string) float64 {
	switch v := row.RawGetString(name).(type) {
	case lua.LNumber:
		return float64(v)
	case lua.LBool:
		return map[lua.LBool]float64{true: 1}[v]
	}
	return nan
}

func (rows dataRows) have(name string) bool {
	for _, row := range rows {
		if row.RawGetString(name) != lua.LNil {
			return true
		}
	}
	return false
}

func (rows dataRows) missing(name string) error {
	return fmt.Errorf("no row has a column %q; %s", name, suggest(name, keysOf(rows[0])))
}

func (rows dataRows) numbers(name string) []float64 {
	numbers := make([]float64, len(rows))
	for i, row := range rows {
		numbers[i] = cell(row, name)
	}
	return numbers
}

// columns checks that columns exist and hold numbers or nil, and returns them. An empty name gives nil.
func (rows dataRows) columns(names ...string) ([][]float64, error) {
	columns := make([][]float64, len(names))
	for j, name := range names {
		if name == "" {
			continue
		} else if !rows.have(name) {
			return nil, rows.missing(name)
		}
		for i, row := range rows {
			if v := row.RawGetString(name); v != lua.LNil && v.Type() != lua.LTNumber && v.Type() != lua.LTBool {
				return nil, fmt.Errorf("the column %q must hold numbers, but row %d has %s", name, i+1, describe(v))
			}
		}
		columns[j] = rows.numbers(name)
	}
	return columns, nil
}
