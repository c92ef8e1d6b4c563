package lua51

import (
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Rewritten code reaches these as upvalues, under names that no script can spell.
// The names are part of the fingerprints of sweeps.
const (
	nilName    = "(nil)"
	falseName  = "(false)"
	concatName = "(concat)"
	lengthName = "(length)"
	moduloName = "(modulo)"
	powerName  = "(power)"
	listName   = "(list)"
)

// operatorNames is the order in which the wrapper of a chunk takes the operators.
var operatorNames = []string{nilName, falseName, concatName, lengthName, moduloName, powerName, listName}

// IsOperator reports whether an upvalue of this name comes from the rewriting, not from the script.
func IsOperator(name string) bool { return strings.HasPrefix(name, "(") }

func (vm *VM) openOperators() {
	L := vm.root
	guard := &listGuard{}
	values := map[string]lua.LValue{
		nilName:    lua.LNil,
		falseName:  lua.LFalse,
		concatName: L.NewFunction(concat),
		lengthName: L.NewFunction(func(L *lua.LState) int { return vm.length(L, guard) }),
		moduloName: L.NewFunction(arithmetic("__mod", modulo)),
		powerName:  L.NewFunction(arithmetic("__pow", power)),
		listName:   L.NewFunction(vm.finishList),
	}
	for _, name := range operatorNames {
		vm.operators = append(vm.operators, values[name])
	}
	vm.setStringMetatable()
}

// ownStringEvents are the binary ones that setStringMetatable handles.
var ownStringEvents = []string{"__add", "__sub", "__mul", "__div"}

// setStringMetatable gives strings arithmetic, as in "010" + 1. gopher-lua looks
// for these handlers before it coerces a string in its own, octal, way.
func (vm *VM) setStringMetatable() {
	L := vm.root
	metatable := L.NewTable()
	metatable.RawSetString("__index", vm.library("string"))
	L.SetFuncs(metatable, map[string]lua.LGFunction{
		"__add": arithmetic("__add", func(a, b float64) float64 { return a + b }),
		"__sub": arithmetic("__sub", func(a, b float64) float64 { return a - b }),
		"__mul": arithmetic("__mul", func(a, b float64) float64 { return a * b }),
		"__div": arithmetic("__div", func(a, b float64) float64 { return a / b }),
		"__unm": unary(func(a float64) float64 { return -a }),
	})
	L.SetMetatable(lua.LString(""), metatable)

	// gopher-lua has the library itself serve as that metatable, which leaves a stray field in it.
	vm.library("string").RawSetString("__index", lua.LNil)
}

// modulo is Lua 5.1's a % b = a − ⌊a/b⌋·b. The conversion rounds the product,
// which Go could otherwise fuse with the subtraction on some processors.
func modulo(a, b float64) float64 {
	return a - float64(math.Floor(a/b)*b)
}

// arithmetic makes a binary operator. It applies a function to numbers, or to
// strings that spell numbers, and leaves other operands to the event's metamethod.
func arithmetic(event string, apply func(a, b float64) float64) lua.LGFunction {
	return func(L *lua.LState) int {
		left, right := L.Get(1), L.Get(2)
		a, leftFits := asNumber(left)
		b, rightFits := asNumber(right)
		if leftFits && rightFits {
			return push(L, lua.LNumber(apply(a, b)))
		}
		return push(L, metamethod(L, event, "perform arithmetic on", left, right, leftFits))
	}
}

// concat joins all its arguments from the right, as the operator .. associates.
func concat(L *lua.LState) int {
	joined := L.Get(-1)
	for i := L.GetTop() - 1; i >= 1; i-- {
		left := L.Get(i)
		a, leftFits := asString(left)
		b, rightFits := asString(joined)
		if leftFits && rightFits {
			reserveString(L, float64(len(a)+len(b)))
			joined = lua.LString(a + b)
		} else {
			joined = metamethod(L, "__concat", "concatenate", left, joined, leftFits)
		}
	}
	return push(L, joined)
}

// length is the operator #. As in Lua 5.1, a table's __len is ignored.
func (vm *VM) length(L *lua.LState, guard *listGuard) int {
	switch v := L.Get(1).(type) {
	case *lua.LTable:
		size := vm.Len(v)
		guard.check(L, size)
		return push(L, lua.LNumber(size))
	case lua.LString:
		return push(L, lua.LNumber(len(v)))
	default:
		return push(L, metamethod(L, "__len", "get length of", v, lua.LNil, false))
	}
}

// metamethod applies the first handler that an operand has for an event. With
// none it raises "attempt to <verb> a … value" about the first that does not fit.
func metamethod(L *lua.LState, event, verb string, left, right lua.LValue, leftFits bool) lua.LValue {
	for _, operand := range []lua.LValue{left, right} {
		if operand.Type() == lua.LTString && slices.Contains(ownStringEvents, event) {
			continue // these handlers lead back here
		}
		if handler := L.GetMetaField(operand, event); handler != lua.LNil {
			return callForValue(L, handler, left, right)
		}
	}
	culprit := left
	if leftFits {
		culprit = right
	}
	raisef(L, "attempt to %s a %s value", verb, culprit.Type())
	return nil
}
