package lua51

import (
	"io"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) openBase() {
	vm.override("_G", map[string]lua.LGFunction{
		"assert":   assert,
		"error":    raiseAtLevel,
		"pcall":    func(L *lua.LState) int { return vm.pcall(L, L.CheckAny(1), Arguments(L, 2), nil) },
		"xpcall":   vm.xpcall,
		"print":    vm.print,
		"tonumber": toNumber,
		"tostring": func(L *lua.LState) int { return push(L, toString(L, L.CheckAny(1))) },
		"unpack":   vm.unpack,
	})
	vm.override("debug", map[string]lua.LGFunction{"traceback": traceback})
}

func assert(L *lua.LState) int {
	if lua.LVIsFalse(L.CheckAny(1)) {
		L.RaiseError("%s", optString(L, 2, "assertion failed!"))
	}
	return L.GetTop()
}

func raiseAtLevel(L *lua.LState) int {
	v, level := L.Get(1), optInt(L, 2, 1)
	if text, ok := asString(v); ok && level > 0 {
		frames(L, func(position string) bool {
			if level == 0 && position != "" {
				text = position + ": " + text
			}
			level--
			return level >= 0
		})
		v = lua.LString(text)
	}
	return throw(L, v)
}

func (vm *VM) pcall(L *lua.LState, fn lua.LValue, args []lua.LValue, handler func(*lua.LState, lua.LValue) lua.LValue) int {
	results, thrown := vm.protect(nested(L), fn, args, handler)
	if thrown != nil {
		rethrowFatal(L)
		return push(L, lua.LFalse, thrown)
	}
	return push(L, lua.LTrue) + push(L, results...)
}

func (vm *VM) xpcall(L *lua.LState) int {
	handler, inner := L.CheckAny(2), nested(L)
	return vm.pcall(L, L.Get(1), nil, func(failed *lua.LState, v lua.LValue) lua.LValue {
		inner.caller = failed
		results, thrown := vm.protect(inner, handler, []lua.LValue{v}, nil)
		if thrown != nil {
			return lua.LString("error in error handling")
		}
		return append(results, lua.LNil)[0]
	})
}

func traceback(L *lua.LState) int {
	message, ok := asString(L.Get(1))
	if !ok && L.GetTop() > 0 {
		return push(L, L.Get(1))
	}
	if message != "" {
		message += "\n"
	}
	return push(L, lua.LString(message+"stack traceback:\n\t"+strings.Join(callers(L, 22), "\n\t")))
}

func toString(L *lua.LState, v lua.LValue) lua.LValue {
	if text, ok := asString(v); ok {
		return lua.LString(text)
	}
	return L.ToStringMeta(v)
}

func (vm *VM) print(L *lua.LState) int {
	fields := make([]string, L.GetTop())
	for i := range fields {
		fields[i], _ = asString(toString(L, L.Get(i+1)))
	}
	if _, err := io.WriteString(vm.Stdout, strings.Join(fields, "\t")+"\n"); err != nil {
		L.RaiseError("print: %v", err)
	}
	return 0
}

func toNumber(L *lua.LState) int {
	if base := optInt(L, 2, 10); base != 10 {
		if base < 2 || base > 36 {
			L.ArgError(2, "base out of range")
		}
		text := strings.ToLower(strings.Trim(checkString(L, 1), spaces))
		if base == 16 {
			text = strings.TrimPrefix(text, "0x")
		}
		if n, err := strconv.ParseUint(text, base, 64); err == nil {
			return push(L, lua.LNumber(n))
		}
	} else if x, ok := asNumber(L.CheckAny(1)); ok {
		return push(L, lua.LNumber(x))
	}
	return push(L, lua.LNil)
}

func (vm *VM) unpack(L *lua.LState) int {
	t := L.CheckTable(1)
	first, last := optInt(L, 2, 1), optInt(L, 3, vm.Len(t))
	if last-first >= 1<<20 {
		L.RaiseError("too many results to unpack")
	}
	for i := first; i <= last; i++ {
		L.Push(t.RawGet(lua.LNumber(i)))
	}
	return max(last-first+1, 0)
}
