package bindings

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
)

// declarations lists every function that is written in Go.
func declarations() []*function {
	return slices.Concat(
		scriptFunctions(), sweepFunctions(), databaseFunctions(), modelFunctions(), cavityFunctions(), satFunctions(),
		populationFunctions(), steppedFunctions(), parisiFunctions(), fitFunctions(), searchFunctions(), scalarFunctions(), thresholdFunctions(),
		graphFunctions(), graphMethods(), bpFunctions(), annealFunctions(), analysisFunctions(), plotFunctions(),
	)
}

// object is a Go value that Lua holds as userdata, with the methods "Class:name".
type object interface {
	class() string
	fields() value.Record
	// digest identifies the content, for sweeps.
	digest() string
}

// instance is an argument that must be an object of type T.
func instance[T object](name, doc string) param {
	var zero T
	return param{name: name, doc: doc, luaType: zero.class(), accepts: "a " + zero.class(),
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			o, ok := objectOf(v).(T)
			return o, ok
		}}
}

func objectOf(v lua.LValue) object {
	if data, ok := v.(*lua.LUserData); ok {
		o, _ := data.Value.(object)
		return o
	}
	return nil
}

func (s *Session) install() error {
	L := s.vm.State()
	s.declared, s.builtins, s.classes = map[lua.LValue]*function{}, map[lua.LValue]string{}, map[string]*lua.LTable{}
	s.nameBuiltins(L.G.Global, "", 2)
	for _, f := range declarations() {
		s.declare(f)
	}
	csp := L.GetGlobal("csp").(*lua.LTable)
	csp.RawSetString("version", lua.LString(s.config.Run.Version))
	csp.RawSetString("seed", lua.LNumber(s.config.Run.Seed))
	if s.config.Run.Seed > 1<<53 {
		csp.RawSetString("seed", lua.LString(strconv.FormatUint(s.config.Run.Seed, 10)))
	}
	L.SetField(L.GetField(L.GetGlobal("package"), "loaded"), "csp", csp)
	return s.loadStdlib()
}

// nameBuiltins names the functions of the standard library, for fingerprints.
func (s *Session) nameBuiltins(t *lua.LTable, prefix string, depth int) {
	names := keysOf(t)
	slices.Sort(names)
	for _, name := range names {
		switch v := t.RawGetString(name).(type) {
		case *lua.LFunction:
			s.builtins[v] = prefix + name
		case *lua.LTable:
			if depth > 1 && name != "_G" {
				s.nameBuiltins(v, name+".", depth-1)
			}
		}
	}
}

// keysOf lists the string keys of a table.
func keysOf(t *lua.LTable) (names []string) {
	for key := range entries(t) {
		if name, ok := key.(lua.LString); ok {
			names = append(names, string(name))
		}
	}
	return names
}

// declare puts a function where its name says, making the tables on the way.
func (s *Session) declare(f *function) {
	L := s.vm.State()
	fn := L.NewFunction(func(L *lua.LState) int { return s.invoke(f, L) })
	s.functions, s.declared[fn] = append(s.functions, f), f
	if class, method, ok := strings.Cut(f.name, ":"); ok {
		s.class(class).RawGetString("methods").(*lua.LTable).RawSetString(method, fn)
		return
	}
	holder, path := L.G.Global, strings.Split(f.name, ".")
	for _, name := range path[:len(path)-1] {
		if holder.RawGetString(name) == lua.LNil {
			holder.RawSetString(name, L.NewTable())
		}
		holder = holder.RawGetString(name).(*lua.LTable)
	}
	holder.RawSetString(path[len(path)-1], fn)
}

// class returns the metatable of a class of objects.
func (s *Session) class(name string) *lua.LTable {
	if s.classes[name] != nil {
		return s.classes[name]
	}
	L := s.vm.State()
	methods := L.NewTable()
	s.classes[name] = L.SetFuncs(L.NewTable(), map[string]lua.LGFunction{
		"__index": func(L *lua.LState) int {
			member := methods.RawGet(L.Get(2))
			if o := objectOf(L.Get(1)); member == lua.LNil && o != nil {
				member = s.toLua(o.fields().Get(L.Get(2).String()))
			}
			L.Push(member)
			return 1
		},
		"__tostring": func(L *lua.LState) int {
			L.Push(lua.LString(s.label(L.Get(1))))
			return 1
		},
	})
	s.classes[name].RawSetString("methods", methods)
	return s.classes[name]
}

// members lists what may follow a dot or a colon after a value.
func (s *Session) members(v lua.LValue) []string {
	if o := objectOf(v); o != nil {
		names := keysOf(s.class(o.class()).RawGetString("methods").(*lua.LTable))
		for _, field := range o.fields() {
			names = append(names, field.Name)
		}
		return names
	}
	if t, ok := v.(*lua.LTable); ok {
		return keysOf(t)
	}
	return nil
}

// label describes a value that is no data.
func (s *Session) label(v lua.LValue) string {
	if o := objectOf(v); o != nil {
		return o.class() + brief(o.fields())
	}
	if f := s.declared[v]; f != nil {
		return fmt.Sprintf("function %s", f.name)
	}
	return v.Type().String()
}
