package convert

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
)

// Labelled lists the Lua values in some data that a Reader has labelled, such as graphs and functions.
func Labelled(data any) []lua.LValue {
	var found []lua.LValue
	mapLabelled(data, func(v lua.LValue) lua.LValue {
		found = append(found, v)
		return v
	})
	return found
}

// WithLabelled returns data with others in place of the values that Labelled lists, in that order.
func WithLabelled(data any, others []lua.LValue) any {
	return mapLabelled(data, func(lua.LValue) lua.LValue {
		next := others[0]
		others = others[1:]
		return next
	})
}

// mapLabelled leaves its argument as it is.
func mapLabelled(data any, replace func(lua.LValue) lua.LValue) any {
	switch data := data.(type) {
	case opaque:
		return opaque{replace(data.original), data.label}
	case []any:
		list := slices.Clone(data)
		for i, item := range data {
			list[i] = mapLabelled(item, replace)
		}
		return list
	case value.Record:
		record := slices.Clone(data)
		for i, field := range data {
			record[i].Value = mapLabelled(field.Value, replace)
		}
		return record
	}
	return data
}
