// Package convert turns Lua values into the data of package value, and back.
// Everything here reads or makes Lua values, so its caller holds the Lua lock.
package convert

import (
	"fmt"
	"iter"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/lua51"
	"csplua/internal/numeric"
)

// Entries visits a table in a fixed order: the list, then the rest as it was inserted.
// LTable.ForEach would follow the random order of a Go map.
func Entries(t *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, v lua.LValue) bool) {
		for key, v := t.Next(lua.LNil); key != lua.LNil; key, v = t.Next(key) {
			if !yield(key, v) {
				return
			}
		}
	}
}

// Items returns the items of a table whose keys are exactly 1 … n.
func Items(v lua.LValue) (items []lua.LValue, isList bool) {
	t, isTable := v.(*lua.LTable)
	if !isTable {
		return nil, false
	}
	for key, item := range Entries(t) {
		if key != lua.LNumber(len(items)+1) {
			return nil, false
		}
		items = append(items, item)
	}
	return items, true
}

// Names lists the keys of a table that are strings.
func Names(t *lua.LTable) []string {
	var names []string
	for key := range Entries(t) {
		if name, ok := key.(lua.LString); ok {
			names = append(names, string(name))
		}
	}
	return names
}

// First is the first of the values that a function returned, or nil.
func First(results []lua.LValue) lua.LValue {
	if len(results) == 0 {
		return lua.LNil
	}
	return results[0]
}

// Describe names a value in an error message.
func Describe(v lua.LValue) string {
	switch v := v.(type) {
	case lua.LNumber:
		return describeNumber(float64(v))
	case lua.LString:
		return fmt.Sprintf("the string %.40q", string(v))
	case lua.LBool, *lua.LNilType:
		return v.String()
	case *lua.LTable:
		return describeTable(v)
	}
	if sequence := SequenceOf(v); sequence != nil {
		return fmt.Sprintf("an array of length %d", len(sequence.Numbers()))
	}
	return "a " + v.Type().String()
}

// describeNumber keeps all the digits where Lua's 14 would spell another number, as 700 for 700.0000000000001.
func describeNumber(x float64) string {
	text := lua51.FormatNumber(x)
	printed, _ := lua51.ParseNumber(text)
	if numeric.Finite(x) && printed != x {
		return value.FormatNumber(x)
	}
	return text
}

// longestDescribed is the length of the longest list that an error message spells out.
const longestDescribed = 12

func describeTable(t *lua.LTable) string {
	items, isList := Items(t)
	if !isList || len(items) > longestDescribed {
		return "a table"
	}
	parts := make([]string, len(items))
	for i, item := range items {
		if item.Type() == lua.LTTable {
			parts[i] = "{…}"
		} else {
			parts[i] = Describe(item)
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
