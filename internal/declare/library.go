package declare

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/tabular"
)

// Library is the declared functions of one Lua state.
type Library struct {
	state  *lua.LState
	invoke func(f *Function, L *lua.LState) int

	functions []*Function              // those that scripts see, in the order of declaration
	declared  map[lua.LValue]*Function // those too that only the stdlib calls
	builtins  map[lua.LValue]string    // the names of Lua's own functions
	fields    map[string][]Param       // by module
	modules   map[lua.LValue]string    // the names of the tables that hold declared functions
	standard  map[string]bool          // the globals that are there before a script runs
}

// NewLibrary returns an empty library of a fresh state. Each call of a declared function goes to invoke.
func NewLibrary(state *lua.LState, invoke func(f *Function, L *lua.LState) int) *Library {
	l := &Library{
		state:    state,
		invoke:   invoke,
		declared: map[lua.LValue]*Function{},
		builtins: map[lua.LValue]string{},
		fields:   map[string][]Param{},
		modules:  map[lua.LValue]string{},
		standard: map[string]bool{},
	}
	l.nameBuiltins()
	return l
}

// nameBuiltins names the global functions, and those in global tables. A function with two
// names, as math.mod and math.fmod are, gets the later one in the alphabet.
func (l *Library) nameBuiltins() {
	globals := l.state.G.Global
	for _, name := range sortedNames(globals) {
		l.nameBuiltin(globals.RawGetString(name), name)
		library, isTable := globals.RawGetString(name).(*lua.LTable)
		if !isTable || library == globals {
			continue
		}
		for _, member := range sortedNames(library) {
			l.nameBuiltin(library.RawGetString(member), name+"."+member)
		}
	}
	searchers, _ := convert.Items(l.LookUp("package.loaders"))
	for i, searcher := range searchers {
		l.nameBuiltin(searcher, fmt.Sprintf("package.loaders[%d]", i+1))
	}
}

// noteStandard notes the globals that a complete library has.
func (l *Library) noteStandard() {
	for _, name := range convert.Names(l.Globals()) {
		l.standard[name] = true
	}
}

func (l *Library) nameBuiltin(v lua.LValue, name string) {
	if v.Type() == lua.LTFunction {
		l.builtins[v] = name
	}
}

func sortedNames(t *lua.LTable) []string { return slices.Sorted(slices.Values(convert.Names(t))) }

// Add makes the functions of a module available to scripts.
func (l *Library) Add(module Module) error {
	l.fields[module.Name] = module.Fields
	for _, f := range module.Functions {
		if err := l.publish(f); err != nil {
			return err
		}
	}
	for event, name := range module.Operators {
		fn := l.LookUp(name)
		if class, method, isMethod := strings.Cut(name, ":"); isMethod {
			fn = l.methodsOf(class).RawGetString(method)
		}
		if fn == lua.LNil {
			return fmt.Errorf("the operator %s of %s is %s, which is not declared", event, module.Name, name)
		}
		l.state.NewTypeMetatable(module.Name).RawSetString(event, fn)
	}
	return nil
}

// wrap makes the Lua value of a function.
func (l *Library) wrap(f *Function) (*lua.LFunction, error) {
	fn := l.state.NewFunction(func(L *lua.LState) int { return l.invoke(f, L) })
	l.declared[fn] = f
	return fn, f.check()
}

// publish puts a function where its name says, making the tables on the way.
func (l *Library) publish(f Function) error {
	fn, err := l.wrap(&f)
	if err != nil {
		return err
	}
	l.functions = append(l.functions, &f)
	if f.IsMethod() {
		l.methodsOf(f.Module()).RawSetString(f.ShortName(), fn)
		return nil
	}
	holder := l.state.G.Global
	path := strings.Split(f.Name, ".")
	for i, name := range path[:len(path)-1] {
		if holder.RawGetString(name) == lua.LNil {
			holder.RawSetString(name, l.state.NewTable())
		}
		holder = holder.RawGetString(name).(*lua.LTable)
		l.modules[holder] = strings.Join(path[:i+1], ".")
	}
	holder.RawSetString(f.ShortName(), fn)
	return nil
}

