package dataset

import (
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/scaling"
	"csplua/internal/declare"
)

// SizeColumn is where the size of a measurement is by default.
const SizeColumn = "n"

// RefuseZero reports an error of 0, which most often is the scatter of samples that all had the same outcome.
func RefuseZero(errs []float64) error {
	i := slices.Index(errs, 0)
	if i < 0 {
		return nil
	}
	return fmt.Errorf("the error of point %d must be positive and finite, got 0; "+
		"for shares of true and false, csp.rows.shares gives errors that are never 0", i+1)
}

// Measurements reads the ColumnOptions x, y and trials, and size and err if the function has them.
//
// The values are shares if they have trials, which default to their column with _trials, or if they are all 0 or 1
// and have no errors. An explicit err makes them plain values.
func Measurements(c *declare.Call) ([]scaling.Point, error) {
	columns, err := measuredColumns(c)
	if err != nil {
		return nil, err
	}
	count := len(columns["y"])
	for _, option := range []string{"x", "size", "trials", "err"} {
		if numbers := columns[option]; numbers != nil && len(numbers) != count {
			return nil, fmt.Errorf("the lists differ in length: %d %s and %d y", len(numbers), option, count)
		}
	}
	if i := slices.Index(columns["trials"], 0); i >= 0 {
		return nil, fmt.Errorf("point %d has no trials", i+1)
	}
	if trials, isNumber := c.Lua("trials").(lua.LNumber); isNumber && trials > 1 && hasOutcomes(c) {
		return nil, errors.New("true and false are one trial each; leave out trials, or give shares")
	}
	if columns["trials"] == nil && columns["err"] == nil {
		// A NaN passes, to be reported as a missing value.
		if slices.ContainsFunc(columns["y"], func(y float64) bool { return y < 0 || y > 1 || (y > 0 && y < 1) }) {
			return nil, errUnweighted(c)
		}
		columns["trials"] = slices.Repeat([]float64{1}, count)
	}
	at := func(option string, i int) float64 {
		if columns[option] == nil {
			return 0
		}
		return columns[option][i]
	}
	points := make([]scaling.Point, count)
	for i := range points {
		points[i] = scaling.Point{
			Size: at("size", i), X: at("x", i), Y: at("y", i), Err: at("err", i), Trials: at("trials", i),
		}
	}
	return points, RefuseZero(columns["err"])
}

// measuredColumns returns the lists of Measurements by their options. At most one of trials and err is there.
func measuredColumns(c *declare.Call) (map[string][]float64, error) {
	columns := map[string][]float64{}
	var failure error
	read := func(option, name string) {
		if failure == nil && c.Declares(option) {
			columns[option], failure = column(c, option, name, required)
		}
	}
	readWeights := func(option string) {
		if failure == nil && c.Declares(option) {
			columns[option], failure = weights(c, option, columnName(c, "y")+"_"+option, len(columns["y"]))
		}
	}
	read("x", "x")
	read("y", "y")
	read("size", SizeColumn)
	hasErr := c.Declares("err") && c.Has("err")
	if hasErr && c.Has("trials") {
		return nil, errors.New("give trials for shares or err for anything else, but not both")
	}
	if !hasErr {
		readWeights("trials")
	}
	if columns["trials"] == nil {
		readWeights("err")
	}
	return columns, failure
}

func errUnweighted(c *declare.Call) error {
	const shares = "y must be true or false, or shares with their trials, as from csp.rows.shares"
	if c.Declares("err") {
		return errors.New(shares + "; or have errors, as from csp.rows.average")
	}
	return errors.New(shares)
}

// columnName is the column that a ColumnOption names, which by default is called as the option.
func columnName(c *declare.Call, option string) string {
	if name, isName := c.Lua(option).(lua.LString); isName {
		return string(name)
	}
	return option
}

// hasOutcomes reports whether the first y of a call is true or false.
func hasOutcomes(c *declare.Call) bool {
	if list, isList := c.Lua("y").(*lua.LTable); isList {
		return list.RawGetInt(1).Type() == lua.LTBool
	}
	rows, err := Read(c)
	return err == nil && rows[0].RawGetString(columnName(c, "y")).Type() == lua.LTBool
}

// MixesSizes reports whether the rows of a call differ, by more than rounding, in a size that is not their x.
func MixesSizes(c *declare.Call) bool {
	if !c.Has("data") || columnName(c, "x") == SizeColumn {
		return false
	}
	rows, err := Read(c)
	if err != nil {
		return false
	}
	sizes := rows.Numbers(SizeColumn)
	return slices.Max(sizes)-slices.Min(sizes) > scaling.Rounding*slices.Max(sizes)
}
