package dataset

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/fit"
	"csplua/internal/convert"
	"csplua/internal/declare"
)

// ColumnOption declares an option that names a column of `data`, or is a list of numbers itself.
func ColumnOption(name, doc string) declare.Param {
	return declare.Raw(name, "string|number[]", doc+": a column of data, or a list", lua.LTString, lua.LTTable)
}

// WeightOption is a ColumnOption for errors or trials, which may also be one number for all points.
func WeightOption(name, doc string) declare.Param {
	doc += ": a column of data, a list, or one number for all points"
	return declare.Raw(name, "string|number[]|number", doc, lua.LTString, lua.LTTable, lua.LTNumber)
}

// Points reads the three ColumnOptions that give the abscissae, the values and their errors.
// The first two default to the columns of their own names. The errors default to the values'
// column with _err, and may be absent.
func Points(c *declare.Call, x, y, errs string) (d fit.Data, err error) {
	d.X, err = column(c, x, x, required)
	if err != nil {
		return d, err
	}
	d.Y, d.Err, err = values(c, y, errs)
	if err != nil {
		return d, err
	}
	if len(d.X) != len(d.Y) || (d.Err != nil && len(d.Err) != len(d.Y)) {
		return d, d.Check(0)
	}
	return d, nil
}

// values reads the ColumnOptions of the values and of their errors.
func values(c *declare.Call, y, errs string) (numbers, errors []float64, err error) {
	numbers, err = column(c, y, y, required)
	if err != nil {
		return nil, nil, err
	}
	errors, err = weights(c, errs, columnName(c, y)+"_err", len(numbers))
	return numbers, errors, err
}

// weights reads a WeightOption for so many points. It may be absent.
func weights(c *declare.Call, option, name string, count int) ([]float64, error) {
	if forAll, isNumber := c.Lua(option).(lua.LNumber); isNumber {
		return slices.Repeat([]float64{float64(forAll)}, count), nil
	}
	return column(c, option, name, optional)
}

// presence says whether a column must be there when its option is left out.
type presence bool

const (
	required presence = true
	optional presence = false
)

// column reads a ColumnOption. If that is left out, it reads the column of a default name.
func column(c *declare.Call, option, name string, need presence) ([]float64, error) {
	switch given := c.Lua(option).(type) {
	case *lua.LTable:
		return numberList(option, given)
	case lua.LString:
		name = string(given)
		need = required
	}
	if !c.Has("data") {
		if need == optional {
			return nil, nil
		}
		return nil, fmt.Errorf("give data, or %s as a list of numbers", option)
	}
	rows, err := Read(c)
	if err != nil {
		return nil, err
	}
	if name == "" || (need == optional && !rows.Have(name)) {
		return nil, nil
	}
	return rows.Numbers(name), rows.Check(name)
}

func numberList(option string, list *lua.LTable) ([]float64, error) {
	items, isList := convert.Items(list)
	numbers := make([]float64, 0, len(items))
	for _, item := range items {
		if item.Type() == lua.LTNumber || item.Type() == lua.LTBool {
			numbers = append(numbers, number(item))
		}
	}
	if !isList || len(numbers) < len(items) {
		return nil, fmt.Errorf("%s must be a list of numbers without holes, got %s", option, convert.Describe(list))
	}
	return numbers, nil
}
