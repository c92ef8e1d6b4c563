package lua51

import (
	"maps"
	"reflect"
	"sort"
	"strings"
	"weak"

	lua "github.com/yuin/gopher-lua"
)

// holeyLists remembers the sizes of constructors that held a nil, because Lua
// takes #{1, nil, 3} to be 3 while it takes a table with one far key to be empty.
type holeyLists struct {
	sizes   map[uintptr]holeyList
	pruneAt int
}

type holeyList struct {
	table weak.Pointer[lua.LTable]
	size  int
}

func (h *holeyLists) add(t *lua.LTable, size int) {
	if h.sizes == nil {
		h.sizes = map[uintptr]holeyList{}
	}
	if len(h.sizes) > h.pruneAt {
		maps.DeleteFunc(h.sizes, func(_ uintptr, list holeyList) bool { return list.table.Value() == nil })
		h.pruneAt = 2*len(h.sizes) + 1000
	}
	h.sizes[reflect.ValueOf(t).Pointer()] = holeyList{weak.Make(t), size}
}

// finishList takes a constructed table, its count of listed items, and the values of a last call or `...`.
func (vm *VM) finishList(L *lua.LState) int {
	t, size := L.CheckTable(1), L.CheckInt(2)
	for i := 3; i <= L.GetTop(); i++ {
		size++
		t.RawSetInt(size, L.Get(i))
	}
	for i := 1; i < size; i++ {
		if t.RawGetInt(i) == lua.LNil {
			vm.holes.add(t, size)
			break
		}
	}
	return push(L, t)
}

// Len is the # of a table, found by Lua 5.1's own search for a border.
func (vm *VM) Len(t *lua.LTable) int {
	low, high := 0, 1
	if list, ok := vm.holes.sizes[reflect.ValueOf(t).Pointer()]; ok && list.table.Value() == t {
		if high = list.size; t.RawGetInt(high) != lua.LNil {
			low, high = high, high+1
		}
	}
	for t.RawGetInt(high) != lua.LNil {
		low, high = high, 2*high
	}
	for high-low > 1 {
		if middle := (low + high) / 2; t.RawGetInt(middle) == lua.LNil {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

func (vm *VM) openTable() {
	vm.override("table", map[string]lua.LGFunction{
		"concat": vm.tableConcat,
		"getn":   func(L *lua.LState) int { return push(L, lua.LNumber(vm.Len(L.CheckTable(1)))) },
		"insert": vm.tableInsert,
		"maxn":   tableMaxN,
		"remove": vm.tableRemove,
		"sort":   vm.tableSort,
	})
}

func (vm *VM) tableConcat(L *lua.LState) int {
	t, separator := L.CheckTable(1), optString(L, 2, "")
	var parts []string
	for i, last := optInt(L, 3, 1), optInt(L, 4, vm.Len(t)); i <= last; i++ {
		item := t.RawGet(lua.LNumber(i))
		text, ok := asString(item)
		if !ok {
			L.RaiseError("invalid value (%s) at index %d in table for 'concat'", item.Type(), i)
		}
		parts = append(parts, text)
	}
	return push(L, lua.LString(strings.Join(parts, separator)))
}

func (vm *VM) tableInsert(L *lua.LState) int {
	t := L.CheckTable(1)
	position := vm.Len(t) + 1
	switch L.GetTop() {
	case 2:
	case 3:
		end := position
		position = checkInt(L, 2)
		for i := end; i > position; i-- {
			t.RawSetInt(i, t.RawGet(lua.LNumber(i-1)))
		}
	default:
		L.RaiseError("wrong number of arguments to 'insert'")
	}
	t.RawSetInt(position, L.Get(-1))
	return 0
}

func (vm *VM) tableRemove(L *lua.LState) int {
	t := L.CheckTable(1)
	size := vm.Len(t)
	position := optInt(L, 2, size)
	if position < 1 || position > size {
		return 0
	}
	removed := t.RawGetInt(position)
	for i := position; i < size; i++ {
		t.RawSetInt(i, t.RawGetInt(i+1))
	}
	t.RawSetInt(size, lua.LNil)
	return push(L, removed)
}

func tableMaxN(L *lua.LState) int {
	largest := lua.LNumber(0)
	L.CheckTable(1).ForEach(func(key, _ lua.LValue) {
		if n, ok := key.(lua.LNumber); ok {
			largest = max(largest, n)
		}
	})
	return push(L, largest)
}

func (vm *VM) tableSort(L *lua.LState) int {
	t, less := L.CheckTable(1), L.LessThan
	if L.Get(2) != lua.LNil {
		order := L.CheckFunction(2)
		less = func(a, b lua.LValue) bool {
			push(L, order, a, b)
			L.Call(2, 1)
			defer L.Pop(1)
			return lua.LVAsBool(L.Get(-1))
		}
	}
	items := make([]lua.LValue, vm.Len(t))
	for i := range items {
		items[i] = t.RawGetInt(i + 1)
	}
	sort.SliceStable(items, func(i, j int) bool { return less(items[i], items[j]) })
	for i, item := range items {
		t.RawSetInt(i+1, item)
	}
	return 0
}
