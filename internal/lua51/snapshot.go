package lua51

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// snapshot is the state of a VM and of some of its objects. gopher-lua tells nobody of a
// write, so restoring compares everything. It takes no memory where nothing has changed.
type snapshot struct {
	vm             *VM
	io             ioLibrary
	scratch        map[string]bool
	typeMetatables map[int]lua.LValue

	tables    []savedTable
	functions []saved[lua.LFunction]
	userdata  []saved[lua.LUserData]
	upvalues  []saved[lua.Upvalue]
}

// saved is an object whose fields are all its state.
type saved[T any] struct {
	object *T
	was    T
}

type savedTable struct {
	table     *lua.LTable
	metatable lua.LValue
	array     []lua.LValue
	values    []lua.LValue // of its other keys, in their order
}

// snapshot has no objects yet.
func (vm *VM) snapshot() snapshot {
	return snapshot{
		vm:             vm,
		io:             *vm.io,
		scratch:        maps.Clone(vm.scratch),
		typeMetatables: maps.Clone(typeMetatables(vm.root)),
	}
}

func (s *snapshot) add(object any) {
	switch object := object.(type) {
	case *lua.LTable:
		s.tables = append(s.tables, saveTable(object))
	case *lua.LFunction:
		s.functions = append(s.functions, saved[lua.LFunction]{object, *object})
	case *lua.LUserData:
		s.userdata = append(s.userdata, saved[lua.LUserData]{object, *object})
	case *lua.Upvalue:
		s.upvalues = append(s.upvalues, saved[lua.Upvalue]{object, *object})
	}
}

func (s *snapshot) restore() {
	vm := s.vm
	vm.endCoroutines()
	// setfenv(0, t) stays with a thread.
	vm.idle = slices.DeleteFunc(vm.idle, func(thread *lua.LState) bool { return thread.Env != vm.root.Env })
	*vm.io = s.io
	refill(vm.scratch, s.scratch)
	refill(typeMetatables(vm.root), s.typeMetatables)

	for i := range s.tables {
		s.tables[i].restore()
	}
	restoreAll(s.functions)
	restoreAll(s.userdata)
	restoreAll(s.upvalues)
}

func refill[K comparable, V any](m, content map[K]V) {
	clear(m)
	maps.Copy(m, content)
}

func restoreAll[T any](list []saved[T]) {
	for i := range list {
		*list[i].object = list[i].was
	}
}

func saveTable(t *lua.LTable) savedTable {
	fields := fieldsOf(t)
	values := make([]lua.LValue, len(fields.keys))
	for i, key := range fields.keys {
		values[i] = t.RawGetH(key)
	}
	return savedTable{t, t.Metatable, slices.Clone(fields.array), values}
}

func (s *savedTable) restore() {
	t, fields := s.table, fieldsOf(s.table)
	t.Metatable = s.metatable
	if !areUntouched(fields.array, s.array) {
		fields.array = slices.Clone(s.array)
	}
	old, added := fields.keys[:len(s.values)], fields.keys[len(s.values):]
	for i, key := range old {
		if !isUntouched(t.RawGetH(key), s.values[i]) {
			t.RawSetH(key, s.values[i])
		}
	}
	for _, key := range added {
		t.RawSetH(key, lua.LNil)
		delete(fields.k2i, key)
	}
	clear(added)
	fields.keys = old
}
