package lua51

import lua "github.com/yuin/gopher-lua"

// standIn is the Value of a userdata that takes the place of what cannot be copied. It is the error of any use.
type standIn string

// newStandIn returns a value that raises an error when it is used. That of a function is a function.
func (vm *VM) newStandIn(original lua.LValue, refusal string) lua.LValue {
	refuse := vm.root.NewFunction(func(L *lua.LState) int {
		raisef(L, "%s", refusal)
		return 0
	})
	if original.Type() == lua.LTFunction {
		return refuse
	}
	metatable := vm.root.NewTable()
	for _, event := range []string{"__index", "__newindex", "__call", "__len", "__tostring"} {
		metatable.RawSetString(event, refuse)
	}
	return &lua.LUserData{Value: standIn(refusal), Metatable: metatable}
}

// StandsInFor returns the refusal of the value whose place a userdata has taken in a Replica, or "".
func StandsInFor(v lua.LValue) string {
	data, isData := v.(*lua.LUserData)
	if !isData {
		return ""
	}
	refusal, _ := data.Value.(standIn)
	return string(refusal)
}

// refuseStandIn raises the error of the first argument, if that is a stand-in.
func refuseStandIn(L *lua.LState) {
	if refusal := StandsInFor(L.Get(1)); refusal != "" {
		raisef(L, "%s", refusal)
	}
}

// withholdStdin makes reading the standard input an error in a fresh VM. Each VM
// has a buffer of its own, so the first to read would take the lines of the others.
func (vm *VM) withholdStdin() {
	stdin, _ := asFile(vm.io.input)
	stdin.beforeRead = func(L *lua.LState) {
		raisef(L, "isolate cannot copy the standard input; read it before the sweep, or do without isolate")
	}
}
