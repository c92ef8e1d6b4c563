package lua51

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Rewritten code reaches these as upvalues, under names that no script can spell.
const (
	nilName    = "(nil)"
	falseName  = "(false)"
	concatName = "(concat)"
	lengthName = "(length)"
	moduloName = "(modulo)"
	powerName  = "(power)"
	listName   = "(list)"
)

var operatorNames = []string{nilName, falseName, concatName, lengthName, moduloName, powerName, listName}

// IsOperator reports whether an upvalue of this name comes from the rewriting, not from the script.
func IsOperator(name string) bool { return strings.HasPrefix(name, "(") }

func (vm *VM) openOperators() {
	L := vm.root
	modulo := arithmetic("__mod", func(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) })
	vm.operators = []lua.LValue{lua.LNil, lua.LFalse}
	for _, fn := range []lua.LGFunction{concat, vm.length, modulo, arithmetic("__pow", power), vm.finishList} {
		vm.operators = append(vm.operators, L.NewFunction(fn))
	}
	// gopher-lua looks for these before it coerces a string in its own, octal, way.
	stringMeta := L.NewTable()
	stringMeta.RawSetString("__index", L.GetGlobal("string"))
	L.SetMetatable(lua.LString(""), L.SetFuncs(stringMeta, map[string]lua.LGFunction{
		"__add": arithmetic("__add", func(a, b float64) float64 { return a + b }),
		"__sub": arithmetic("__sub", func(a, b float64) float64 { return a - b }),
		"__mul": arithmetic("__mul", func(a, b float64) float64 { return a * b }),
		"__div": arithmetic("__div", func(a, b float64) float64 { return a / b }),
		"__unm": func(L *lua.LState) int { return push(L, lua.LNumber(-checkNumber(L, 1))) },
	}))
	L.GetGlobal("string").(*lua.LTable).RawSetString("__index", lua.LNil)
}

func arithmetic(event string, apply func(a, b float64) float64) lua.LGFunction {
	return func(L *lua.LState) int {
		a, aOK := asNumber(L.Get(1))
		b, bOK := asNumber(L.Get(2))
		if aOK && bOK {
			return push(L, lua.LNumber(apply(a, b)))
		}
		return push(L, metamethod(L, event, "perform arithmetic on", L.Get(1), L.Get(2), aOK))
	}
}

// metamethod applies a binary event, or blames the operand that does not fit.
func metamethod(L *lua.LState, event, verb string, a, b lua.LValue, firstFits bool) lua.LValue {
	for _, operand := range []lua.LValue{a, b} {
		if handler := L.GetMetaField(operand, event); handler != lua.LNil && operand.Type() != lua.LTString {
			push(L, handler, a, b)
			L.Call(2, 1)
			defer L.Pop(1)
			return L.Get(-1)
		}
	}
	if firstFits {
		a = b
	}
	L.RaiseError("attempt to %s a %s value", verb, a.Type())
	return nil
}

func concat(L *lua.LState) int {
	right := L.Get(-1)
	for i := L.GetTop() - 1; i >= 1; i-- {
		a, aOK := asString(L.Get(i))
		if b, bOK := asString(right); aOK && bOK {
			right = lua.LString(a + b)
		} else {
			right = metamethod(L, "__concat", "concatenate", L.Get(i), right, aOK)
		}
	}
	return push(L, right)
}

func (vm *VM) length(L *lua.LState) int {
	switch v := L.Get(1).(type) {
	case *lua.LTable:
		return push(L, lua.LNumber(vm.Len(v)))
	case lua.LString:
		return push(L, lua.LNumber(len(v)))
	default:
		return push(L, metamethod(L, "__len", "get length of", v, lua.LNil, false))
	}
}

// power is math.Pow, but rounded once for whole exponents, as C's pow is. Go's
// repeated squaring rounds at every step, and makes 10^-23 differ from 1e-23.
func power(x, y float64) float64 {
	plain := math.Pow(x, y)
	if size := math.Abs(plain); y != math.Trunc(y) || math.Abs(y) > 1<<40 || y == 2 || !(size > 1e-290 && size < 1e290) {
		return plain
	}
	times := func(a, b [2]float64) [2]float64 { // on pairs of a value and its rounding error
		high := float64(a[0] * b[0])
		low := math.FMA(a[0], b[0], -high) + (a[0]*b[1] + a[1]*b[0])
		sum := high + low
		return [2]float64{sum, low - (sum - high)}
	}
	result, square := [2]float64{1, 0}, [2]float64{x, 0}
	if y < 0 {
		square = [2]float64{1 / x, math.FMA(-1/x, x, 1) / x}
	}
	for n := int64(math.Abs(y)); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = times(result, square)
		}
		square = times(square, square)
	}
	return result[0]
}
