package declare

import (
	"fmt"
	"reflect"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/suggest"
)

// Methods lists the names of a class's methods, in the order of their declaration.
func (l *Library) Methods(class string) []string {
	var names []string
	for _, f := range l.functions {
		if f.IsMethod() && f.Module() == class {
			names = append(names, f.ShortName())
		}
	}
	return names
}

// ClassesMadeBy lists the classes whose objects the functions of a module return.
func (l *Library) ClassesMadeBy(module string) []string {
	var classes []string
	for _, f := range l.functions {
		isCandidate := f.Module() == module && !f.IsMethod() && !slices.Contains(classes, f.Returns)
		if isCandidate && l.Methods(f.Returns) != nil {
			classes = append(classes, f.Returns)
		}
	}
	return classes
}

// noSuchMethod words the error of object:name(), where the object has a field of that name, or nil.
func (l *Library) noSuchMethod(class, name string, field lua.LValue) string {
	if field != lua.LNil {
		return fmt.Sprintf("%s is a field of %s, not a method; write .%s, without parentheses", name, class, name)
	}
	missing := fmt.Sprintf("%s has no method %q; ", class, name)
	for _, f := range l.functions {
		if f.ShortName() == name && slices.Contains(l.ClassesMadeBy(f.Module()), class) {
			return missing + "there is the function " + f.Name
		}
	}
	return missing + suggest.Closest(name, l.Methods(class))
}

// opcodeShift is the place of the operation within an instruction of gopher-lua.
const opcodeShift = 26

// isMethodCall reports whether the running __index serves object:name(…), which cannot succeed without a function.
// A plain object.name must stay free to be nil. gopher-lua keeps the caller's place in its code private.
func isMethodCall(L *lua.LState) bool {
	caller, found := L.GetStack(1)
	if !found {
		return false
	}
	running, _ := L.GetInfo("f", caller, lua.LNil) // fails only for unknown letters
	fn, isFunction := running.(*lua.LFunction)
	if !isFunction || fn.IsG {
		return false
	}
	next := reflect.ValueOf(caller).Elem().FieldByName("frame").Elem().FieldByName("Pc").Int()
	return next > 0 && int(fn.Proto.Code[next-1]>>opcodeShift) == lua.OP_SELF
}
