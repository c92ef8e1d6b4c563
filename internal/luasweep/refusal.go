package luasweep

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/lua51"
)

// Shareable is an object that never changes, so that all the jobs of an isolated sweep can use it at once.
type Shareable interface{ Shareable() }

// refusal says why the value at the end of a trail cannot be copied, or returns "".
func refusal(vm *lua51.VM, at *trail) string {
	if earlier := lua51.StandsInFor(at.value); earlier != "" {
		return earlier
	}
	what := describeUncopyable(at.value)
	if what == "" || vm.InLibrary(at.value) {
		return ""
	}
	return fmt.Sprintf("%s is %s, which isolate cannot copy%s; make it inside run, or do without isolate",
		at.path(), what, at.origin())
}

func describeUncopyable(v lua.LValue) string {
	switch v := v.(type) {
	case *lua.LState:
		return "a coroutine"
	case *lua.LFunction:
		if v.IsG {
			return "an iterator" // of gmatch, of lines or of coroutine.wrap, whose state Go holds
		}
	case *lua.LUserData:
		switch held := v.Value.(type) {
		case nil, Shareable, convert.Sequence:
		case convert.Object:
			return "a " + held.Class()
		case pendingRows:
			return "the result of an incomplete sweep"
		default:
			return lua51.DescribeFile(v)
		}
	}
	return ""
}