// methodsOf returns the table of a class's methods, and makes its metatable at the first use.
func (l *Library) methodsOf(class string) *lua.LTable {
	metatable := l.state.NewTypeMetatable(class) // or the one that is there
	if methods, made := metatable.RawGetString("methods").(*lua.LTable); made {
		return methods
	}
	methods := l.state.NewTable()
	index := func(L *lua.LState) int {
		position, isPosition := L.Get(2).(lua.LNumber)
		if sequence := convert.SequenceOf(L.Get(1)); isPosition && sequence != nil {
			L.Push(element(sequence, position))
			return 1
		}
		member := methods.RawGet(L.Get(2))
		if object := convert.ObjectOf(L.Get(1)); member == lua.LNil && object != nil {
			member = convert.ToLua(L, object.Fields().Get(L.Get(2).String()))
		}
		if member.Type() != lua.LTFunction && isMethodCall(L) {
			L.RaiseError("%s", l.noSuchMethod(class, L.Get(2).String(), member))
		}
		L.Push(member)
		return 1
	}
	describe := func(L *lua.LState) int {
		L.Push(lua.LString(l.Label(L.Get(1))))
		return 1
	}
	refuse := func(L *lua.LState) int {
		if convert.SequenceOf(L.Get(1)) != nil {
			L.RaiseError("an array never changes; make a new one, as with csp.array.where, or take its :list()")
		}
		name := L.Get(2).String()
		if methods.RawGetString("set_"+name) != lua.LNil {
			L.RaiseError("the fields of a %s can only be read; call its method set_%s", class, name)
		}
		L.RaiseError("the fields of a %s can only be read", class)
		return 0
	}
	l.state.SetFuncs(metatable, map[string]lua.LGFunction{
		"__index":    index,
		"__newindex": refuse,
		"__tostring": describe,
	})
	metatable.RawSetString("methods", methods)
	return methods
}

// Functions lists the functions that scripts see.
func (l *Library) Functions() []*Function { return l.functions }

// Fields lists what a module or a class has besides functions.
func (l *Library) Fields(module string) []Param { return l.fields[module] }

// Declared returns the declaration of a value, or nil.
func (l *Library) Declared(v lua.LValue) *Function { return l.declared[v] }

// Builtin returns the name of one of Lua's own functions, such as "math.exp", or "".
func (l *Library) Builtin(v lua.LValue) string { return l.builtins[v] }

// ModuleName returns the name of one of csplua's tables, such as "csp.model", or "".
func (l *Library) ModuleName(v lua.LValue) string { return l.modules[v] }

// IsStandard reports whether a global is one of Lua's or csplua's own.
func (l *Library) IsStandard(global string) bool { return l.standard[global] }

// Globals is the table of the global variables.
func (l *Library) Globals() *lua.LTable { return l.state.G.Global }

// LookUp follows a path such as "csp.model.rs" or "g:count" from the globals, without running any code.
func (l *Library) LookUp(path string) lua.LValue {
	var v lua.LValue = l.Globals()
	isSeparator := func(r rune) bool { return r == '.' || r == ':' }
	for _, name := range strings.FieldsFunc(path, isSeparator) {
		if object := convert.ObjectOf(v); object != nil {
			v = l.methodsOf(object.Class())
		}
		t, isTable := v.(*lua.LTable)
		if !isTable {
			return lua.LNil
		}
		v = t.RawGetString(name)
	}
	return v
}

// Members lists what may follow a dot or a colon after a value.
func (l *Library) Members(v lua.LValue) []string {
	if object := convert.ObjectOf(v); object != nil {
		names := convert.Names(l.methodsOf(object.Class()))
		for _, field := range object.Fields() {
			names = append(names, field.Name)
		}
		return names
	}
	if t, isTable := v.(*lua.LTable); isTable {
		return convert.Names(t)
	}
	return nil
}

// labelDigits are the significant digits of the numbers in a label. Labels are part of the identity of points.
const labelDigits = 10

// Label describes a value that is no data.
func (l *Library) Label(v lua.LValue) string {
	if object := convert.ObjectOf(v); object != nil {
		return object.Class() + tabular.Brief(object.Fields(), labelDigits)
	}
	if f := l.declared[v]; f != nil {
		return "function " + f.Name
	}
	return v.Type().String()
}
