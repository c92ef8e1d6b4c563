package lua51

import (
	"iter"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// catalogue lists all that a VM has before a script runs. Two VMs that were set up
// alike list it in the same order, which pairs each function of one with its twin.
type catalogue struct {
	objects []any                 // tables, functions, userdata and upvalues
	names   map[any]string        // of each, such as "csp.model"
	members map[member]lua.LValue // what the tables held
}

type member struct {
	table *lua.LTable
	key   lua.LValue
}

// NoteLibrary takes all that is there now for the library, with some functions that no table leads to.
// It is called once, before any script runs, on a VM that is to be copied or to take a copy.
func (vm *VM) NoteLibrary(hidden []lua.LValue) {
	c := &vm.catalogue
	c.names = map[any]string{}
	c.members = map[member]lua.LValue{}
	c.add(vm.root.G.Global, "")
	c.add(vm.root.G.Registry, "")
	c.add(vm.root.GetMetatable(lua.LString("")), `getmetatable("")`)
	c.add(typeMetatables(vm.root)[int(lua.LTChannel)], "") // gopher-lua's own, which no script can reach
	for _, v := range slices.Concat(vm.operators, hidden) {
		c.add(v, "")
	}
	for i := 0; i < len(c.objects); i++ {
		c.addParts(c.objects[i])
	}
}

func (c *catalogue) add(object any, name string) {
	switch object.(type) {
	case *lua.LTable, *lua.LFunction, *lua.LUserData, *lua.Upvalue:
		if !c.has(object) {
			c.names[object] = name
			c.objects = append(c.objects, object)
		}
	}
}

func (c *catalogue) has(object any) bool {
	_, isListed := c.names[object]
	return isListed
}

func (c *catalogue) addParts(object any) {
	switch object := object.(type) {
	case *lua.LTable:
		var keys []lua.LValue
		object.ForEach(func(key, _ lua.LValue) { keys = append(keys, key) })
		// The library was filled from Go's maps, in an order that differs from VM to VM.
		slices.SortFunc(keys, func(a, b lua.LValue) int { return strings.Compare(a.String(), b.String()) })
		for _, key := range keys {
			c.members[member{object, key}] = object.RawGet(key)
			c.add(object.RawGet(key), c.nameOf(object, key))
		}
	case *lua.LFunction:
		for _, upvalue := range object.Upvalues {
			c.add(upvalue, "")
		}
	case *lua.Upvalue:
		c.add(object.Value(), "")
	}
}

func (c *catalogue) nameOf(t *lua.LTable, key lua.LValue) string {
	return strings.TrimPrefix(c.names[t]+"."+key.String(), ".")
}

// InLibrary reports whether a table, a function or a userdata was there before any script ran.
func (vm *VM) InLibrary(v lua.LValue) bool { return vm.catalogue.has(v) }

// IsNamespace reports whether a table is that of the globals, or that of the loaded modules.
func (vm *VM) IsNamespace(t *lua.LTable) bool {
	return t == vm.root.G.Global || t == vm.root.G.Registry.RawGetString("_LOADED")
}

// isScriptsOwn reports whether a key is that of a global or a module which the library lacks.
func (vm *VM) isScriptsOwn(t *lua.LTable, key lua.LValue) bool {
	return vm.IsNamespace(t) && vm.catalogue.members[member{t, key}] == nil
}

// LibraryChanges yields, with their names, the values and metatables that scripts have
// put into the library. Their own globals and modules do not count.
func (vm *VM) LibraryChanges() iter.Seq2[string, lua.LValue] {
	c := &vm.catalogue
	return func(yield func(string, lua.LValue) bool) {
		for _, object := range c.objects {
			t, isTable := object.(*lua.LTable)
			if !isTable {
				continue
			}
			for key, item := t.Next(lua.LNil); key != lua.LNil; key, item = t.Next(key) {
				isChange := item != c.members[member{t, key}] && !vm.isScriptsOwn(t, key)
				if isChange && !yield(c.nameOf(t, key), item) {
					return
				}
			}
			if t.Metatable != lua.LNil && !yield(c.nameOf(t, lua.LString("<metatable>")), t.Metatable) {
				return
			}
		}
		for kind, metatable := range typeMetatables(vm.root) {
			if !c.has(metatable) && !yield(lua.LValueType(kind).String()+".<metatable>", metatable) {
				return
			}
		}
	}
}
