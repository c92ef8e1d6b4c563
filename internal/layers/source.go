package layers

import (
	"context"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/system"
)

// listPrefix starts the name of a column that was given as a list, and so has no name to show.
const listPrefix = "the list "

// bytesPerRow is what a number of a list takes once it is a row, which is a Lua table.
const bytesPerRow = 1000

// source is the data of a layer. An option that gives a list of numbers becomes one more column of the rows.
type source struct {
	dataset.Rows
	columns map[string][]string // by option; only y may have several
}

// column is the name of an option's column, or empty.
func (s source) column(option string) string {
	if len(s.columns[option]) == 0 {
		return ""
	}
	return s.columns[option][0]
}

// symbol is the label for a column.
func symbol(column string) string {
	if strings.HasPrefix(column, listPrefix) {
		return ""
	}
	return asText(dataset.Label(column))
}

// asText keeps the dollar signs of a column's name, as in json_extract(r, '$.a'), from being taken for TeX.
// A name that starts with one is meant as a formula.
func asText(name string) string {
	if strings.HasPrefix(name, "$") {
		return name
	}
	return strings.ReplaceAll(name, "$", `\$`)
}

// list is the numbers that an option gave.
type list struct {
	option string
	items  []lua.LValue
}

// readSource reads the options that name columns or give lists. It needs no `data` if all are lists.
func readSource(layer *declare.Call, options ...string) (source, error) {
	s := source{columns: map[string][]string{}}
	var lists []list
	for _, option := range options {
		names, numbers, err := namesOrNumbers(option, layer.Lua(option))
		if err != nil {
			return s, err
		}
		s.columns[option] = names
		if numbers != nil {
			lists = append(lists, list{option, numbers})
		}
	}
	givesPoints := func(l list) bool { return l.option == "x" || l.option == "y" }
	needsData := !slices.ContainsFunc(lists, givesPoints) || layer.Has("by")
	for _, option := range options {
		if s.column(option) != "" && !layer.Has("data") {
			return s, fmt.Errorf("%s names the column %q, but there is no data", option, s.column(option))
		}
		needsData = needsData || s.column(option) != ""
	}
	if needsData {
		var err error
		s.Rows, err = readData(layer)
		if err != nil {
			return s, err
		}
	}
	if len(lists) == 0 {
		return s, nil
	}
	err := s.addLists(layer.State, lists)
	return s, err
}

// readData is dataset.Read, once there is room for the rows that it makes of a list of numbers.
func readData(layer *declare.Call) (dataset.Rows, error) {
	data, isTable := layer.Lua("data").(*lua.LTable)
	if isTable && data.RawGetInt(1).Type() == lua.LTNumber {
		if err := checkRoomForRows(data.Len()); err != nil {
			return nil, err
		}
	}
	return dataset.Read(layer)
}

func checkRoomForRows(count int) error {
	return system.CheckMemory(fmt.Sprintf("a plot of %d values", count), bytesPerRow*float64(count))
}

// namesOrNumbers tells a column, or for y several, from a list of numbers. Any other value gives neither.
func namesOrNumbers(option string, given lua.LValue) (names []string, numbers []lua.LValue, err error) {
	if name, isName := given.(lua.LString); isName {
		return []string{string(name)}, nil, nil
	}
	if _, isTable := given.(*lua.LTable); !isTable {
		return nil, nil, nil
	}
	items, isList := convert.Items(given)
	if !isList || len(items) == 0 {
		return nil, nil, fmt.Errorf("%s must be a column, or a list that is not empty and has no holes", option)
	}
	areNames := option == "y" && items[0].Type() == lua.LTString
	for i, item := range items {
		switch kind := item.Type(); {
		case areNames && kind == lua.LTString:
			names = append(names, item.String())
		case !areNames && (kind == lua.LTNumber || kind == lua.LTBool):
			numbers = append(numbers, item)
		case areNames:
			return nil, nil, fmt.Errorf("y lists columns, but item %d is %s", i+1, convert.Describe(item))
		default:
			return nil, nil, fmt.Errorf("%s must hold numbers, but item %d is %s", option, i+1, convert.Describe(item))
		}
	}
	return names, numbers, nil
}

// addLists works on copies of the rows, which belong to the script.
func (s *source) addLists(state *lua.LState, lists []list) error {
	count := len(lists[0].items)
	if s.Rows != nil && len(s.Rows) != count {
		return fmt.Errorf("%s has %d values, but data has %d rows", lists[0].option, count, len(s.Rows))
	}
	for _, l := range lists {
		if len(l.items) != count {
			return fmt.Errorf("%s has %d values, but %s has %d", l.option, len(l.items), lists[0].option, count)
		}
		s.columns[l.option] = []string{listPrefix + l.option}
	}
	if err := checkRoomForRows(count); err != nil {
		return err
	}
	// Beside a list y, x is 1, 2, … by default.
	countsAlongX := s.column("x") == "" && s.column("y") == listPrefix+"y" && s.column("z") == ""
	if countsAlongX {
		s.columns["x"] = []string{listPrefix + "x"}
	}

	rows := make(dataset.Rows, count)
	for i := range rows {
		if err := context.Cause(state.Context()); err != nil {
			return err
		}
		rows[i] = state.CreateTable(0, len(lists))
		if s.Rows != nil {
			s.Rows[i].ForEach(rows[i].RawSet)
		}
		for _, l := range lists {
			rows[i].RawSetString(s.column(l.option), l.items[i])
		}
		if countsAlongX {
			rows[i].RawSetString(s.column("x"), lua.LNumber(i+1))
		}
	}
	s.Rows = rows
	return nil
}
