package bindings

import (
	"errors"
	"fmt"
	"iter"
	"math"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/store"
	"csplua/core/value"
)

var nan = math.NaN()

// entries visits a table in a fixed order: the list, then the rest as it was inserted.
func entries(t *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, v lua.LValue) bool) {
		for key, v := t.Next(lua.LNil); key != lua.LNil && yield(key, v); key, v = t.Next(key) {
		}
	}
}

// listItems returns the items of a table whose keys are exactly 1 … n.
func listItems(v lua.LValue) (items []lua.LValue, ok bool) {
	t, ok := v.(*lua.LTable)
	if !ok {
		return nil, false
	}
	for key, item := range entries(t) {
		if key != lua.LNumber(len(items)+1) {
			return nil, false
		}
		items = append(items, item)
	}
	return items, true
}

// opaque is a Lua value that is no data, such as a graph, with a label that stands for it.
type opaque struct {
	lua.LValue
	label string
}

func (o opaque) String() string { return o.label }

// converter turns Lua values into data. Without a label, what is no data is an error.
type converter struct {
	label func(lua.LValue) string
}

var (
	plainData  converter
	errTooDeep = errors.New("a table contains itself, or nests too deeply")
)

func (c converter) value(v lua.LValue, depth int) (any, error) {
	switch v := v.(type) {
	case *lua.LNilType:
		return nil, nil
	case lua.LBool:
		return bool(v), nil
	case lua.LNumber:
		return float64(v), nil
	case lua.LString:
		return string(v), nil
	case *lua.LTable:
		if depth >= value.MaxDepth {
			return nil, errTooDeep
		}
		items, isList := listItems(v)
		if !isList {
			return c.record(v, depth)
		}
		list := make([]any, len(items))
		for i, item := range items {
			var err error
			if list[i], err = c.value(item, depth+1); err != nil {
				return nil, err
			}
		}
		return value.Compact(list), nil
	}
	if c.label == nil {
		return nil, fmt.Errorf("%s cannot be stored", describe(v))
	}
	return opaque{v, c.label(v)}, nil
}

func (c converter) record(t *lua.LTable, depth int) (value.Record, error) {
	record := value.Record{}
	for key, item := range entries(t) {
		name, ok := key.(lua.LString)
		if !ok {
			return nil, fmt.Errorf("a table must be a list without holes or have only names as keys, but one has the key %s", describe(key))
		}
		v, err := c.value(item, depth+1)
		if err != nil && depth == 0 {
			return nil, fmt.Errorf("%s: %w", name, err)
		} else if err != nil {
			return nil, err
		}
		record = append(record, value.Field{Name: string(name), Value: v})
	}
	return record, nil
}

// rows converts one row, or a list of rows.
func (c converter) rows(v lua.LValue) ([]value.Record, error) {
	items, isList := listItems(v)
	if !isList {
		items = []lua.LValue{v}
	}
	rows := make([]value.Record, len(items))
	for i, item := range items {
		t, ok := item.(*lua.LTable)
		if !ok {
			return nil, fmt.Errorf("a row must be a table of named values, such as {x = 1}, got %s", describe(item))
		}
		var err error
		if rows[i], err = c.record(t, 0); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func listToLua[T any](s *Session, items []T, one func(T) lua.LValue) lua.LValue {
	t := s.vm.State().CreateTable(len(items), 0)
	for i, item := range items {
		t.RawSetInt(i+1, one(item))
	}
	return t
}

func numbersToLua[T int8 | int | float64](s *Session, items []T) lua.LValue {
	return listToLua(s, items, func(x T) lua.LValue { return lua.LNumber(x) })
}

func (s *Session) toLua(v any) lua.LValue {
	switch v := v.(type) {
	case nil:
		return lua.LNil
	case opaque:
		return v.LValue
	case lua.LValue:
		return v
	case bool:
		return lua.LBool(v)
	case float64:
		return lua.LNumber(v)
	case int:
		return lua.LNumber(v)
	case string:
		return lua.LString(v)
	case []float64:
		return numbersToLua(s, v)
	case []int:
		return numbersToLua(s, v)
	case []int8:
		return numbersToLua(s, v)
	case []any:
		return listToLua(s, v, s.toLua)
	case []value.Record:
		return listToLua(s, v, func(row value.Record) lua.LValue { return s.toLua(row) })
	case value.Record:
		t := s.vm.State().CreateTable(0, max(len(v), 1))
		for _, field := range v {
			t.RawSetString(field.Name, s.toLua(field.Value))
		}
		return t
	case object:
		return &lua.LUserData{Value: v, Metatable: s.classes[v.class()]}
	}
	panic(fmt.Sprintf("no Lua form for %T", v))
}

// resolve fetches the large values of stored rows, in place.
func resolve(db *store.DB, rows []value.Record) (err error) {
	for _, row := range rows {
		for i := range row {
			if row[i].Value, err = db.Resolve(row[i].Value); err != nil {
				return err
			}
		}
	}
	return nil
}
